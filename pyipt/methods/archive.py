"""The archive of Section III, and the ways in which IPTLS acts on it."""

from collections.abc import Iterable
from itertools import combinations, islice

from pyipt._kernels.control import State
from pyipt.methods._operations import Operations
from pyipt.methods._record import Counts


def iptls(problem: Operations, a: State, b: State) -> State:
    """IPT, and a local search if its output differs from both inputs (Section II.A)."""
    return _quenched_if_new(problem, problem.transcribe(a, b), a, b)


def _quenched_if_new(problem: Operations, merged: State, a: State, b: State) -> State:
    return merged if merged.same_as(a) or merged.same_as(b) else problem.quench(merged)


class Archive:
    def __init__(
        self, problem: Operations, states: Iterable[State] = (), counts: Counts | None = None
    ) -> None:
        self.problem = problem
        self.states = list(states)
        self.counts = counts or Counts()

    @property
    def best(self) -> State:
        return min(self.states, key=lambda state: state.energy)

    def replace(self, index: int, state: State) -> bool:
        """Put `state` in the place `index`, if it is better than what is there."""
        better = state.energy < self.states[index].energy
        if better:
            self.states[index] = state
        return better

    def replace_worst(self, state: State) -> bool:
        return self.replace(max(range(len(self.states)), key=self.energy), state)

    def energy(self, index: int) -> float:
        return self.states[index].energy

    def merge_series(self, state: State, indices: Iterable[int]) -> bool:
        """IPTLS between `state` and these members in turn, until one of them is improved."""
        return any(self.replace(i, self._iptls(self.states[i], state)) for i in indices)

    def merge_pairs(self, done: int = 0) -> Iterable[bool]:
        """IPTLS on all pairs but the first `done`, yielding for each whether the archive gained.

        The output replaces the better input; replacing the worse would cost variety too early.
        """
        for pair in islice(combinations(range(len(self.states)), 2), done, None):
            better, worse = sorted(pair, key=self.energy)
            yield self.merge_series(self.states[worse], [better])

    def _iptls(self, a: State, b: State) -> State:
        merged = self.problem.transcribe(a, b)
        self.counts.transcriptions += 1
        self.counts.successes += merged.energy < min(a.energy, b.energy)
        return _quenched_if_new(self.problem, merged, a, b)
