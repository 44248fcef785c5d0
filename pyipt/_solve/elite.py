"""The winners of populations that knew nothing of each other, and the final between them."""

from collections.abc import Callable, Sequence

import numpy as np

from pyipt._kernels import solve as kernels
from pyipt._kernels.control import State, Stream
from pyipt._kernels.costs import Costs
from pyipt._run.threads import Team
from pyipt._solve import settings
from pyipt._solve.assembly import Assembly


class Elite:
    """Each winner is wrong in a few places, and they are seldom the same.

    So the winners form a small population of their own, the final. It costs little, since it needs
    no first tours and its members differ in few edges. `champion` is the best tour so far.
    """

    def __init__(self, costs: Costs, champion: State, rng: Stream, team: Team) -> None:
        self._costs, self._rng, self._team = costs, rng, team
        self._winners: list[State] = []
        self.champion = champion
        self.populations = 0

    def add(
        self,
        winners: Sequence[State],
        runners_up: Sequence[State],
        report: Callable[[State], None],
        seconds_left: Callable[[], float],
    ) -> None:
        """Hold a final with these winners too. The `runners_up` take part in this one only."""
        self._winners = [*winners, *self._winners][: settings.FINAL_WINNERS]
        self.populations += len(winners)
        best, *others = sorted([self.champion, *winners], key=lambda state: state.energy)
        donors = np.array([state.values for state in others])
        self.champion = kernels.harvest(self._costs, best, donors, self._rng)  # if time runs out
        report(self.champion)
        if self.populations > 1:
            # Twice, so that one copy can take up what is better and the other keep its rare edges.
            tours = [self.champion, *self._winners, *self._winners, *runners_up]
            final = Assembly(self._costs, len(tours), self._rng, self._team, report)
            self.champion = final.recombine(tours, seconds_left)
