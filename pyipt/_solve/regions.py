"""The search on a large problem, region by region, so that the work stays within the cache."""

import copy
from dataclasses import dataclass, replace
from functools import reduce
from itertools import count

import numpy as np

from pyipt._kernels import solve as kernels
from pyipt._kernels.control import State, Stream
from pyipt._kernels.costs import Costs
from pyipt._solve.budget import Budget, Counters
from pyipt._solve.candidates import with_candidates
from pyipt._solve.features import features_of
from pyipt._solve.levels import levels
from pyipt._solve.outline import reordered
from pyipt._solve.params import Params
from pyipt._solve.plan import plan
from pyipt._solve.population import Drawing, Population, descend
from pyipt._solve.search import Means, Search, Start
from pyipt._solve.state import SearchState
from pyipt._solve.sweep import Sweep, partition
from pyipt._solve.work import Tools, Work, advance
from pyipt.arrays import Tour

_REPORTS = 16  # in each pass; a report takes time in proportion to the whole tour
_FIRST_PASS_STREAM = 2**40  # the streams below it are those of the searches themselves

# A region has no final, so its one population has to cool to a good end.
_FIRST_TEMPERATURE = 0.3  # a start at 1 only takes longer; one at 0.1 gives longer tours
_PATIENCE = 1 / 6  # for each member: a large population needs more generations to mix
_CALMEST = 0.98  # the slowest cooling; it then takes most of a region's time


@dataclass(eq=False)
class Region(Work):
    """A population of so many `members`, or a mere descent, on a part of the tour.

    Attributes:
        number: By which the search knows it again.
        costs: Those of the part, without lists.
        best: Its best tour so far.
    """

    number: int
    costs: Costs
    best: State
    members: int
    params: Params
    rng: Stream
    _stage: Drawing | Population | None = None
    _listed: Costs | None = None

    def detached(self) -> "Region":
        stage = self._stage and self._stage.detached()
        return replace(self, rng=copy.deepcopy(self.rng), _stage=stage, _listed=None)

    def step(self, costs: Costs, tools: Tools) -> int:
        own_plan = plan(features_of(self.costs), Budget(), self.params)
        if own_plan.method == "exact":
            self.best, self.done = kernels.exact(self.costs), True
            return self.costs.size
        if self._listed is None:
            unlisted = replace(self.costs, halt=costs.halt)
            self._listed = with_candidates(unlisted, lambda _: own_plan.set_up).costs
        own, first_tours = self._listed, own_plan.first_tours
        if not self.members:
            self.best = descend(own, self.best, first_tours)
            costs.halt.check()
            self.done = True
            return own.size
        stage = self._stage = self._stage or Drawing(self.members, first_tours, self.best, self.rng)
        try:
            effort = stage.step(own, tools)
        finally:
            self.best, stage.news = stage.news or self.best, None
        if stage.done and isinstance(stage, Drawing):
            evolution = own_plan.regional._replace(temperature=_FIRST_TEMPERATURE)
            start = stage.drawn(), evolution, self.best, self.rng.child()
            self._stage = Population(*start, self.members * _PATIENCE, calmest=_CALMEST)
        elif stage.done:
            self.done, self._stage, self._listed = True, None, None
        return effort


@dataclass(eq=False)
class Block(Region):
    """A part so large that it has a pass of its own, over regions of about `inner` cities."""

    inner: int = 0
    overlap: float = 0
    _waiting: list[Tour] | None = None

    def step(self, costs: Costs, tools: Tools) -> int:
        """One region."""
        if self._waiting is None:
            self._waiting = partition(self.costs, self.inner, 1, self.rng, overlap=self.overlap)
        tour, effort = kernels.LargeTour(self.costs, self.best), 0
        part = tour.cut_out(self._waiting[0])
        region = Region(0, part.costs, part.state, self.members, self.params, self.rng.child())
        try:
            while not region.done:
                costs.halt.check()
                effort += region.step(costs, tools)
        finally:
            tour.put_back(part, region.best)
            self.best = tour.state()
            self.news = self.best if region.best is not part.state else self.news
        self._waiting = self._waiting[1:]
        self.done = not self._waiting
        return effort


