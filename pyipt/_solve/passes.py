"""The part of a plan that shapes the passes over a large problem's regions. It is pure too."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from pyipt._solve.budget import Budget, Counters


@dataclass(frozen=True)
class PassParams:
    region: int = 15_000  # cities; smaller ones have more border, and larger ones outgrow the cache
    least_region: int = 8000  # even if workers then go idle: smaller ones give longer tours
    overlap: float = 0.1  # of a region's width; without it, a pass leaves its borders as they were
    least_population: int = 8  # fewer have too few edges between them
    opening: int = 20  # members, at most, of the first pass, which gives the next one good borders
    growth: float = 1.5  # from pass to pass; with more, clusters get too few changes of borders
    ample: int = 3  # if the time holds fewer passes of a size, one large one gains more
    safety: float = 0.9  # the share of the remaining time that the last pass is to take
    largest_regional_population: int = 512
    last_regional_population: int = 24  # without a time limit; and at most this work, about 20 s:
    last_regional_work: int = 2_500_000
    coarse_population: int = 128  # at most; with 50, the order of 300 clusters is often wrong
    outline_population: int = 48  # at most; the order of clusters that it finds mostly stays
    outline_cost: float = 3  # a member for so many times the set-up's time: a twentieth of all
    regions_apart: int = 4  # for each thread to take its own; with fewer their results clash
    most_regions: int = 96  # more are grouped in blocks: putting one back rewrites the whole tour


class Pass(NamedTuple):
    """A pass over all the regions of a tour."""

    members: int  # of each region's population; 0 for a mere descent
    is_last: bool = False


class Layout(NamedTuple):
    """How a pass is shared out."""

    region: int  # the cities of a piece of work
    threads: int  # for each piece
    overlap: float  # of the regions; blocks have none
    inner_region: int = 0  # if the pieces are blocks, the cities of the regions within them


class Passes(NamedTuple):
    """A descent, then passes with ever larger populations; without a time limit, two at most."""

    cities: int
    params: PassParams

    def next(self, counters: Counters, budget: Budget) -> Pass | None:
        """`budget.member_seconds` is the time of a whole pass, for each member."""
        p, latest = self.params, counters.latest_size
        if not counters.passes:
            return Pass(0)
        if not budget.is_timed:
            affordable = p.least_population + p.last_regional_work // self.cities
            last = min(p.last_regional_population, affordable)
            has_borders = not self.layout(Pass(last), budget).overlap  # which a second pass mends
            if not latest and (has_borders or last >= p.ample * p.least_population):
                return Pass(p.least_population)
            return Pass(last) if latest < last else None
        fitting = budget.members(p.safety)
        size = max(p.opening, p.growth * latest)
        if not latest:
            size = max(p.least_population, min(size, fitting // (p.ample + 1)))
        if fitting >= p.ample * size:
            return Pass(self._bounded(size))
        return Pass(self._bounded(fitting), is_last=True)

    def outline_members(self, budget: Budget) -> int:
        """0 if the time is too short to put off the descent for an outline."""
        p = self.params
        if not budget.is_timed:
            return p.opening
        affordable = budget.seconds_left / max(p.outline_cost * budget.seconds_spent, 1e-9)
        return int(min(affordable, p.outline_population)) if affordable >= p.least_population else 0

    def members_now(self, whole: Pass, share_left: float, budget: Budget) -> int:
        """For the next region: fewer than planned, if the regions so far have taken too long.

        In the last pass there may be more too, since time that is left over would gain little.
        """
        if not (whole.members and budget.member_seconds):
            return whole.members
        fitting = budget.members(self.params.safety) / max(share_left, 1e-9)
        return self._bounded(fitting if whole.is_last else min(fitting, whole.members))

    def _bounded(self, members: float) -> int:
        p = self.params
        return int(min(max(members, p.least_population), p.largest_regional_population))

    def on_level(self, whole: Pass, scale: float) -> Pass:
        """Edges that are `scale` times as long as the mean are worth so many times the work."""
        members = min(int(whole.members * scale), self.params.coarse_population)
        return whole._replace(members=max(whole.members, members))

    def layout(self, whole: Pass, budget: Budget) -> Layout:
        p = self.params
        overlap = p.overlap if whole.members else 0
        apart = p.regions_apart * budget.workers
        if self.cities > max(p.most_regions, 2 * apart) * p.region:
            blocks = max(math.isqrt(self.cities // p.region), apart)
            return Layout(self.cities // blocks, 1, overlap, p.region)
        if budget.workers == 1 or self.cities > 2 * apart * p.region:
            return Layout(p.region, 1, overlap)
        if budget.share_memory and whole.members and self.cities < apart * p.region:
            return Layout(p.region, budget.workers, overlap)
        # Regions in hand are then often neighbours, and with an overlap their results would clash.
        return Layout(min(max(self.cities // (2 * budget.workers), p.least_region), p.region), 1, 0)
