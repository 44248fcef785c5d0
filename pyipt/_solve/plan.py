"""What `solve` is to do with a problem, given its time and its workers. All regimes are here.

Nothing in this module reads a clock or calls a kernel, so the same arguments give the same plan.
"""

import math
from typing import Literal, NamedTuple

from pyipt._solve.budget import Budget
from pyipt._solve.params import Ascent, Params
from pyipt._solve.passes import Passes
from pyipt._solve.schedules import Restarts, Rounds, Turns

Method = Literal["exact", "restarts", "regions"]


class Features(NamedTuple):
    cities: int
    directed: bool = False
    has_coordinates: bool = False
    geometry: float = 1  # how far neighbours share neighbours: 0 at random, and 1 as in a plane
    has_fixed_edges: bool = False
    quick_distances: bool = False  # most are as fast to work out as to look up
    has_rows: bool = True
    has_arcs: bool = False

    @property
    def geometric(self) -> bool:
        return self.geometry >= 1

    @property
    def nodes_per_city(self) -> int:
        return 2 if self.directed else 1

    @property
    def size(self) -> int:
        return self.cities * self.nodes_per_city


class SetUp(NamedTuple):
    """How the candidate edges are found, and what is reported meanwhile."""

    candidates: int  # for each node
    reports_curve: bool = False  # the cities' order along their curve is the first tour
    caches_distances: bool = False  # if the problem is small enough for that
    ascent: Ascent = Ascent()
    is_hurried: bool = False  # no further stage of the ascent begins
    skips_trees: bool = False  # a table's ascent then does without alpha-nearness
    early_reach: int = 0  # of a descent before the ascent, which the time may cut short
    neighbours: Rounds = Rounds()
    patience: int = 0  # with the first tour in a graph; see `FirstTours`


class FirstTours(NamedTuple):
    """How greedy tours are made and improved."""

    noise: float
    reach: int  # the most steps of an alternating search from one first cut
    early_reach: int = 0  # if any, the very first descent begins with this
    patches: bool = False  # one more tour is patched together from the cheapest assignment
    branches: bool = False  # a branch and bound on that takes turns with the populations
    are_guided: bool = False  # half of them follow a fractional tour
    patience: int = 0  # the arcs that may be followed in vain, to rid it of an absent edge
    widening: float = 1  # of the noise, once a population has gained nothing

    def widened(self) -> "FirstTours":
        return self._replace(noise=self.widening * self.noise)


class Evolution(NamedTuple):
    """How a population is run."""

    temperature: float  # the first
    early_e_sets: bool = False  # near the end, all parents try E-sets besides single AB-cycles
    takes_incumbent: bool = False  # it joins near the end
    polish_reach: int = 0  # for each member


class Plan(NamedTuple):
    method: Method
    set_up: SetUp
    first_tours: FirstTours
    restart: Evolution  # of a population of first tours
    final: Evolution  # of one that is made of the best of those
    regional: Evolution  # of one that is to improve a region of a larger tour
    restarts: Restarts
    turns: Turns
    passes: Passes
    late_polish: int  # if any, the reach for each member of a final of a polish beside that


def plan(features: Features, budget: Budget, params: Params) -> Plan:
    """The plan for now. As features and times are measured, a new call may give a better one."""
    restart = Evolution(params.first_temperature, polish_reach=params.polish_reach)
    final = Evolution(params.first_temperature, early_e_sets=True, takes_incumbent=True)
    regional, late_polish = restart._replace(takes_incumbent=True), 0
    if budget.workers > 1 and not (budget.share_memory or budget.is_timed):
        # Machines wait for a final. So it is kept short, and one of them polishes meanwhile.
        final, late_polish = (
            final._replace(temperature=params.lone_temperature),
            params.polish_reach,
        )
        restart = restart._replace(polish_reach=0)
    return Plan(
        method_for(features.cities, features.has_coordinates, params),
        set_up(features, budget, params),
        _first_tours(features, params),
        restart,
        final,
        regional,
        _restarts(features, budget, params),
        _turns(features, budget, params),
        Passes(features.size, params.passes),
        late_polish,
    )


