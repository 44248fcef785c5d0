"""The search on a whole problem: one population after another, and finals between their best.

The populations know nothing of each other, so each winner is wrong in a few places, and they are
seldom the same. The winners therefore form a population of their own, a final. Runners-up join
them, since they hold the near alternatives that make one winner's parts fit another's.
"""

import math
from dataclasses import replace

import numpy as np

from pyipt._kernels import solve as kernels
from pyipt._kernels.control import State
from pyipt._kernels.costs import Costs, Lists
from pyipt._kernels.cutting import BranchAndCut
from pyipt._solve.branching import Branching
from pyipt._solve.budget import Counters
from pyipt._solve.cutting import Cutting
from pyipt._solve.features import features_of
from pyipt._solve.params import Params
from pyipt._solve.plan import plan
from pyipt._solve.population import Drawing, Polish, Population, descend
from pyipt._solve.regions import Block
from pyipt._solve.schedules import Order
from pyipt._solve.search import Means, Search, Start
from pyipt._solve.state import SearchState
from pyipt._solve.work import Work

_RUNNERS_UP = 0.7  # the share of a population that enters a final; with few, that gains far less
_MOST_RUNNERS_UP = 100  # a final has twice as many, and the memory for them


class RestartSearch(Search):
    def __init__(self, costs: Costs, means: Means, params: Params, start: Start) -> None:
        """Begins with a descent from each given tour and, unless resumed, from a greedy one."""
        starts, saved, rng = start
        features, context = features_of(costs), means.context
        self._plan = plan(features, means.budget(), params)
        how = self._plan.first_tours
        first = saved.incumbent if saved else kernels.greedy(costs, 0, rng, costs.guide)
        super().__init__(costs, SearchState(first), means, rng)
        self._is_closing = False  # a worker has finished its last population
        self._params, self._revised = params, 0  # the finals before the latest revision
        self._polish: Polish | None = None  # which is to run beside the latest final
        self._guide: Lists | None = None  # from the latest turn of branch and cut
        # The caller's tours come first, so that they win ties.
        self._take_starts([descend(costs, state, how) for state in starts])
        if saved:
            self._unite(saved)
        self.hear(self.state.incumbent)
        if how.early_reach and not saved:
            self._unite(SearchState(first := kernels.alternate(costs, first, how.early_reach)))
        needs_assignment = how.branches or (how.patches and not saved)
        assignment = kernels.Assignment(costs) if needs_assignment else None
        self._branching = Branching(assignment, how.reach) if assignment and how.branches else None
        self._cutting = BranchAndCut(rng.child()) if self._plan.turns.head_start else None
        if saved:
            return
        if assignment:
            self.hear(assignment.patched)
            self._unite(SearchState(descend(costs, assignment.patched, how)))
        began = context.seconds
        self._unite(SearchState(descend(costs, first, how)))
        self._plan = plan(features, means.budget(context.seconds - began), params)

    def _take_starts(self, minima: list[State]) -> None:
        """Several tours of the caller's count as a population that has been run."""
        for state in minima:
            self._unite(SearchState(state))
        if len(minima) > 1:
            ranked = sorted(minima, key=lambda state: state.energy)[:_MOST_RUNNERS_UP]
            tours = np.array([state.values for state in ranked])
            self._unite(SearchState(self.state.incumbent, runners_up=(tours,)))

    def next_work(self) -> Work | None:
        state, schedule = self.state, self._plan.restarts
        free = self.means.workers - sum(job.work.threads for job in self.jobs)
        if free <= 0:
            return None
        if polish := self._polish:
            self._polish = None
            return polish
        if state.unfinished:
            self.state = replace(state, unfinished=state.unfinished[1:])
            return self._resumed(state.unfinished[0], free // len(state.unfinished))
        running = [job.work for job in self.jobs if isinstance(job.work, Population)]
        awaits_last = any(population.is_last for population in running)
        budget = self.means.budget(state.counters.member_seconds)
        if len(state.runners_up) > 1 and not awaits_last:
            is_alone = budget.share_memory and (self._is_closing or not budget.is_timed)
            return self._final(free if is_alone else 1)
        under_way = sum(len(each.tours) for each in running if not each.is_final)
        drawn = sum(map(len, state.first_tours))
        order = schedule.next(state.counters, under_way, budget, drawn)
        if order is None:
            return self._last_turn_of_cutting()
        if self._is_closing and budget.is_timed and running:
            return None
        order = order._replace(members=min(order.members, kernels.MOST_MEMBERS))
        if self._revised < state.counters.finals and schedule.wants_revision(state.counters, order):
            return self._revision()
        lacking = order.members - drawn
        if turn := self._turn_of_cutting(state.counters.first_tours + max(lacking, 0)):
            return turn
        if lacking <= 0:
            return self._population(order) if order.threads <= free else None
        return self._drawing(order, lacking, self.means.workers - sum(p.threads for p in running))

    def _drawing(self, order: Order, lacking: int, workers: int) -> Drawing | None:
        """A share of the first tours that so many `workers` need for their next populations."""
        fresh = self._plan.restarts.fresh(order.members, self.state.counters)
        lacking += (max(1, workers // order.threads) - 1) * fresh
        drawing = sum(job.work.count for job in self.jobs if isinstance(job.work, Drawing))
        if drawing >= lacking:
            return None
        branching = None if drawing else self._branching
        if branching and (tour := branching.advance(order.members, self.state.incumbent)):
            self._unite(SearchState(tour))
        count = min(math.ceil(lacking / workers), lacking - drawing)
        if order.is_last and not self._in_order:  # if they prove dearer, fewer are then ordered
            count = min(count, max(count // 2, self._plan.restarts.first))
        how = self._plan.first_tours
        if self.state.counters.quiet_populations:  # tours like the last would end as those did
            how = how.widened()
        return Drawing(count, how, self.state.incumbent, self.rng.child(), self._guide)

    def _turn_of_cutting(self, tours: int) -> Cutting | None:
        """Branch and cut gets what so many first tours earn it, before the last are drawn."""
        if not self._cutting or any(isinstance(job.work, Cutting) for job in self.jobs):
            return None
        stalled = self._plan.restarts.has_stalled(self.state.counters)
        turn = Cutting(self._cutting, self.state.incumbent, self._plan.turns, tours, stalled)
        return turn if turn.is_due else None

    def _last_turn_of_cutting(self) -> Cutting | None:
        """Populations that agree end the search early, but not a tree that is about to end."""
        search, schedule = self._cutting, self._plan.restarts
        if not (search and search.first_work) or self.jobs:
            return None
        is_near = search.gap(self.state.incumbent) <= self._params.cutting.small_gap
        return self._turn_of_cutting(min(schedule.quiet, schedule.total)) if is_near else None

    def _revision(self) -> Block:
        """A population for each small region of the incumbent, with the rest of that left as it is.

        Some gains fit only into the incumbent's own way of linking the surroundings. Few members
        of a whole population have that, but here all do.
        """
        p, self._revised = self._params, self.state.counters.finals
        members = int(p.promising * math.sqrt(p.revised_cities))
        own = replace(self.costs, candidates=None), self.state.incumbent, members, p
        return Block(0, *own, self.rng.child(), inner=p.revised_cities, overlap=p.passes.overlap)

    def _population(self, order: Order) -> Population:
        state, schedule = self.state, self._plan.restarts
        drawn = np.vstack(state.first_tours)
        kept = drawn[schedule.fresh(order.members, state.counters) :]
        self.state = replace(state, first_tours=(kept,))
        tours = drawn[: order.members].copy()
        start = tours, self._plan.restart, state.incumbent, self.rng.child()
        return Population(*start, is_last=order.is_last, threads=order.threads)

    def _final(self, threads: int) -> Population:
        """However many groups of runners-up there are, together they count as two."""
        state = self.state
        self.state, self._is_closing = replace(state, runners_up=()), False
        each = max(1, 2 * max(map(len, state.runners_up)) // len(state.runners_up))
        winners = [tour.values for tour in (state.incumbent, *state.winners)]
        tours = np.vstack([*winners, *(group[:each] for group in state.runners_up)])
        start = tours[: kernels.MOST_MEMBERS], self._plan.final, state.incumbent, self.rng.child()
        if self._plan.late_polish:
            self._polish = Polish(state.incumbent, self._plan.late_polish * len(tours))
        return Population(*start, threads=threads)

    def _resumed(self, population: Population, workers: int) -> Population:
        threads = max(1, workers) if self.means.executor is None else 1
        evolution = self._plan.final if population.is_final else self._plan.restart
        own = {"evolution": evolution, "rng": self.rng.child(), "threads": threads}
        return replace(population.detached(), is_last=self._in_order, **own)  # type: ignore[arg-type]

    def take(self, work: Work) -> None:
        incumbent, schedule = self.state.incumbent, self._plan.restarts
        if isinstance(work, Drawing):
            seconds = work.seconds / work.count
            counters = Counters(pieces=1, first_tours=work.count, latest_tour_seconds=seconds)
            self._unite(SearchState(incumbent, first_tours=tuple(work.tours), counters=counters))
            return
        if isinstance(work, Cutting):
            self._cutting, self._guide = work.search, work.search.guide
            counters = Counters(pieces=1, exhausted=int(work.search.is_exhausted))
            return self._unite(SearchState(work.tour, counters=counters))
        if isinstance(work, Block):
            return self._unite(SearchState(work.best, counters=Counters(pieces=1)))
        if isinstance(work, Polish):
            return self._unite(SearchState(work.tour, counters=Counters(pieces=1)))
        assert isinstance(work, Population) and work.winner is not None
        size, counters = len(work.tours), Counters(pieces=1, generations=work.generations)
        if work.is_final:
            counters += Counters(finals=1)
            count = (size - 1 - len(self.state.winners)) // 2
            best = work.tours[: max(1, count)].copy()
            self._unite(SearchState(work.winner, runners_up=(best,), counters=counters))
        else:
            self._is_closing |= work.is_last
            counters += Counters(populations=1, members=size, quiet_populations=1)
            counters += Counters(confirmations=int(work.winner.energy == incumbent.energy))
            counters += Counters(latest_size=size, latest_member_seconds=work.seconds / size)
            best = work.tours[: min(math.ceil(_RUNNERS_UP * size), _MOST_RUNNERS_UP)].copy()
            self._unite(SearchState(work.winner, (work.winner,), (best,), counters=counters))
        counters = self.state.counters
        if self.state.incumbent.energy < incumbent.energy:
            self.state = replace(self.state, counters=counters.after_gain())
        if self._in_order:
            self.means.context.done = min(1.0, counters.members / schedule.total)

    def _unite(self, other: SearchState) -> None:
        self.state = self.state.united(other, self.costs, self.rng)
        self.means.context.report(self.state.incumbent)

    def hear(self, news: State) -> None:
        self.means.context.report(news)

    def salvage(self) -> None:
        tours = [self.state.incumbent, *(tour for job in self.jobs for tour in job.news)]
        self.means.context.report(min(tours, key=lambda tour: tour.energy))

    def with_unfinished(self, pieces: list[Work]) -> SearchState:
        populations = tuple(work for work in pieces if isinstance(work, Population))
        drawn = tuple(tours for work in pieces if isinstance(work, Drawing) for tours in work.tours)
        own = SearchState(self.state.incumbent, first_tours=drawn, unfinished=populations)
        return self.state.united(own, self.costs, self.rng)
