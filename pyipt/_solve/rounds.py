"""Many populations of moderate size, one after another in each thread's lane.

One population twice as large finds the optimum no sooner than two and their final. And those two
can have a thread each, which need not wait for the other.
"""

import math
from typing import Any

import numpy as np

from pyipt._kernels.control import State, Stream
from pyipt._kernels.costs import Costs
from pyipt._kernels.solve import MOST_MEMBERS
from pyipt._run.run import Run
from pyipt._run.threads import Team
from pyipt._solve import settings
from pyipt._solve.assembly import Assembly, Tours
from pyipt._solve.elite import Elite
from pyipt._solve.pace import RoundPace, affordable
from pyipt._solve.recipe import Recipe


class Rounds:
    """A round has a lane for each thread, if it has enough members. Lanes meet when it ends.

    With a time limit, a round has one population in each lane, or two if a large problem would
    else have no final. Without a limit there is only one round, in which each lane takes several
    turns, so that no thread waits until the end. If its populations share no first tours, a lane
    ends once one of them only confirms its champion.

    `pace` yields the members of each round. `descent_seconds`, the time that a first descent has
    taken, hints at the machine's speed.
    """

    def __init__(
        self, costs: Costs, recipe: Recipe, run: Run[Any], team: Team, descent_seconds: float
    ) -> None:
        self._costs, self._recipe, self._team, self._run = costs, recipe, team, run
        self._first_tours = [np.empty((0, costs.size), dtype=np.int32)] * team.size  # of each lane
        self._kept_share = settings.KEPT_SHARE if costs.size >= settings.KEEPING_SIZE else 0
        self._cities = costs.size // costs.nodes_per_city
        self._confirming_turn = math.inf  # the first one that may end its lane
        if not self._kept_share and run.time_limit == math.inf:
            self._confirming_turn = 0 if self._cities <= settings.TINY_CITIES else 1
        promising = int(settings.PROMISING * math.sqrt(self._cities))
        self._promising = max(recipe.first_population, promising)
        first, leap, steady = recipe.first_population, math.inf, self._promising * team.size
        round_seconds = self._promising * settings.MEMBER_SHARE * descent_seconds
        if not costs.has_coordinates:
            leap = settings.TABLE_LEAP
        elif run.time_limit - run.seconds > settings.AMPLE_ROUNDS * round_seconds:
            first = steady  # no small population is needed to find out how long a member takes
        largest = min(MOST_MEMBERS, settings.POPULATION_CITIES // costs.size)
        total = _total_members(costs, recipe)
        self.pace = RoundPace(run, first, largest, steady=steady, leap=leap, total=total)

    def hold(self, members: int, elite: Elite, rng: Stream) -> None:
        """Only the first lane reports as it goes, so that a seed always gives the same history."""
        before = elite.populations
        lanes, turns = self._layout(members, before)
        size = members // (lanes * turns)
        if lanes > 1:
            self._share_first_tours(size, elite.champion, rng)
        streams = [rng.child() for _ in range(lanes)]
        elites = [elite] * lanes

        def evolve(lane: int) -> None:
            report = self._run.report if lane == 0 else lambda _: None
            with Team(len(range(lane, self._team.size, lanes))) as team:
                tools = streams[lane], team, report
                if lanes > 1:
                    elites[lane] = Elite(self._costs, [elite.champion], *tools)
                for turn in range(turns):
                    if lane == 0 and turns > 1:
                        self._run.done = turn / turns
                    patience = 1 + settings.PATIENCE * (before + turn * lanes + (lanes - 1) / 2)
                    assembly = Assembly(self._costs, size, *tools, self._recipe, patience)
                    champion = elites[lane].champion
                    winner, runners_up = self._take_turn(assembly, lane, size, champion)
                    if turn >= self._confirming_turn and winner.energy == champion.energy:
                        return
                    del assembly  # to make room for the final
                    elites[lane].add(winner, runners_up, self.pace.seconds_left)

        try:
            self._team.each(evolve, range(lanes))
        finally:  # a search that is stopped keeps the populations that were done
            self._run.report(min((own.champion for own in elites), key=lambda state: state.energy))
        if lanes > 1:
            elite.unite(elites, self.pace.seconds_left)

    def _layout(self, members: int, before: int) -> tuple[int, int]:
        """The lanes of a round, and the turns of each, with so many populations `before` it."""
        if self._run.time_limit < math.inf:
            is_alone = self.pace.is_last and before <= 1  # after a small trial at most
            is_large = self._cities > settings.HALVING_CITIES and members >= 2 * settings.LEAST_HALF
            if is_alone and is_large and self._team.size == 1:  # threads gain nothing by it
                return 1, 2
            return min(max(1, members // self._promising), self._team.size), 1
        least = settings.DIRECTED_TURN if self._costs.directed else settings.LEAST_TURN
        least = min(least, int(settings.TURN_PER_CITY * self._cities))
        populations = max(1, members // max(self._promising, least))
        lanes = min(populations, self._team.size)
        return lanes, round(populations / lanes)

    def _take_turn(
        self, assembly: Assembly, lane: int, size: int, known: State
    ) -> tuple[State, Tours]:
        """The winner of a population, and its runners-up."""
        assembly.draw(self._first_tours[lane][: int(self._kept_share * size)], known)
        if self._kept_share:
            self._first_tours[lane] = assembly.tours()
        winner = assembly.run([], self.pace.seconds_left)
        count = min(math.ceil(settings.RUNNERS_UP * size), settings.MOST_RUNNERS_UP)
        return winner, assembly.leaders(count)

    def _share_first_tours(self, size: int, known: State, rng: Stream) -> None:
        """Lanes that have no earlier population to take first tours from share some."""
        common = self._first_tours[0]
        if self._kept_share and not len(common):
            plan = int(self._kept_share * size), rng, self._team, lambda _: None, self._recipe
            assembly = Assembly(self._costs, *plan)
            assembly.draw(common, known)
            common = assembly.tours()
        self._first_tours = [own if len(own) else common for own in self._first_tours]


def _total_members(costs: Costs, recipe: Recipe) -> int:
    """Of all populations, if the search is to end by itself."""
    cities = costs.size // costs.nodes_per_city
    is_hard = costs.directed or not recipe.geometric
    least = settings.LEAST_MEMBERS_HARD if is_hard else settings.LEAST_MEMBERS
    wanted = max(least, cities // settings.CITIES_PER_MEMBER)
    return min(
        wanted, settings.MEMBERS_PER_CITY * cities, affordable(costs.size, settings.ALL_WORK)
    )
