"""The part of a plan that gives the next population's size, from the work done and the time left.

A population gives little before it has converged. So with a time limit, the one that would be the
last to finish is made as large as the time allows. Like the plan, these functions are pure.
"""

import math
from typing import NamedTuple

from pyipt._solve.budget import Budget, Counters
from pyipt._solve.params import Params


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
        workers = min(budget.workers, self.populations) if budget.share_memory else budget.workers
        members = self.total // (workers * max(1, round(self.populations / workers)))
        # Machines cannot share a population, so with many of them the total grows instead.
        least = int(self.params.least_share * self.total / self.populations)
        members = max(members, least, self.params.least_population)
        total = max(self.total, workers * members)
        if counters.confirmations or counters.members + under_way + members > total:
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
