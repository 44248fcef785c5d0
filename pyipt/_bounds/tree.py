"""Branch and cut: subproblems are parted until the bound of each reaches the cutoff."""

import heapq
import math
from itertools import count
from typing import NamedTuple

from pyipt._bounds import branching, settings
from pyipt._bounds.evidence import Branch
from pyipt._bounds.goal import Goal
from pyipt._bounds.model import Model
from pyipt._bounds.programme import Columns, Side, Snapshot
from pyipt._bounds.relaxation import Relaxation
from pyipt._kernels.bounds import Cut, Edges
from pyipt._kernels.control import Stream


class _Subproblem(NamedTuple):
    """The tours of `parent` that are on one side of a border. Subproblems sort by their bounds."""

    bound: float
    estimate: float
    number: int
    parent: Snapshot
    spare: Columns | None
    border: Cut
    side: Side
    record: Branch
    memory: int


class Tree:
    """The subproblem with the least bound comes next, since that raises the overall bound soonest.

    The search dives instead, to the children of the latest subproblem, while it has no tour and
    while the waiting ones take too much memory. Only one more then waits for each level of depth.
    """

    def __init__(self, model: Model, goal: Goal, edges: Edges, rng: Stream) -> None:
        self._model, self._goal = model, goal
        self._relaxation = Relaxation(model, goal, edges, rng, lambda bound, _: self._report(bound))
        # Unless the root is kept, the records of subproblems are freed once those are done.
        self._root = self._relaxation.record if goal.record else None
        self._waiting: list[_Subproblem] = []  # a heap
        self._diving: list[_Subproblem] = []  # a stack
        self._memory = 0
        self._numbers = count()
        self._abandoned = math.inf  # the least bound of the subproblems that could not be parted

    def search(self) -> None:
        relaxation = self._relaxation
        relaxation.add_subtour_cuts()
        relaxation.add_all_cuts(settings.ROOT_TAIL, settings.ROOT_STEPS)
        self._part()
        while self._waiting or self._diving:
            sub = self._diving.pop() if self._diving else heapq.heappop(self._waiting)
            self._memory -= sub.memory
            if sub.bound < self._goal.cutoff:
                relaxation.load(sub.parent, sub.spare, sub.bound, sub.record)
                relaxation.lp.add_rows([sub.border], [sub.side])
                relaxation.add_all_cuts(settings.NODE_TAIL)
                self._part()
        self._report(math.inf)

    def _report(self, current: float) -> None:
        """Report the overall bound, given that of the subproblem at hand."""
        others = [sub.bound for sub in (*self._waiting[:1], *self._diving)]
        bound = min(self._goal.cutoff, self._abandoned, current, *others)
        self._goal.report(int(bound), self._root)

    def _part(self) -> None:
        """Put two subproblems in the place of the one at hand, unless it is closed."""
        relaxation = self._relaxation
        lp, bound, support = relaxation.lp, relaxation.bound, relaxation.support
        if relaxation.is_closed:
            return
        parent, spare = lp.snapshot(), relaxation.spare
        choice = support and branching.choose(self._model.costs, lp, support, self._goal.cutoff)
        if choice is None:
            if support is not None:
                relaxation.close_on_tour()
            self._abandoned = min(self._abandoned, relaxation.bound)
            return
        border, estimates = choice
        memory = parent.memory + (0 if spare is None else spare.memory)
        dive = self._memory > settings.WAITING_BYTES or not self._goal.has_tour
        children = zip(estimates, branching.SIDES, relaxation.record.split(border), strict=True)
        for estimate, side, record in sorted(children, reverse=True):
            sub = _Subproblem(
                bound, estimate, next(self._numbers), parent, spare, border, side, record, memory
            )
            self._memory += memory
            if dive:
                self._diving.append(sub)
            else:
                heapq.heappush(self._waiting, sub)