def method_for(cities: int, has_coordinates: bool, p: Params) -> Method:
    if cities <= p.exact_cities:
        return "exact"
    return "regions" if has_coordinates and cities > p.whole_size else "restarts"


def set_up(f: Features, budget: Budget, p: Params) -> SetUp:
    """This part of the plan is asked for again and again, while the time passes."""
    if f.has_coordinates:
        reports_curve = f.size > p.rough_size and not f.has_fixed_edges
        return SetUp(p.plane_candidates, reports_curve, not f.quick_distances)
    total = budget.seconds_spent + budget.seconds_left
    own = SetUp(p.table_candidates, ascent=p.ascent)
    own = own._replace(is_hurried=budget.seconds_spent > p.ascent_share * total)
    if not f.has_rows:
        rounds, patience = Rounds(f.size, budget, p.neighbours), p.first_patience * f.size
        return own._replace(early_reach=p.table_reach, neighbours=rounds, patience=patience)
    skips_trees = total < p.hurry * budget.seconds_spent
    may_be_cut = skips_trees or (budget.is_timed and f.size > p.rough_size)
    reach = p.table_reach * (f.geometric and may_be_cut)
    return own._replace(skips_trees=skips_trees, early_reach=reach)


def _further(f: Features, p: Params) -> int:
    """The reach that a lack of geometry adds. With even a little, subtours can be merged."""
    reach = p.reach_per_city * f.cities * (1 - f.geometry) ** 2
    return min(int(reach), p.deepest // f.cities)


def _first_tours(f: Features, p: Params) -> FirstTours:
    if f.has_coordinates:
        return FirstTours(p.plane_noise, p.plane_reach)
    patches = f.directed and (f.has_rows or not f.geometric)  # a grid falls into tiny cycles
    return FirstTours(
        p.table_noise,
        p.table_reach + _further(f, p),
        early_reach=0 if f.geometric else p.table_reach,
        patches=patches,
        branches=patches and not f.geometric,
        are_guided=True,
        patience=p.patience * f.size,
        widening=p.widening,
    )


def _turns(f: Features, budget: Budget, p: Params) -> Turns:
    own = p.cutting
    root = own.root_work * f.size * (f.size + own.step_nodes) * f.nodes_per_city**2
    if f.has_coordinates:  # populations find the tour sooner, but cannot tell when they have it
        is_small = root < own.plane_root and not budget.is_timed
        return Turns(0, own.plane_work, 0, p.plane_reach, own) if is_small else Turns()
    affordable = min(own.most_timed_root, own.root_per_second * budget.seconds_left)
    if root > (affordable if budget.is_timed else own.most_root):
        return Turns()
    member = f.size * (own.member_work + own.growth * (f.cities + _further(f, p)))
    head_start = min(own.head_start * member, own.most_head_start)
    return Turns(member, head_start, root, p.table_reach, own)


def _restarts(f: Features, budget: Budget, p: Params) -> Restarts:
    first = p.least_population
    promising = max(p.least_promising, int(p.promising * math.sqrt(f.cities)))
    total = first + int(p.all_work / f.size / (1 + _further(f, p) / p.dear_reach))
    enough = max(p.least_in_plane, int(p.plane_members * f.cities))
    if f.has_coordinates and not budget.is_timed and enough < total:
        total, promising = enough, enough // (enough // p.least_in_plane)
    if f.has_coordinates and budget.seconds_left > (
        p.ample_rounds * promising * budget.member_seconds
    ):
        first = promising  # no small population is needed to find out how long a member takes
    return Restarts(
        first=first,
        promising=promising,
        largest=p.population_nodes // f.size,
        halves=f.cities > p.halving_cities,
        total=total,
        quiet=p.quiet_tours * f.nodes_per_city,
        revises=f.has_coordinates and budget.is_timed and f.cities > 2 * p.revised_cities,
        params=p,
    )
