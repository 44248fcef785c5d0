"""The part of a plan that gives the next population's size, from the work done and the time left.

A population gives little before it has converged. So with a time limit, the one that would be the
last to finish is made as large as the time allows. Like the plan, these functions are pure.
The rounds of the search for neighbours among vectors are sized likewise.
"""

import math
from typing import NamedTuple

from pyipt._solve.budget import Budget, Counters
from pyipt._solve.params import CuttingParams, NeighbourParams, Params


class Rounds(NamedTuple):
    """Of the search for neighbours: a few with small leaves, and then ever larger ones."""

    size: int = 0
    budget: Budget = Budget()
    params: NeighbourParams = NeighbourParams()

    def next_leaf(self, leaf: int, rounds: int, missed: float, pair_seconds: float) -> int:
        """0 at the end. The last round had this `leaf`, and `missed` this share of the nearest."""
        p, budget = self.params, self.budget
        if rounds >= p.plain_rounds:
            if missed < p.settled or leaf >= self.size:
                return 0
            leaf = p.growth * leaf if p.growth**2 * leaf < self.size else self.size
        if not budget.is_timed:
            return leaf if leaf * self.size <= 2 * p.most_pairs else 0
        share = p.shares[0] + (p.shares[1] - p.shares[0]) * missed
        end = budget.seconds_spent + pair_seconds * (leaf / 2 + p.join_pairs)
        fits = end < share * (budget.seconds_spent + budget.seconds_left)
        return leaf if fits or not rounds else 0  # the lists of one tree are next to useless


class Turns(NamedTuple):
    """Of branch and cut. It earns its work by the first tours that the populations draw."""

    member: int = 0  # the work that each earns
    head_start: int = 0
    root: int = 0  # about that of the first programme, before which nothing comes of it
    reach: int = 0  # of the descents from its rounded solutions
    params: CuttingParams = CuttingParams()

    def allowance(
        self,
        tours: int,
        work: int,
        first: int,
        gap: float,
        rise: float,
        stalled: bool = False,
        tailed_off: bool = False,
    ) -> float:
        """The work that it may still do, after so much in all and on its `first` programme.

        Unless the `gap` between the incumbent and the programme's value is small, cuts have to show
        that they close it: after a trial, or once they have `tailed_off`, it is judged by the
        `rise` that they have brought.
        Populations that have `stalled` have no better use for the time, and need new guides.
        """
        p, due = self.params, float(self.head_start + self.member * tours)
        if not first:
            return due - work if due > self.root else 0
        # A head start alone is no more than a trial.
        if self.member and gap > p.small_gap and not stalled:
            trial = 0 if tailed_off else p.trial * first
            # The first half of a gap closes in a quarter of the work.
            due = min(due, max(trial, due * (rise / (rise + gap)) ** 2))
        return due - (work - first)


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
    halves: bool  # whether a lone population is better split, so that there is a final
    total: int  # the most members of a search that is to end by itself
    quiet: int  # it ends sooner, once so many have gained nothing
    revises: bool  # whether the incumbent is searched region by region now and then
    params: Params

    def next(
        self, counters: Counters, under_way: int, budget: Budget, drawn: int = 0
    ) -> Order | None:
        """The next population; None at the end.

        Others with so many members are `under_way`, and so many first tours are already `drawn`.
        """
        p, latest = self.params, counters.latest_size
        size: float = self.first
        if latest:
            size = math.ceil(max(self.promising, latest * p.steady_growth))
        if budget.is_timed:
            return self._within_limit(size, counters, budget, drawn)
        if counters.exhausted or self.has_stalled(counters, max(0, int(size) - drawn)):
            return None
        return self._within_total(size, counters.members + under_way, budget)

    def has_stalled(self, counters: Counters, coming: int = 0) -> bool:
        """Whether the first tours since the last gain are many, and outnumber those before it.

        They count for more if populations have come to the incumbent's length on their own. Those
        that are `coming` for the next population count too, lest they be drawn for nothing.
        """
        before, weight = counters.first_tours_at_gain, self.params.confirmation
        since = (counters.first_tours + coming - before) * (1 + weight * counters.confirmations)
        return counters.quiet_populations > 0 and since >= max(self.quiet, before)

    def wants_revision(self, counters: Counters, order: Order) -> bool:
        """Whether the populations have stopped gaining, or the time is too short for a good one."""
        is_rest = 2 * order.members < counters.latest_size
        return self.revises and (counters.quiet_populations > 0 or is_rest)

    def _within_total(self, size: float, used: int, budget: Budget) -> Order | None:
        """Threads share a population if there are too few for all. Machines cannot do that."""
        p, workers = self.params, budget.workers
        populations = max(1, round(self.total / self.promising))
        side_by_side = min(workers, populations) if budget.share_memory else workers
        least = max(int(p.least_share * self.total / populations), p.least_population)
        members, each = int(size), max(self.total // side_by_side, least)
        left = side_by_side * each - used
        if members >= self.promising and populations <= side_by_side:
            members = each
        members = min(members, each, left)
        # The small first populations must not cost a worker its only large one.
        if left < max(min(least, each // 2), p.least_population):
            return None
        threads = workers // side_by_side if budget.share_memory else 1
        return Order(members, threads, left < 2 * side_by_side * members)

    def _within_limit(self, size: float, counters: Counters, budget: Budget, drawn: int) -> Order:
        p, latest = self.params, counters.latest_size
        fitting = math.inf
        if latest:  # a member whose first tour is drawn takes only the rest of its time
            fitting = budget.members(p.safety)
            rest = max(counters.latest_member_seconds, 1e-9) / max(counters.member_seconds, 1e-9)
            # The margin is a share of all their time, or it would dwindle as the tours are drawn.
            fitting = min(fitting / rest, max(drawn, fitting + p.safety * drawn * (1 - rest)))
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

    def fresh(self, members: int, counters: Counters) -> int:
        """How many of a population's first tours the next one does not take over.

        Once the old ones have stopped bringing gains, it takes none.
        """
        return members - int(self.params.kept_share * members) * (not counters.quiet_populations)
