"""The sizes of the populations, one after another, and how they are fitted to a time limit."""

import math
from collections.abc import Iterator
from threading import Lock
from typing import Any

from pyipt._kernels.costs import Costs
from pyipt._kernels.solve import MOST_MEMBERS
from pyipt._run.run import Run
from pyipt._solve import settings


def most_members(costs: Costs) -> int:
    """That the counts of edges and the memory allow at one time."""
    return min(MOST_MEMBERS, settings.POPULATION_CITIES // costs.size)


def affordable(costs: Costs, work: int) -> int:
    """The members for so much work, in cities times members."""
    return settings.LEAST_POPULATION + work // costs.size


class Pace:
    """Growing sizes: up to `last` if the search is to end by itself, else until its time is up.

    A population gives little before it has converged, so the one that would be the last to finish
    is made as large as the time allows. `member_seconds` is a guess at the time for each member.

    Given a `steady` size, the second is that at once, and the others grow only slowly. `last` is
    then the number of all members together.
    """

    def __init__(
        self,
        run: Run[Any],
        cities: int,
        last: int,
        largest: int,
        member_seconds: float = 0,
        first: int = settings.LEAST_POPULATION,
        steady: int = 0,
    ) -> None:
        self._run, self._cities, self._first, self._steady = run, cities, first, steady
        self._last, self._largest = last if steady else min(last, largest), largest
        self._member_seconds = member_seconds
        self._size, self._began = 0, 0.0
        self._covered = self._members = 0.0  # of this population, as far as it goes by regions
        self._lock = Lock()

    def __iter__(self) -> Iterator[int]:
        for size in self._within_limit() if self._run.time_limit < math.inf else self._to_the_end():
            self._size, self._began = min(size, self._largest), self._run.seconds
            self._covered = self._members = 0
            yield self._size
            self._member_seconds = (self._run.seconds - self._began) / (self._members or self._size)

    def _within_limit(self) -> Iterator[int]:
        size = self._first
        while True:
            fitting = self._fitting(self._member_seconds, 1)
            enough = settings.FINISH * size if self._steady else size + self._after(size)
            yield size if fitting >= enough else max(settings.LEAST_POPULATION, int(fitting))
            size = self._after(self._size)

    def _to_the_end(self) -> Iterator[int]:
        sizes, size = [], self._first
        if self._last * self._cities <= settings.BRIEF_WORK:
            sizes = [self._last]
        elif self._steady:
            rounds = max(1, self._last // self._steady)
            sizes = [self._last // rounds] * rounds
        else:
            while size * self._after(size) <= self._last**2:  # the next is nearer to the last
                sizes.append(size)
                size = self._after(size)
            sizes.append(self._last)
        for turn, size in enumerate(sizes):
            self._run.done = sum(sizes[:turn]) / sum(sizes)
            yield size

    def _after(self, size: int) -> int:
        """Populations too small to find the optimum only bridge the time, so they grow faster."""
        if self._steady:
            return max(self._steady, math.ceil(size * settings.STEADY_GROWTH))
        leap = size * settings.LEAP
        is_small = leap * settings.LEAP_CITIES <= self._cities
        return leap if is_small else int(size * settings.GROWTH)

    def seconds_left(self) -> float:
        return self._run.time_limit - self._run.seconds

    def _fitting(self, member_seconds: float, share: float) -> float:
        """The members that the time allows on this share of the cities."""
        return settings.SAFETY * self.seconds_left() / max(member_seconds * share, 1e-9)

    def size_now(self) -> int:
        """The size for the next region: smaller, if the regions so far have taken too long."""
        if not self._members:
            return self._size
        member_seconds = (self._run.seconds - self._began) / self._members
        return max(
            settings.LEAST_POPULATION,
            int(min(self._size, self._fitting(member_seconds, 1 - self._covered))),
        )

    def record(self, size: int, cities: int) -> None:
        """Note that a region of so many cities has been searched with this size."""
        with self._lock:
            self._covered += cities / self._cities
            self._members += size * cities / self._cities
