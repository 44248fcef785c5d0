"""Branch and cut as a piece of work, which takes turns with the populations."""

import copy
from dataclasses import dataclass

from pyipt._kernels.control import State
from pyipt._kernels.costs import Costs
from pyipt._kernels.cutting import BranchAndCut
from pyipt._solve.schedules import Turns
from pyipt._solve.work import Tools, Work

# Each step builds the programme anew, so steps grow with the work, from about 3 ms to 0.3 s.
_STEP_WORK, _STEP_SHARE = (2_000_000, 200_000_000), 0.4
_WORTH_A_TURN = 0.2  # of the work so far
_WORK_PER_EFFORT = 20


@dataclass(eq=False)
class Cutting(Work):
    """One turn. The `search` goes on from the last, with what so many first `tours` have earned."""

    search: BranchAndCut
    tour: State
    turns: Turns
    tours: int
    stalled: bool = False  # the populations have stopped gaining

    @property
    def _allowance(self) -> float:
        own = self.search
        if own.is_over:
            return 0
        progress = own.work, own.first_work, own.gap(self.tour), own.rise
        return self.turns.allowance(self.tours, *progress, self.stalled, own.has_tailed_off)

    @property
    def is_due(self) -> bool:
        return self._allowance > _WORTH_A_TURN * self.search.work

    def step(self, costs: Costs, tools: Tools) -> int:
        search, before = self.search, self.search.work
        work = min(max(_STEP_SHARE * before, _STEP_WORK[0]), _STEP_WORK[1], self._allowance)
        tour = search.advance(costs, self.tour, self.turns.reach, int(work) + 1)
        if tour.energy < self.tour.energy:
            self.tour = self.news = tour
        self.done = self._allowance <= _WORTH_A_TURN / 2 * search.work
        return (search.work - before) // _WORK_PER_EFFORT

    def detached(self) -> "Cutting":
        return copy.deepcopy(self)
