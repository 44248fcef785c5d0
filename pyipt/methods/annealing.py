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


@dataclass
class Cooling:
    """How far a run has come."""

    number: int  # of the run
    rng: Stream
    temperature: float
    state: State
    best: State
    # A given state may be colder than the bath. As the best so far it would end the run before
    # that has cooled, so the schedule starts only when the energy has stopped rising.
    warming: bool
    memory: Any = None  # of the last series of sweeps
    idle_steps: int = 0  # temperature steps since the last improvement
    new_temperature: bool = True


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
        if at := record.resumed(Cooling):
            self._anneal(problem, record, at)  # the rest of that run
        else:
            record.archive = list(initial[:runs])
        for number in range(at.number + 1 if at else 0, runs):
            rng = run.stream(number)
            temperature = self.temperature or quench_gain(problem, rng) / 10
            state = initial[number % len(initial)] if initial else problem.random_state(rng)
            start = Cooling(number, rng, temperature, state, best=state, warming=bool(initial))
            self._anneal(problem, record, record.follow(start))
            run.done = (number + 1) / runs

    def _anneal(self, problem: AnnealingOperations, record: Record, at: Cooling) -> None:
        """One run, whose lowest state takes the place of its number in the record's archive."""

        def keep(state: State) -> None:
            if at.number == len(record.archive):
                record.archive.append(state)
            elif state.energy < record.archive[at.number].energy:
                record.archive[at.number] = state
            record.report(state)

        while not (at.new_temperature and at.idle_steps >= self.patience):
            if at.new_temperature:
                record.begin_row(at.temperature)
                at.idle_steps, at.new_temperature = at.idle_steps + 1, False
            at.state, lowest, at.memory = problem.sweep(
                at.state, at.temperature, self.sweeps, at.rng, at.memory
            )
            if at.warming:
                at.warming, at.best = at.state.energy > at.best.energy, at.state
            elif lowest.energy < at.best.energy:
                at.best, at.idle_steps = lowest, 0
            else:
                at.temperature, at.new_temperature = at.temperature * self.cooling, True
            record.counts.sweeps += int(self.sweeps)
            record.sample = [at.state]
            keep(lowest)
        keep(problem.quench(at.best))
