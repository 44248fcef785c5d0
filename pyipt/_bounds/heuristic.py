"""Searches for tours that take turns with a proof."""

import math
from bisect import bisect
from dataclasses import dataclass, replace

from pyipt._bounds import settings
from pyipt._kernels import solve as kernels
from pyipt._kernels.control import Halt, State, Stream
from pyipt._run.run import Run
from pyipt._solve import Means, is_exact, listed, search
from pyipt._tours.reduction import Reduction
from pyipt.result import Result


@dataclass
class _Turn:
    """The context of one search among several, with its own random numbers and time limit."""

    run: Run[Result]
    number: int
    time_limit: float
    done: float | None = None

    @property
    def seconds(self) -> float:
        return self.run.seconds

    @property
    def halt(self) -> Halt:
        return self.run.halt

    def stream(self, number: int) -> Stream:
        return Stream(self.run.seed + self.number * 2**64, number)

    def report(self, state: State) -> None:
        self.run.report(state)


class Searches:
    """The turns of `solve`'s own method. They depend on the proof's effort, not on the clock.

    Only once half of a time limit is over does the clock count: as soon as the gap is plainly not
    going to close, the search gets the rest in one piece, which serves it better than short turns.
    """

    def __init__(self, reduction: Reduction, run: Run[Result], means: Means) -> None:
        self._reduction, self._run, self._means = reduction, run, means
        self._count = 0
        self._pause = min(
            settings.STEPS_PER_CITY * reduction.costs.size, settings.LONGEST_FIRST_PAUSE
        )
        self._steps = 0.0  # since the last search
        self._progress: list[tuple[int, float]] = []  # the proof's steps so far, and its bound then

    def quick(self, from_best: bool = False) -> None:
        """A first local minimum from a greedy tour; before that, if asked, one from the best."""
        costs, rng = self._reduction.costs, Stream(0, 0)
        if is_exact(costs):
            self._run.report(kernels.exact(costs))
            return
        costs = listed(costs)
        starts = [self._best] if from_best else []
        for state in [*starts, kernels.greedy(costs, 0, rng)]:
            self._run.report(state)
            if costs.has_coordinates:
                self._run.report(kernels.descend(costs, state))
            else:
                self._run.report(kernels.alternate(costs, state, settings.QUICK_REACH))

    def full(self) -> bool:
        """A search that ends by itself, or with the time limit if that is near. Did it gain?"""
        left = self._seconds_left
        hurried = left < settings.SEARCH_SECONDS_PER_CITY * self._reduction.costs.size
        return self._search(is_timed=hurried)

    def for_the_rest(self) -> None:
        """Give the search what remains of a time limit."""
        if self._seconds_left < math.inf:
            self._search(is_timed=True)

    def if_due(self, steps: int) -> None:
        """Note so many more steps of the simplex method, and search again after enough of them."""
        self._steps += steps
        if self._run.time_limit < math.inf:
            before = self._progress[-1][0] if self._progress else 0
            self._progress.append((before + steps, self._run.bounds[-1][1]))
            if self._is_out_of_reach():
                self.for_the_rest()
        if self._steps >= self._pause:
            self._steps = 0
            self._pause *= 1 if self.full() else settings.PAUSE_GROWTH

    def _is_out_of_reach(self) -> bool:
        """Whether the bound would fall far short at the time limit, even if it kept its speed.

        Without a tour the proof goes on, since it may find one or show that there is none.
        """
        run, (steps, bound) = self._run, self._progress[-1]
        if run.seconds < settings.SURE_SHARE * run.time_limit or run.best.score == math.inf:
            return False
        earlier = self._progress[bisect(self._progress, (steps // 2,))][1]
        speed = (bound - earlier) / (run.seconds / 2)
        lacking = run.best.score - bound - (run.gap or 0) * abs(bound)
        return lacking > settings.SHORTFALL * speed * self._seconds_left

    @property
    def _best(self) -> State:
        return self._reduction.state(self._reduction.route.to_cycle(self._run.best.values))

    @property
    def _seconds_left(self) -> float:
        return max(self._run.time_limit - self._run.seconds, 0)

    def _search(self, is_timed: bool) -> bool:
        run, before = self._run, self._run.best
        turn = _Turn(run, self._count, run.time_limit if is_timed else math.inf)
        self._count += 1
        search(self._reduction.costs, replace(self._means, context=turn), [self._best])
        return run.best.score < before.score
