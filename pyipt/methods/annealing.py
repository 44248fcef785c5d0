"""Simulated annealing with the adaptive schedule of Section IV.A, and the best of several runs."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from pyipt._kernels.control import State, Stream
from pyipt._run.run import Run
from pyipt.errors import check_integer, check_real
from pyipt.methods._operations import AnnealingOperations, Operations
from pyipt.methods._record import Record


def quench_gain(problem: Operations, rng: Stream) -> float:
    """The energy that a quench takes from a random state, divided by N."""
    state = problem.random_state(rng)
    return (state.energy - problem.quench(state).energy) / problem.size


@dataclass(frozen=True)
class Annealing:
    sweeps: int = 100  # in each series
    runs: int | None = None  # one, or one for each initial state
    temperature: float | None = None
    cooling: float = 0.9
    patience: int = 10  # temperature steps without improvement that end the cooling

    def __post_init__(self) -> None:
        for name in ("sweeps", "patience"):
            check_integer(name, getattr(self, name), 1)
        if self.runs is not None:
            check_integer("runs", self.runs, 1)
        if self.temperature is not None:
            check_real("temperature", self.temperature, above=0)
        check_real("cooling", self.cooling, above=0, below=1)

    def __call__(
        self,
        problem: AnnealingOperations,
        run: Run[Any],
        record: Record | None = None,
        initial: Sequence[State] = (),
    ) -> None:
        """The runs start from the `initial` states in turn, which come best first."""
        record = record or Record(run)
        runs = self.runs or len(initial) or 1
        record.archive = list(initial[:runs])
        for number in range(runs):
            given = initial[number % len(initial)] if initial else None
            self._anneal(problem, record, number, given)
            run.done = (number + 1) / runs

    def _anneal(
        self, problem: AnnealingOperations, record: Record, number: int, given: State | None
    ) -> None:
        """One run, whose lowest state takes the place `number` in the record's archive."""

        def keep(state: State) -> None:
            if number == len(record.archive):
                record.archive.append(state)
            elif state.energy < record.archive[number].energy:
                record.archive[number] = state
            record.report(state)

        rng = record.run.stream(number)
        temperature = self.temperature or quench_gain(problem, rng) / 10
        best = state = given or problem.random_state(rng)
        # A given state may be colder than the bath. As the best so far it would end the run before
        # that has cooled, so the schedule starts only when the energy has stopped rising.
        warming = given is not None
        memory = None
        idle_steps = 0
        while idle_steps < self.patience:
            record.begin_row(temperature)
            idle_steps += 1
            while True:
                state, lowest, memory = problem.sweep(state, temperature, self.sweeps, rng, memory)
                record.counts.sweeps += int(self.sweeps)
                record.sample = [state]
                keep(lowest)
                if warming:
                    warming, best = state.energy > best.energy, state
                elif lowest.energy < best.energy:
                    best, idle_steps = lowest, 0
                else:
                    break
            temperature *= self.cooling
        keep(problem.quench(best))
