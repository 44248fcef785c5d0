"""Pieces of work, and the workers that advance them: this thread, other threads, or machines.

A piece is advanced in slices, after each of which it comes back whole. So the search hears of
better tours in time, can be saved or stopped, and loses only a slice with a worker.
"""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, suppress
from dataclasses import KW_ONLY, dataclass, field, replace
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple, Self

from pyipt._kernels.control import Halt, Halted, State
from pyipt._kernels.costs import Costs
from pyipt._run.remote import Remote
from pyipt._run.threads import Team, starting_threads

# Effort counts nodes times members times generations, so that slices do not depend on the clock.
_LOCAL_SLICE = 10_000_000  # about 0.3 s, so that a checkpoint is never far behind
_REMOTE_SLICE = 100_000_000  # about 3 s, beside which sending a population costs little
_TRANSIT = 0.05  # seconds that are kept for a result to come back from another machine
_POLL = 0.01  # seconds between looks at the stop flag, which another machine cannot see


class Tools(NamedTuple):
    team: Team
    seconds_left: Callable[[], float]


@dataclass(eq=False)
class Work(ABC):
    """A piece of work holds all its own state, random numbers included.

    Attributes:
        threads: How many work on it together.
        seconds: The time that it has taken, times its threads.
        news: A tour shorter than any that it has shown before, until the search takes that.
    """

    _: KW_ONLY
    threads: int = 1
    done: bool = False
    seconds: float = 0
    news: State | None = None

    @abstractmethod
    def step(self, costs: Costs, tools: Tools) -> int:
        """Do a little, and return the effort. The piece stays whole if `Halted` is raised."""

    @abstractmethod
    def detached(self) -> Self:
        """A copy that shares nothing changeable, and lacks what can be derived again."""


def advance(
    costs: Costs, work: Work, seconds_left: Callable[[], float], is_over: Callable[[int], object]
) -> Work:
    """Run one slice, until the effort so far `is_over`."""
    began, effort = time.perf_counter(), 0
    with suppress(Halted), Team(work.threads) as team:
        tools = Tools(team, seconds_left)
        while not (work.done or is_over(effort)):
            costs.halt.check()
            effort += work.step(costs, tools)
    work.seconds += (time.perf_counter() - began) * work.threads
    return work


def _advance_apart(costs: Costs, work: Work, seconds: float) -> Work:
    """A slice on another machine, which has so many `seconds` until the time limit.

    A slice takes half of them at most, since it may have waited, or may be slow to come back.
    """
    end = time.perf_counter() + seconds

    def seconds_left() -> float:
        return end - time.perf_counter()

    def is_over(effort: int) -> bool:
        is_due = seconds_left() < seconds / 2 and seconds > 8 * _TRANSIT
        return effort >= _REMOTE_SLICE or is_due

    with Halt().or_after(max(seconds, 0)) as halt:
        work = advance(replace(costs, halt=halt), work.detached(), seconds_left, is_over)
    return work.detached()


@dataclass(eq=False)
class Job:
    """A piece of work as the search sees it. Only a worker may touch `work` while it `is_out`."""

    work: Work
    is_out: bool = False
    done: bool = False
    news: list[State] = field(default_factory=list)


class Workers(ExitStack):
    """So many threads, or places on an executor. Leaving the context ends the threads' slices."""

    def __init__(
        self, costs: Costs, count: int, executor: Any, seconds_left: Callable[[], float]
    ) -> None:
        super().__init__()
        self._costs, self._count, self._seconds_left = costs, count, seconds_left
        self._back: SimpleQueue[tuple[Job, Future[Work]]] = SimpleQueue()
        self._pool: ThreadPoolExecutor | None = None
        self._remote = None if executor is None else self.enter_context(Remote(executor, costs))
        if executor is None and count > 1:
            self._pool = self.enter_context(ThreadPoolExecutor(count, "pyipt"))

    def advance(self, jobs: Sequence[Job]) -> Job:
        """Keep the workers busy, with the oldest jobs first; return one whose slice has ended."""
        self._costs.halt.check()
        unfinished = [job for job in jobs if not job.done]
        if self._remote is None and (self._count == 1 or (len(jobs) == 1 and not jobs[0].is_out)):
            return _received(unfinished[0], self._advance_here(unfinished[0].work))
        free = self._count - sum(job.work.threads for job in unfinished if job.is_out)
        for job in unfinished:
            if not job.is_out and (job.work.threads <= free or free == self._count):
                free -= job.work.threads
                self._send(job)
        while True:
            with suppress(Empty):
                job, future = self._back.get(timeout=_POLL)
                return _received(job, future.result())
            self._costs.halt.check()

    def collect(self) -> None:
        """After a stop, take in the slices that have come back."""
        while not self._back.empty():
            job, future = self._back.get()
            if not future.cancelled() and future.exception() is None:
                _received(job, future.result())

    def _send(self, job: Job) -> None:
        if self._remote is not None:
            seconds = self._seconds_left() - _TRANSIT
            if seconds <= 0:
                return
            future = self._remote.submit(_advance_apart, job.work, seconds)
        else:
            assert self._pool is not None
            with starting_threads():
                future = self._pool.submit(self._advance_here, job.work)
        job.is_out = True
        future.add_done_callback(lambda ended: self._back.put((job, ended)))

    def _advance_here(self, work: Work) -> Work:
        """It costs nothing to end a slice in this process, so news is brought at once."""
        left = self._seconds_left
        return advance(self._costs, work, left, lambda effort: effort >= _LOCAL_SLICE or work.news)


def _received(job: Job, work: Work) -> Job:
    job.work, job.is_out, job.done = work, False, work.done
    if work.news is not None:
        job.news.append(work.news)
        work.news = None
    return job
