"""Many populations of moderate size, in rounds, with a final after each round.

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
from pyipt._solve.assembly import Assembly
from pyipt._solve.elite import Elite
from pyipt._solve.pace import RoundPace, affordable
from pyipt._solve.recipe import Recipe


class Rounds:
    """A round has a lane for each thread, if it has enough members, and a population in each lane.

    `pace` yields the members of each round. `descent_seconds`, the time that a first descent has
    taken, hints at the machine's speed.
    """

    def __init__(
        self, costs: Costs, recipe: Recipe, run: Run[Any], team: Team, descent_seconds: float
    ) -> None:
        self._costs, self._recipe, self._team, self._report = costs, recipe, team, run.report
        self._first_tours = [np.empty((0, costs.size), dtype=np.int32)] * team.size  # of each lane
        promising = int(settings.PROMISING * math.sqrt(costs.size // costs.nodes))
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
        lanes = min(max(1, members // self._promising), self._team.size)
        streams = [rng.child() for _ in range(lanes)]
        patience = 1 + settings.PATIENCE * (elite.populations + (lanes - 1) / 2)
        winners = [elite.champion] * lanes
        runners_up: list[list[State]] = [[]] * lanes

        def evolve(lane: int) -> None:
            report = self._report if lane == 0 else lambda _: None
            with Team(len(range(lane, self._team.size, lanes))) as team:
                plan = members // lanes, streams[lane], team, report, self._recipe, patience
                assembly = Assembly(self._costs, *plan)
                self._first_tours[lane] = assembly.draw(self._first_tours[lane], elite.champion)
                winners[lane] = assembly.run([], self.pace.seconds_left)
                runners_up[lane] = assembly.leaders(settings.RUNNERS_UP // lanes)

        try:
            self._team.each(evolve, range(lanes))
        finally:  # a search that is stopped keeps the lanes that were done
            self._report(min(winners, key=lambda state: state.energy))
        elite.add(winners, [state for some in runners_up for state in some], self.pace.seconds_left)


def _total_members(costs: Costs, recipe: Recipe) -> int:
    """Of all rounds, if the search is to end by itself."""
    cities = costs.size // costs.nodes
    is_hard = costs.nodes == 2 or not recipe.geometric
    least = settings.LEAST_MEMBERS_HARD if is_hard else settings.LEAST_MEMBERS
    wanted = max(least, cities // settings.CITIES_PER_MEMBER)
    enough = max(settings.LEAST_POPULATION, cities, cities * costs.size // settings.SMALL_CITIES)
    return min(wanted, enough, affordable(costs.size, settings.ALL_WORK))
