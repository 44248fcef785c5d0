"""The best tours of populations that knew nothing of each other, and the final between them."""

from collections.abc import Callable, Sequence

import numpy as np

from pyipt._kernels.control import State, Stream
from pyipt._kernels.costs import Costs
from pyipt._run.threads import Team
from pyipt._solve import settings
from pyipt._solve.assembly import Assembly, Tours, merge


class Elite:
    """Each winner is wrong in a few places, and they are seldom the same.

    So the winners form a population of their own, the final. Runners-up join them, since they hold
    the near alternatives that make one winner's parts fit another's. A final costs little, for it
    needs no first tours. `champion` is the best tour so far.
    """

    def __init__(
        self,
        costs: Costs,
        minima: Sequence[State],
        rng: Stream,
        team: Team,
        report: Callable[[State], None],
    ) -> None:
        self._costs, self._rng, self._team, self._report = costs, rng, team, report
        self._winners: list[State] = []  # one for each population, the latest first
        self._runners_up = np.empty((0, costs.size), dtype=np.int32)  # of the last final
        self.champion, *others = minima
        self.populations = 0
        self.offer(others)

    def offer(self, tours: Sequence[State]) -> None:
        """The best of these and the champion, with what the others have to give, is champion."""
        self.champion = merge(self._costs, [self.champion, *tours], self._rng)
        self._report(self.champion)

    def add(self, winner: State, runners_up: Tours, seconds_left: Callable[[], float]) -> None:
        """Take in one more population, and from the second on hold a final."""
        self._winners.insert(0, winner)
        self.populations += 1
        self.offer([winner])  # in case the time runs out during the final
        self._hold_final([runners_up], seconds_left)

    def unite(self, others: Sequence["Elite"], seconds_left: Callable[[], float]) -> None:
        """Take in the populations of other elites, and hold a final."""
        self._winners[:0] = [state for other in others for state in other._winners]
        self.populations += sum(other.populations for other in others)
        self.offer([other.champion for other in others])
        self._hold_final([other._runners_up for other in others], seconds_left)

    def _hold_final(self, groups: list[Tours], seconds_left: Callable[[], float]) -> None:
        """However many groups of runners-up there are, together they count as two."""
        del self._winners[settings.FINAL_WINNERS :]
        count = len(groups[0])
        groups = [group for group in (*groups, self._runners_up) if len(group)]
        if len(groups) == 1:
            self._runners_up = groups[0]
            return
        winners = [state.values for state in (self.champion, *self._winners)]
        tours = np.vstack([*winners, *(group[: 2 * count // len(groups)] for group in groups)])
        tools = self._rng, self._team, self._report
        patience = 1 + settings.FINAL_PATIENCE * (self.populations - 2)
        final = Assembly(self._costs, len(tours), *tools, patience=patience)
        self.champion = final.recombine(tours, self.champion, seconds_left)
        self._runners_up = final.leaders(count)
