"""What a method leaves besides its best state: its archive, and the trace of its course."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from pyipt._kernels.control import State
from pyipt._run.run import Run, Solution
from pyipt.methods._operations import Operations
from pyipt.result import Interrupted, Result, StateResult

P = TypeVar("P")
R = TypeVar("R", Result, StateResult)


@dataclass
class Counts:
    """The work done in one row of the trace."""

    searches: int = 0
    cycles: int = 0
    sweeps: int = 0
    transcriptions: int = 0
    successes: int = 0  # transcriptions whose output was lower than both inputs


_NO_WORK = vars(Counts())
COLUMNS = ("seconds", "temperature", "best", "mean", *_NO_WORK)


class Record:
    """A method reports to its run through this.

    The last row stays open until the result is completed, so a search may stop anywhere.

    A method keeps the variables of its loops in a dataclass, its progress, which the record
    follows. At each report they say what is left to do. `_saving.py` makes checkpoints of that.

    Attributes:
        archive: The method's own list, which it changes in place. Before the method has begun, the
            solutions that the caller has `given` stand in for it.
        sample: The states whose mean the trace gives, if not those of the archive.
        in_users_units: Converts the method's temperatures.
    """

    def __init__(self, run: Run[Any], given: Sequence[Solution] = ()) -> None:
        self.run = run
        self.counts = Counts()
        self.archive: list[State] = []
        self.sample: list[State] = []
        self.in_users_units: Callable[[float], float] = float
        self._given = given
        self._cells: list[float] = []  # of the closed rows; a tuple for each would take more memory
        self._temperature: float | None = None  # of the open row, in the user's units
        self._seconds = 0.0  # at the last report
        self._lowest: State | None = None  # of all that were reported
        self._best_score = min((solution.score for solution in given), default=math.inf)
        # Translating can take as long as a quench. The state is kept so that its id stays its own.
        self._translated: dict[int, tuple[State, Solution]] = {}

    def report(self, state: State) -> None:
        """Offer a state as the result. Raises `Halted` if the search is to end."""
        self._offer(state)
        self.run.halt.check()

    def follow(self, progress: P) -> P:
        """Let checkpoints hold this progress from now on, in place of any other of its class."""
        return progress

    def resumed(self, kind: type[P]) -> P | None:
        """The progress of this class from a checkpoint, if there is one; it is followed."""
        return None

    def begin_row(self, temperature: float) -> None:
        """Close the open row, if there is one. A search's row has an infinite temperature."""
        if self._temperature is not None:
            self._cells += self._row(self._seconds, self._best_score)
            vars(self.counts).update(_NO_WORK)
        self._temperature = self.in_users_units(temperature)

    def completed(self, search: Callable[[], R]) -> R:
        """The result of `search` with the archive and the trace, also in an `Interrupted`."""
        try:
            return self._added_to(search())
        except Interrupted as interruption:
            raise Interrupted(self._added_to(interruption.result)) from None

    def _offer(self, state: State) -> None:
        if self._lowest is None or state.energy < self._lowest.energy:
            self._lowest, solution = state, self._solution(state)
            self._best_score = min(self._best_score, solution.score)
            self.run.offer(solution)
        self._seconds = self.run.total_seconds

    def _added_to(self, result: R) -> R:
        if isinstance(result, Result):
            best = Solution(result.tour, result.length)
        else:
            best = Solution(result.state, result.energy)
        cells = self._cells.copy()  # a stopped search may not have ended yet
        if self._temperature is not None:
            cells += self._row(result.seconds, best.score)
        step = len(COLUMNS)
        trace = {name: np.array(cells[at::step]) for at, name in enumerate(COLUMNS)}
        return replace(result, archive=self._ranked(best), trace=trace)

    def _row(self, seconds: float, best: float) -> list[float]:
        assert self._temperature is not None
        scores = self._scores() or [best]
        mean = min(max(sum(scores) / len(scores), min(scores)), max(scores))  # despite rounding
        return [seconds, self._temperature, best, float(mean), *vars(self.counts).values()]

    def _scores(self) -> list[float]:
        return [self._solution(state).score for state in self.sample or self.archive]

    def _ranked(self, best: Solution) -> tuple[NDArray[Any], ...]:
        """The archive, led by the result. If that is no member, it takes the best one's place."""
        members = [self._solution(state) for state in self.archive.copy()] or self._given
        ranked = sorted(members, key=lambda m: (not np.array_equal(m.values, best.values), m.score))
        return tuple(member.values.copy() for member in [best, *ranked[1:]])

    def _solution(self, state: State) -> Solution:
        if (known := self._translated.get(id(state))) is None:
            if len(self._translated) > 2 * len(self.archive):
                members = {id(member) for member in self.archive}
                self._translated = {
                    k: v for k, v in self._translated.copy().items() if k in members
                }
            known = self._translated[id(state)] = state, self.run.translate(state)
        return known[1]


def search_states(
    method: Callable[..., object],
    problem: Operations,
    run: Run[StateResult],
    given: list[State],
    spare: Callable[[], State],
    in_users_units: Callable[[float], float] = float,
) -> StateResult:
    """Run `method` from the `given` states; the result is no higher than any of them.

    Without any, `spare` makes the result of a search that is stopped before it has found one.
    """
    given = sorted(given, key=lambda state: state.energy)
    solutions = sorted(map(run.translate, given), key=lambda solution: solution.score)
    record = Record(run, solutions)
    record.in_users_units = in_users_units

    def first() -> Solution:
        return solutions[0] if solutions else run.translate(spare())

    def search() -> None:
        if given:
            run.offer(first())
            run.halt.check()
        method(problem, run, record, given)

    return record.completed(lambda: run.execute(search, first))
