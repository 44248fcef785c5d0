"""The part of a plan that shapes the passes over a large problem's regions. It is pure too."""

from dataclasses import dataclass
from typing import NamedTuple

from pyipt._solve.budget import Budget, Counters


@dataclass(frozen=True)
class PassParams:
    least_population: int = 8  # fewer have too few edges between them
    safety: float = 0.9  # the share of the remaining time that the last pass is to take
    descent_region: int = 8000
    region_per_member: int = 500  # regions grow with the population, to reach ever wider changes
    largest_region: int = 20_000
    growth: float = 1.7  # of the populations from pass to pass; larger steps overshoot the time
    leap: int = 4  # the growth while a population has fewer members than one for so many cities,
    leap_cities: int = 80  # and so only bridges the time
    last_growth: int = 2  # at most, within the last pass; its plan can be that far out on clusters
    largest_regional_population: int = 512
    last_regional_population: int = 32  # without a time limit; and at most this work, about 20 s:
    last_regional_work: int = 3_000_000
    coarse_population: int = 128  # at most; with 50, the order of 300 clusters is mostly wrong
    regions_apart: int = 4  # for each thread to take its own; with fewer their results clash
    most_regions: int = 96  # putting one back takes time in proportion to the whole tour, so a
    blocks: int = 24  # tour of more is first cut into so many blocks; a pass then takes n log n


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
    params: PassParams

    @property
    def last(self) -> int:
        p = self.params
        affordable = p.least_population + p.last_regional_work // self.cities
        return min(p.last_regional_population, affordable)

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

    def on_level(self, whole: Pass, scale: float) -> Pass:
        """Edges that are `scale` times as long as the mean are worth so many times the work."""
        members = min(int(whole.members * scale), self.params.coarse_population)
        return whole._replace(members=max(whole.members, members))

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