class RegionSearch(Search):
    """Pass after pass, each with new borders and larger populations.

    Workers get regions that lie far apart. A checkpoint holds the regions that are finished.
    """

    keeps_unfinished = False

    def __init__(self, costs: Costs, means: Means, params: Params, start: Start) -> None:
        state = _first_state(costs, means, params, start)
        super().__init__(costs, state, means, start.rng)
        means.context.report(state.incumbent)
        self._params = params
        self._passes = plan(features_of(costs), means.budget(), params).passes
        self._numbers = count()
        self._cut: dict[int, tuple[Tour, kernels.Part]] = {}  # of each piece, by its number
        self._sweep = Sweep(costs, state.incumbent, [])
        self._begin_pass()

    def _begin_pass(self) -> None:
        """Or take it up again, at its finest level if some regions of that are finished."""
        counters, context = self.state.counters, self.means.context
        self._pass = self._passes.next(counters, self.means.budget(counters.member_seconds))
        self._began = context.seconds
        self._members = self._seconds = 0.0  # the finest level's work, as if on the whole tour
        self._unreported = 0
        if self._pass is not None:
            self._levels = levels(self.costs, self.state.incumbent)[-1 if counters.regions else 0 :]
            self._begin_level()

    def _begin_level(self) -> None:
        """The borders depend on the number of the pass, so a resumed one knows its regions."""
        assert self._pass is not None
        level, counters = self._levels.pop(0), self.state.counters
        self._planned = self._passes.on_level(self._pass, level.scale)
        passes = self._passes._replace(cities=len(level.cities))
        layout = self._layout = passes.layout(self._planned, self.means.budget())
        side_by_side = self.means.workers // layout.threads
        # In order, a worker that is done early needs another region to go on with.
        self._in_hand = 2 * side_by_side - 1 if self._in_order else side_by_side
        borders = self.means.context.stream(_FIRST_PASS_STREAM + counters.passes)
        overlap = 0 if layout.inner_region else layout.overlap
        shape = layout.region, 2 * side_by_side, borders
        regions = partition(self.costs, *shape, level.cities, overlap)
        self._cities = sum(map(len, regions))
        self._busy = min(side_by_side, len(regions)) * layout.threads
        self._sweep.waiting.extend(regions[min(counters.regions, len(regions) - 1) :])
        self._cities_left = sum(map(len, self._sweep.waiting))

    def next_work(self) -> Work | None:
        if not self._sweep.waiting or len(self.jobs) >= self._in_hand:
            return None
        budget = self.means.budget(self._members and self._seconds / self._busy / self._members)
        share_left = self._cities_left / self._cities
        members = self._passes.members_now(self._planned, share_left, budget)
        number, layout = next(self._numbers), self._layout
        # A margin would bring short edges into a coarse level, and so make its population too cold.
        _, part = self._cut[number] = self._sweep.cut_out(margin=0 if self._levels else 1)
        piece = number, part.costs, part.state, members, self._params, self.rng.child()
        if layout.inner_region:
            return Block(*piece, inner=layout.inner_region, overlap=layout.overlap)
        return Region(*piece, threads=layout.threads)

    def take(self, work: Work) -> None:
        assert isinstance(work, Region)
        region, part = self._cut.pop(work.number)
        if not self._sweep.put_back(region, part, work.best, self.rng):
            return
        is_finest = not self._levels
        done = Counters(pieces=1, regions=int(is_finest))
        self.state = replace(self.state, counters=self.state.counters + done)
        self._cities_left -= len(region)
        if not is_finest:
            if not self._cities_left:
                self._report()
                self._begin_level()
            return
        if self._in_order and work.members:  # the descent before it hardly counts
            self.means.context.done = 1 - self._cities_left / self._cities
        self._unreported += len(region)
        self._seconds += work.seconds
        members = work.members or 1  # a descent takes about as long as a member
        self._members += members * len(region) / self._cities
        if not self._cities_left:
            self._end_pass()
        elif self._unreported * _REPORTS > self.costs.size:
            self._report()

    def _end_pass(self) -> None:
        assert self._pass is not None
        seconds = (self.means.context.seconds - self._began) / self._members
        ended = Counters(passes=1, latest_size=self._pass.members, latest_member_seconds=seconds)
        self.state = replace(self.state, counters=replace(self.state.counters, regions=0) + ended)
        self._report()
        self._begin_pass()

    def _report(self) -> None:
        self._unreported, self.state = 0, self.with_unfinished([])
        self.means.context.report(self.state.incumbent)

    def hear(self, news: State) -> None:
        """A region has no news for the whole tour."""

    def salvage(self) -> None:
        for job in self.jobs:
            assert isinstance(job.work, Region)
            self._sweep.tour.put_back(self._cut[job.work.number][1], job.work.best)
        self._report()

    def with_unfinished(self, pieces: list[Work]) -> SearchState:
        return replace(self.state, incumbent=self._sweep.tour.state())


def _first_state(costs: Costs, means: Means, params: Params, start: Start) -> SearchState:
    """What is known, unless a rough tour is shorter: the caller's tours may be anything."""
    starts, saved, rng = start
    listed = costs.with_lists(kernels.GREEDY_RANKS)
    known = [SearchState(state) for state in starts] + ([saved] if saved else [])
    choice = [reduce(lambda own, other: own.united(other, listed, rng), known)] if known else []
    if saved:
        return choice[0]
    choice.append(greedy := SearchState(kernels.greedy(listed, 0, rng)))
    if not costs.penalty:
        # Where rounding makes most edges equal, greedy has nothing to go by, and the curve wins.
        choice.append(SearchState(costs.state(np.arange(costs.size))))
    best = min(choice, key=lambda state: state.incumbent.energy)
    means.context.report(best.incumbent)
    budget = means.budget()
    members = plan(features_of(costs), budget, params).passes.outline_members(budget)
    if best is not greedy or not members:
        return best

    def solved(points: Costs) -> State:
        rough = kernels.greedy(points.with_lists(kernels.GREEDY_RANKS), 0, rng)
        region = Region(0, points, rough, members, params, rng.child())
        advance(points, region, means.seconds_left, lambda _: False)
        points.halt.check()
        return region.best

    return SearchState(reordered(costs, best.incumbent, solved))
