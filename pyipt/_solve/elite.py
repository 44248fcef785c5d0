"""The winners of populations that knew nothing of each other, and the final between them."""

from collections.abc import Callable, Sequence

from pyipt._kernels.control import State, Stream
from pyipt._kernels.costs import Costs
from pyipt._run.threads import Team
from pyipt._solve import settings
from pyipt._solve.assembly import Assembly, merge


class Elite:
    """Each winner is wrong in a few places, and they are seldom the same.

    So the winners form a small population of their own, the final. It costs little, since it needs
    no first tours and its members differ in few edges. `champion` is the best tour so far.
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
        self._winners: list[State] = []
        self.champion, *others = minima
        self.populations = 0
        self.offer(others)

    def offer(self, tours: Sequence[State]) -> None:
        """The best of these and the champion, with what the others have to give, is champion."""
        self.champion = merge(self._costs, [self.champion, *tours], self._rng)
        self._report(self.champion)

    def add(
        self,
        winners: Sequence[State],
        runners_up: Sequence[State],
        seconds_left: Callable[[], float],
    ) -> None:
        """Hold a final with these winners too. The `runners_up` take part in this one only."""
        self._winners = [*winners, *self._winners][: settings.FINAL_WINNERS]
        self.populations += len(winners)
        self.offer(winners)  # in case the time runs out during the final
        if self.populations > 1:
            # Twice, so that one copy can take up what is better and the other keep its rare edges.
            tours = [self.champion, *self._winners, *self._winners, *runners_up]
            final = Assembly(self._costs, len(tours), self._rng, self._team, self._report)
            self.champion = final.recombine(tours, seconds_left)
