"""The parts of a plan that give the next population's size, from the work done and the time left.

A population gives little before it has converged. So with a time limit, the one that would be the
last to finish is made as large as the time allows. Like the plan, these functions are pure.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

from pyipt._solve.params import Params


class Budget(NamedTuple):
    seconds_left: float = math.inf
    workers: int = 1
    share_memory: bool = True  # the workers are threads, so several can run one population
    seconds_spent: float = 0
    member_seconds: float = 0  # a worker's time for one member of a population; 0 if unknown

    @property
    def is_timed(self) -> bool:
        return self.seconds_left < math.inf

    def members(self, safety: float) -> float:
        """How many one worker can run in this share of the time that is left."""
        return safety * self.seconds_left / max(self.member_seconds, 1e-9)


@dataclass(frozen=True)
class Counters:
    """The work that a search has finished."""

    pieces: int = 0  # of any kind
    first_tours: int = 0
    populations: int = 0  # finals apart
    members: int = 0  # of those populations
    finals: int = 0
    generations: int = 0
    confirmations: int = 0  # populations that ended just as long as the incumbent
    passes: int = 0  # over all regions
    regions: int = 0  # of the pass that is under way
    latest_size: int = 0  # the members of the latest population or pass
    latest_tour_seconds: float = 0  # a worker's time for a first tour
    latest_member_seconds: float = 0  # and for the rest of a member's life

    def __add__(self, later: "Counters") -> "Counters":
        """The sums; of the latest values, the later one where it is known."""
        both = {name: (own, getattr(later, name)) for name, own in vars(self).items()}
        return Counters(
            **{name: (b or a) if "latest" in name else a + b for name, (a, b) in both.items()}
        )

    @property
    def member_seconds(self) -> float:
        return self.latest_tour_seconds + self.latest_member_seconds


class Order(NamedTuple):
    """A population that is to be run."""

    members: int
    threads: int = 1
    is_last: bool = False  # for its worker, so that the final should wait for it


class Restarts(NamedTuple):
    """Populations of moderate size, one after another.

    One twice as large finds the optimum no sooner than two and their final, and those two can have
    a worker each.
    """

    first: int
    promising: int  # the size from which a population is worth a worker of its own
    largest: int
    leap: float  # the growth up to the promising size
    halves: bool  # whether a lone population is better split, so that there is a final
    total: int  # the members of a search that is to end by itself,
    populations: int  # and into how many populations one worker would part them
    kept_share: float  # of the first tours, from one population to the next
    confirming: float  # after so many populations, one that confirms the incumbent ends the search
    params: Params

    def next(self, counters: Counters, under_way: int, budget: Budget) -> Order | None:
        """The next population, beside those `under_way` with so many members; None at the end."""
        if budget.is_timed:
            return self._within_limit(counters, budget)
        workers = budget.workers
        if budget.share_memory:
            workers = min(workers, self.populations)
        else:
            workers = min(workers, max(1, self.total // self.params.least_population))
        members = self.total // (workers * max(1, round(self.populations / workers)))
        if counters.confirmations or counters.members + under_way + members > self.total:
            return None
        return Order(members, budget.workers // workers if budget.share_memory else 1, True)

    def _within_limit(self, counters: Counters, budget: Budget) -> Order:
        p, latest = self.params, counters.latest_size
        size: float = self.first
        if latest:
            size = math.ceil(max(min(self.promising, latest * self.leap), latest * p.steady_growth))
        fitting = budget.members(p.safety) if latest else math.inf
        is_last = fitting < p.finish * min(size, self.largest)
        if is_last:
            is_alone = counters.populations == budget.workers == 1  # after a small trial
            size = fitting / (2 if self.halves and is_alone and fitting >= 2 * p.least_half else 1)
        sharing = budget.workers if budget.share_memory else 1
        populations = min(max(1, int(size * sharing) // self.promising), sharing)
        # Rather fewer populations at one time than ones too small to be worth a worker.
        populations = min(populations, max(1, self.largest // self.promising))
        threads = sharing // populations
        members = int(size * threads) if is_last else int(size)
        members = min(members, self.largest // (sharing // threads))
        return Order(max(p.least_population, members), threads, is_last)

    def fresh(self, members: int) -> int:
        """How many of a population's first tours the next one does not take over."""
        return members - int(self.kept_share * members)

    def patience(self, counters: Counters) -> float:
        return 1 + self.params.patience * counters.populations

    def final_patience(self, counters: Counters) -> float:
        return 1 + self.params.final_patience * max(0, counters.populations - 2)


class Pass(NamedTuple):
    """A pass over all the regions of a tour."""

    members: int  # of each region's population; 0 for a mere descent
    is_last: bool = False


class Layout(NamedTuple):
    """How a pass is shared out."""

    region: int  # the cities of a piece of work
    threads: int  # for each piece
    inner_region: int = 0  # if the pieces are blocks, the cities of the regions within them


class Passes(NamedTuple):
    """Passes with ever larger populations; without a time limit, up to `last` members."""

    cities: int
    last: int
    params: Params

    def next(self, counters: Counters, budget: Budget) -> Pass | None:
        """`budget.member_seconds` is the time of a whole pass, for each member."""
        p, latest = self.params, counters.latest_size
        if not counters.passes:
            return Pass(0)
        size = self._after(latest) if latest else p.least_population
        if not budget.is_timed:
            is_early = size * self._after(size) <= self.last**2  # the next is nearer to the last
            return None if latest >= self.last else Pass(size if is_early else self.last)
        fitting = budget.members(p.safety)
        is_last = fitting < size + self._after(size)
        size = max(p.least_population, int(fitting)) if is_last else size
        return Pass(min(size, p.largest_regional_population), is_last)

    def _after(self, size: int) -> int:
        """Populations that are small for the problem only bridge the time, so they grow faster."""
        p = self.params
        is_small = size * p.leap * p.leap_cities <= self.cities
        return size * p.leap if is_small else int(size * p.growth)

    def members_now(self, whole: Pass, share_left: float, budget: Budget) -> int:
        """For the next region: fewer than planned, if the regions so far have taken too long.

        In the last pass there may be more too, since time that is left over would gain little.
        """
        p = self.params
        if not (whole.members and budget.member_seconds):
            return whole.members
        most = whole.members * (p.last_growth if whole.is_last else 1)
        fitting = budget.members(p.safety) / max(share_left, 1e-9)
        return max(p.least_population, int(min(most, p.largest_regional_population, fitting)))

    def layout(self, whole: Pass, budget: Budget) -> Layout:
        p = self.params
        region = min(p.region_per_member * whole.members, p.largest_region) or p.descent_region
        apart = p.regions_apart * budget.workers
        if self.cities > p.most_regions * region and self.cities > 2 * apart * region:
            return Layout(self.cities // max(p.blocks, apart), 1, region)
        together = budget.share_memory and whole.members and self.cities < apart * region
        return Layout(region, budget.workers if together else 1)

    def share_done(self, counters: Counters) -> float:
        """Of a search that ends by itself; the passes' sizes grow about geometrically."""
        return min(1.0, counters.latest_size / self.last) / self.params.growth
