"""The sizes of the populations, one after another, and how they are fitted to a time limit."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from threading import Lock
from typing import Any

from pyipt._run.run import Run
from pyipt._solve import settings


def affordable(cities: int, work: int) -> int:
    """The members for so much work, in cities times members."""
    return settings.LEAST_POPULATION + work // cities


class Pace(ABC):
    """Yields numbers of members: a fixed plan without a time limit, else until the time is up.

    A population gives little before it has converged, so the one that would be the last to finish
    is made as large as the time allows. `member_seconds` is a guess at the time for each member.
    """

    def __init__(self, run: Run[Any], first: int, largest: int, member_seconds: float = 0) -> None:
        self._run, self._first, self._largest = run, first, largest
        self._member_seconds = member_seconds
        self._size, self._began, self.is_last = 0, 0.0, False

    @abstractmethod
    def _plan(self) -> list[int]:
        """The sizes of a search that is to end by itself."""

    @abstractmethod
    def _after(self, size: int) -> int:
        """The next size, if time allows."""

    @abstractmethod
    def _room(self, size: int) -> int:
        """If the time allows fewer members than this, they go into one last population."""

    def __iter__(self) -> Iterator[int]:
        for size in self._within_limit() if self._run.time_limit < math.inf else self._to_the_end():
            self._size, self._began = min(size, self._largest), self._run.seconds
            yield self._size
            self._member_seconds = (self._run.seconds - self._began) / self._members_done()

    def _members_done(self) -> float:
        return self._size

    def _within_limit(self) -> Iterator[int]:
        size = self._first
        while True:
            fitting = self._fitting(self._member_seconds)
            self.is_last = fitting < self._room(size)
            yield max(settings.LEAST_POPULATION, int(fitting)) if self.is_last else size
            size = self._after(self._size)

    def _to_the_end(self) -> Iterator[int]:
        sizes = self._plan()
        for turn, size in enumerate(sizes):
            self._run.done = sum(sizes[:turn]) / sum(sizes)
            yield size

    def seconds_left(self) -> float:
        return self._run.time_limit - self._run.seconds

    def _fitting(self, member_seconds: float) -> float:
        """The members that the time allows."""
        return settings.SAFETY * self.seconds_left() / max(member_seconds, 1e-9)


class RoundPace(Pace):
    """Rounds that grow by the factor `leap` up to the size `steady`, and then only slowly.

    Without a time limit there is only one, of `total` members.
    """

    def __init__(
        self, run: Run[Any], first: int, largest: int, *, steady: int, leap: float, total: int
    ) -> None:
        super().__init__(run, first, largest)
        self._steady, self._leap, self._total = steady, leap, total

    def _plan(self) -> list[int]:
        return [self._total]

    def _after(self, size: int) -> int:
        return math.ceil(max(min(self._steady, size * self._leap), size * settings.STEADY_GROWTH))

    def _room(self, size: int) -> int:
        return settings.FINISH * size


class RegionPace(Pace):
    """Passes over the regions with ever larger populations; without a time limit, up to `last`."""

    def __init__(self, run: Run[Any], cities: int, last: int, member_seconds: float) -> None:
        sizes = settings.LEAST_POPULATION, settings.LARGEST_REGIONAL_POPULATION
        super().__init__(run, *sizes, member_seconds)
        self._cities, self._last = cities, last
        self._covered = self._members = 0.0  # of this pass
        self._lock = Lock()

    def __iter__(self) -> Iterator[int]:
        for size in super().__iter__():
            self._covered = self._members = 0
            yield size

    def _plan(self) -> list[int]:
        sizes, size = [], self._first
        while size * self._after(size) <= self._last**2:  # the next is nearer to the last
            sizes.append(size)
            size = self._after(size)
        return [*sizes, self._last]

    def _after(self, size: int) -> int:
        """Populations that are small for the problem only bridge the time, so they grow faster."""
        leap = size * settings.LEAP
        is_small = leap * settings.LEAP_CITIES <= self._cities
        return leap if is_small else int(size * settings.GROWTH)

    def _room(self, size: int) -> int:
        return size + self._after(size)

    def _members_done(self) -> float:
        return self._members or self._size

    def size_now(self) -> int:
        """The size for the next region: smaller, if the regions so far have taken too long.

        In the last pass it may be larger too, since time that is left over would gain little.
        """
        if not self._members:
            return self._size
        member_seconds = (self._run.seconds - self._began) / self._members
        fitting = self._fitting(member_seconds * (1 - self._covered))
        most = min(self._size * (settings.LAST_GROWTH if self.is_last else 1), self._largest)
        return max(settings.LEAST_POPULATION, int(min(most, fitting)))

    def record(self, size: int, cities: int) -> None:
        """Note that a region of so many cities has been searched with this size."""
        with self._lock:
            self._covered += cities / self._cities
            self._members += size * cities / self._cities
