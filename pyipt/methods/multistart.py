"""Multi-start local search, with or without IPTLS (Section III.A)."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from pyipt._kernels.control import State, Stream
from pyipt._run.run import Run
from pyipt._run.threads import check_workers, in_order
from pyipt.errors import InputError, check_flag, check_integer
from pyipt.methods._operations import Operations
from pyipt.methods._record import Record
from pyipt.methods.archive import Archive

# Makes the numbered searches elsewhere, and gives their outcomes in order.
Spread = Callable[[Callable[[Operations, int], State], range], Iterator[State]]


@dataclass
class Filling:
    """How far the filling of the archive has come."""

    searches: int = 0  # those from initial states included
    pairs: int = 0  # merged in the closing step


@dataclass(frozen=True)
class Multistart:
    searches: int = 50  # K
    archive_size: int = 1  # Na
    ipt: bool = True
    workers: int = 1

    def __post_init__(self) -> None:
        check_integer("searches", self.searches, 1, None)
        check_integer("archive_size", self.archive_size, 1)
        check_flag("ipt", self.ipt)
        object.__setattr__(self, "workers", check_workers(self.workers))
        if self.archive_size > self.searches:
            raise InputError(
                f"archive_size ({self.archive_size}) must not exceed searches ({self.searches})"
            )

    def fill_archive(
        self,
        problem: Operations,
        run: Run[Any],
        record: Record | None = None,
        initial: Sequence[State] = (),
        spread: Spread | None = None,
    ) -> Archive:
        settings = self.searches, self.archive_size, self.ipt, self.workers
        return fill_archive(problem, record or Record(run), initial, *settings, spread)

    __call__ = fill_archive


def fill_archive(
    problem: Operations,
    record: Record,
    initial: Sequence[State],
    searches: int,
    size: int,
    ipt: bool,
    workers: int = 1,
    spread: Spread | None = None,
) -> Archive:
    """Search from the `initial` states, which come best first, and then from random ones."""
    run = record.run
    at = record.resumed(Filling) or record.follow(Filling())
    archive = Archive(problem, record.archive if at.searches else initial[:size], record.counts)
    record.archive = archive.states
    numbers = range(at.searches - len(initial), searches)
    search = partial(_local_search, run.seed, initial)
    for state in (
        spread(search, numbers)
        if spread
        else in_order(partial(search, problem), numbers, workers, ahead=3 * workers)
    ):
        record.begin_row(math.inf)
        record.counts.searches += 1
        if at.searches < min(len(initial), size):
            archive.replace(at.searches, state)
        elif at.searches < size:
            archive.states.append(state)
        elif ipt:
            archive.merge_series(state, range(size))
        else:
            archive.replace_worst(state)
        at.searches += 1
        run.done = at.searches / (len(initial) + searches)
        record.report(archive.best)
    if ipt:
        for _ in archive.merge_pairs(at.pairs):
            at.pairs += 1
            record.report(archive.best)
    return archive


def _local_search(seed: int, initial: Sequence[State], problem: Operations, number: int) -> State:
    """A stream for each search makes its outcome independent of where and when it is made."""
    start = initial[number] if number < 0 else problem.random_state(Stream(seed, number))
    return problem.quench(start)
