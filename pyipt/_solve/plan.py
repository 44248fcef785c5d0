"""What `solve` is to do with a problem, given its time and its workers. All regimes are here.

Nothing in this module reads a clock or calls a kernel, so the same arguments give the same plan.
"""

import math
from typing import Literal, NamedTuple

from pyipt._solve.budget import Budget
from pyipt._solve.params import Params
from pyipt._solve.passes import Passes
from pyipt._solve.schedules import Restarts


class Features(NamedTuple):
    cities: int
    directed: bool = False
    has_coordinates: bool = False
    geometric: bool = True  # neighbours share neighbours, as in a plane
    has_fixed_edges: bool = False
    quick_distances: bool = False  # most are as fast to work out as to look up

    @property
    def nodes_per_city(self) -> int:
        return 2 if self.directed else 1

    @property
    def size(self) -> int:
        return self.cities * self.nodes_per_city


class SetUp(NamedTuple):
    """How the candidate edges are found, and what is reported meanwhile."""

    candidates: int  # for each node
    far_candidates: int = 0  # of those, across empty space
    reports_curve: bool = False  # the cities' order along their curve is the first tour
    caches_distances: bool = False  # if the problem is small enough for that
    ascent_stages: int = 0
    ascent_rounds: int = 0
    early_reach: int = 0  # of a descent before the ascent, which the time may cut short


class FirstTours(NamedTuple):
    """How greedy tours are made and improved."""

    noise: float
    reach: int  # the most steps of an alternating search from one first cut
    early_reaches: tuple[int, ...]  # the very first descent begins with these
    kicks: int | None  # if any, that descent is by Lin-Kernighan steps with so many kicks
    patches: bool  # one more tour is patched together from the cheapest assignment
    branches: bool  # and a branch and bound on that assignment takes turns with the populations


class Evolution(NamedTuple):
    """How a population is run."""

    temperature: float  # the first
    few_cycles: int  # parents that differ in no more AB-cycles try E-sets
    late_few_cycles: int  # the same, near the end
    takes_incumbent: bool = False  # it joins near the end
    polish_reach: int = 0  # for each member
    polish_kicks: float = 0  # for each member


class Plan(NamedTuple):
    method: Literal["exact", "restarts", "regions"]
    set_up: SetUp
    first_tours: FirstTours
    restart: Evolution  # of a population of first tours
    final: Evolution  # of one that is made of the best of those
    regional: Evolution  # of one that is to improve a region of a larger tour
    restarts: Restarts
    passes: Passes


def plan(features: Features, budget: Budget, params: Params) -> Plan:
    """The plan for now. As features and times are measured, a new call may give a better one."""
    method: Literal["exact", "restarts", "regions"] = "restarts"
    if features.cities <= params.exact_cities:
        method = "exact"
    elif features.has_coordinates and features.size > params.whole_size:
        method = "regions"
    return Plan(
        method,
        _set_up(features, budget, params),
        _first_tours(features, params),
        restart := _restart(features, params),
        Evolution(params.final_temperature, features.size, features.size, takes_incumbent=True),
        restart._replace(takes_incumbent=True),
        _restarts(features, budget, params),
        Passes(features.size, params.passes),
    )


def _set_up(f: Features, budget: Budget, p: Params) -> SetUp:
    if f.has_coordinates:
        reports_curve = f.size > p.rough_size and not f.has_fixed_edges
        return SetUp(p.plane_candidates, 0, reports_curve, not f.quick_distances)
    candidates = p.table_candidates + f.directed  # a city's own other half takes a place
    rounds = f.cities // (p.cities_per_round * f.nodes_per_city)
    rounds = min(max(rounds, p.fewest_rounds), p.ascent_rounds)
    if budget.seconds_spent + budget.seconds_left < p.hurry * budget.seconds_spent:
        reach = p.geometric_table_reach * f.geometric
        return SetUp(candidates, ascent_stages=1, ascent_rounds=rounds, early_reach=reach)
    if f.directed:
        thorough = (f.cities - p.thorough_cities) // p.cities_per_round
        rounds = max(rounds, min(thorough, p.thorough_rounds))
    far = p.far_candidates
    return SetUp(candidates + far, far, ascent_stages=p.ascent_stages, ascent_rounds=rounds)


def _first_tours(f: Features, p: Params) -> FirstTours:
    if f.has_coordinates:
        reach = p.large_reach if f.size > p.large_size else p.plane_reach
        return FirstTours(p.geometric_noise, reach, (), f.size // p.cities_per_kick, False, False)
    if f.geometric:
        noise = p.table_noise
        reach = min(p.plane_reach + f.cities // p.cities_per_step, p.geometric_table_reach)
    else:
        noise, reach = p.table_noise, p.plane_reach + int(p.table_reach * f.cities)
    early = tuple(reach // fraction + 1 for fraction in p.first_reaches)
    return FirstTours(noise, reach, early, None, f.directed, f.directed and not f.geometric)


def _restart(f: Features, p: Params) -> Evolution:
    late = f.size if f.size > p.e_set_size else p.few_cycles
    evolution = Evolution(p.first_temperature, p.few_cycles, late)
    if f.directed or not f.geometric:
        return evolution._replace(polish_reach=p.directed_polish)
    kicks = p.polish_kicks if f.has_coordinates else p.table_polish_kicks
    return evolution._replace(polish_reach=p.polish_reach, polish_kicks=kicks * f.size)


def _restarts(f: Features, budget: Budget, p: Params) -> Restarts:
    first = p.first_population if f.geometric else p.least_population
    promising = max(first, int(p.promising * math.sqrt(f.cities)))
    if f.has_coordinates and budget.seconds_left > (
        p.ample_rounds * promising * budget.member_seconds
    ):
        first = promising  # no small population is needed to find out how long a member takes
    is_hard = f.directed or not f.geometric
    total = max(
        p.least_members_hard if is_hard else p.least_members, f.cities // p.cities_per_member
    )
    total = min(total, p.members_per_city * f.cities, _affordable(f, p.all_work, p))
    least = p.directed_restart if f.directed else p.least_restart
    least = min(least, int(p.restart_per_city * f.cities))
    kept_share = p.kept_share if f.size >= p.keeping_size else 0
    confirming = math.inf
    if not kept_share and not budget.is_timed:
        confirming = 0 if f.cities <= p.tiny_cities else 1
    return Restarts(
        first=first,
        promising=promising,
        largest=p.population_nodes // f.size,
        leap=math.inf if f.has_coordinates else p.table_leap,
        halves=f.cities > p.halving_cities,
        total=total,
        populations=max(1, total // max(promising, least)),
        kept_share=kept_share,
        confirming=confirming,
        params=p,
    )


def _affordable(f: Features, work: int, p: Params) -> int:
    """The members for so much work, in nodes times members."""
    return p.least_population + work // f.size
