"""A search: a state, and a step that hands out work and takes it back."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

from pyipt._kernels.control import Halted, State, Stream
from pyipt._kernels.costs import Costs
from pyipt._run.run import Context
from pyipt._solve.budget import Budget
from pyipt._solve.state import SearchState
from pyipt._solve.work import Job, Work, Workers

_KEEPING_SECONDS = 0.2  # at least, between copies for a checkpoint: well within those of its writes
_COPYING_SHARE = 0.004  # of the time, at most, for the copies of a piece


@dataclass(frozen=True)
class Means:
    """What a search is given besides its problem.

    Attributes:
        workers: The number of threads, or of pieces that an `executor` has at one time.
        keep: Gets the state now and then, and at the end, to put it into a checkpoint.
    """

    context: Context
    workers: int = 1
    executor: Any = None
    keep: Callable[[SearchState], None] | None = None

    def seconds_left(self) -> float:
        return self.context.time_limit - self.context.seconds

    def budget(self, member_seconds: float = 0) -> Budget:
        share_memory, spent = self.executor is None, self.context.seconds
        return Budget(self.seconds_left(), self.workers, share_memory, spent, member_seconds)


class Start(NamedTuple):
    """What a search begins with."""

    tours: Sequence[State]  # the caller's
    saved: SearchState | None  # from a checkpoint
    rng: Stream


class Search(ABC):
    """Without a time limit, work is taken back in the order in which it was handed out.

    Then neither the speed of the workers nor the clock has any say, and a seed gives one tour.
    """

    keeps_unfinished = True  # whether a checkpoint holds work that is under way

    def __init__(self, costs: Costs, state: SearchState, means: Means, rng: Stream) -> None:
        self.costs, self.state, self.means, self.rng = costs, state, means, rng
        self.jobs: list[Job] = []
        self._in_order = not means.budget().is_timed
        self._copies: dict[Job, Work] = {}  # of the work that may be out, for a checkpoint
        self._copied: dict[Job | None, float] = {}  # when; None stands for the whole state

    @abstractmethod
    def next_work(self) -> Work | None:
        """One more piece beside the `jobs`, if one is to begin now."""

    @abstractmethod
    def take(self, work: Work) -> None:
        """Bring a finished piece into the state."""

    @abstractmethod
    def hear(self, news: State) -> None:
        """An unfinished piece has found a better tour."""

    @abstractmethod
    def salvage(self) -> None:
        """After a stop, report the best that the `jobs` have to give."""

    @abstractmethod
    def with_unfinished(self, pieces: list[Work]) -> SearchState:
        """The state, with as much of these pieces as a checkpoint can hold."""

    def run(self) -> None:
        """Step to the end. Raises `Halted` if the search is stopped."""
        means = self.means
        workers = Workers(self.costs, means.workers, means.executor, means.seconds_left)
        try:
            with workers:
                while self.step(workers):
                    self._keep_if_due()
        except Halted:
            workers.collect()
            with suppress(Halted):
                self.salvage()
            raise
        finally:
            self._keep([self._copies.get(job) if job.is_out else job.work for job in self.jobs])

    def step(self, workers: Workers) -> bool:
        """Hand out work, and deal with one slice or one finished piece. False at the end."""
        while (work := self.next_work()) is not None:
            self.jobs.append(job := Job(work))
            self._copy_if_due(job)
        heeded = self.jobs[:1] if self._in_order else self.jobs
        for job in heeded:
            while job.news:
                self.hear(job.news.pop(0))
            if job.done:
                self.jobs.remove(job)
                self._copies.pop(job, None)
                self._copied.pop(job, None)
                self.take(job.work)
                return True
        if self.jobs:
            self._copy_if_due(workers.advance(self.jobs))
        return bool(self.jobs)

    def _is_due(self, what: Job | None) -> bool:
        now = self.means.context.seconds
        if self.means.keep is None or now < self._copied.get(what, -1) + _KEEPING_SECONDS:
            return False
        self._copied[what] = now
        return True

    def _copy_if_due(self, job: Job) -> None:
        if self.keeps_unfinished and self._is_due(job):
            self._copies[job] = job.work.detached()
            taken = self.means.context.seconds - self._copied[job]
            self._copied[job] += max(0, taken / _COPYING_SHARE - _KEEPING_SECONDS)

    def _keep_if_due(self) -> None:
        if self._is_due(None):
            self._keep([self._copies.get(job) for job in self.jobs])

    def _keep(self, pieces: list[Work | None]) -> None:
        if self.means.keep is not None:
            self.means.keep(self.with_unfinished([work for work in pieces if work is not None]))
