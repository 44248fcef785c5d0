"""The search on coordinates: many populations of moderate size, and a final after each round.

One population twice as large finds the optimum no sooner than two and their final. And those two
can have a thread each, which need not wait for the other.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from pyipt._kernels.control import State, Stream
from pyipt._kernels.costs import Costs
from pyipt._run.run import Run
from pyipt._run.threads import Team
from pyipt._solve import settings
from pyipt._solve.assembly import Assembly
from pyipt._solve.elite import Elite
from pyipt._solve.pace import Pace, affordable, most_members


def search_in_rounds(
    costs: Costs, run: Run[Any], team: Team, rng: Stream, best: State, descent_seconds: float
) -> None:
    """Improve on `best`. The time that a first descent has taken hints at the machine's speed."""
    promising = max(settings.FIRST_POPULATION, int(settings.PROMISING * math.sqrt(costs.size)))
    pace = _pace(costs, run, promising * team.size, descent_seconds / team.size)
    elite, lanes = Elite(costs, best, rng, team), _Lanes(costs, rng, team, pace)
    for members in pace:
        count = min(max(1, members // promising), team.size)
        winners, runners_up = lanes.run(count, members // count, elite, run.report)
        elite.add(winners, runners_up, run.report, pace.seconds_left)


def _pace(costs: Costs, run: Run[Any], steady: int, descent_seconds: float) -> Pace:
    """If time may be short, a small first population finds out how much of it a member takes."""
    round_seconds = steady * settings.MEMBER_SHARE * descent_seconds
    is_ample = run.time_limit - run.seconds > settings.AMPLE_ROUNDS * round_seconds
    first = steady if is_ample else settings.FIRST_POPULATION
    wanted = max(settings.LEAST_LAST, costs.size // settings.CITIES_PER_ROUND_MEMBER)
    total = min(wanted, costs.size, affordable(costs, settings.ROUNDS_WORK))
    return Pace(run, costs.size, total, most_members(costs), first=first, steady=steady)


class _Lanes:
    """Populations side by side. Each passes first tours on to the next one in its lane."""

    def __init__(self, costs: Costs, rng: Stream, team: Team, pace: Pace) -> None:
        self._costs, self._rng, self._team, self._pace = costs, rng, team, pace
        self._first_tours = [np.empty((0, costs.size), dtype=np.int32)] * team.size

    def run(
        self, count: int, size: int, elite: Elite, report: Callable[[State], None]
    ) -> tuple[list[State], list[State]]:
        """The winners of `count` populations, and their runners-up.

        Only the first reports as it goes, so that a seed gives the same history every time.
        """
        streams = [self._rng.child() for _ in range(count)]
        patience = 1 + settings.PATIENCE * (elite.populations + (count - 1) / 2)
        winners, runners_up = [elite.champion] * count, list[list[State]]([[]] * count)

        def evolve(lane: int) -> None:
            with Team(len(range(lane, self._team.size, count))) as team:
                own = report if lane == 0 else lambda _: None
                assembly = Assembly(self._costs, size, streams[lane], team, own, patience=patience)
                self._first_tours[lane] = assembly.draw(self._first_tours[lane], elite.champion)
                winners[lane] = assembly.run([], self._pace.seconds_left)
                runners_up[lane] = assembly.leaders(settings.RUNNERS_UP // count)

        try:
            self._team.each(evolve, range(count))
        finally:  # a search that is stopped keeps the lanes that were done
            report(min(winners, key=lambda state: state.energy))
        return winners, [state for some in runners_up for state in some]
