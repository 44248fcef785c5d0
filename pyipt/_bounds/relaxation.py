"""The bound of one subproblem: a linear programme, tightened by cuts and priced over all edges."""

import math
from collections.abc import Callable
from itertools import count
from typing import NamedTuple

import numpy as np

from pyipt import _kernels
from pyipt._bounds import settings
from pyipt._bounds.columns import Supply, first_columns
from pyipt._bounds.dual_bound import DualBound, dual_bound
from pyipt._bounds.evidence import Branch
from pyipt._bounds.goal import Goal
from pyipt._bounds.initial_cuts import initial_cuts
from pyipt._bounds.model import Model
from pyipt._bounds.programme import Columns, Outcome, Programme, Side, Snapshot
from pyipt._bounds.separation import Separator
from pyipt._kernels import bounds as kernels
from pyipt._kernels.bounds import Cut, Edges, Floats, Support
from pyipt._kernels.control import Stream
from pyipt.arrays import Tour

_MARGIN = 0.99  # lengths are whole, so an objective within 1 of the cutoff is as good as that


Report = Callable[[int, Branch], None]


class _Round(NamedTuple):
    gain: float
    steps: int


class Relaxation:
    """At first the subproblem is the whole problem, and the columns are `edges` and a tour.

    Attributes:
        bound: No tour of the subproblem is shorter than both this and the cutoff. `report` gets
            the lesser of the two, and the record, whenever it has risen.
        support: The programme's optimal solution; None if HiGHS has not reached one.
        record: The dual values on which the bound rests.
    """

    def __init__(self, model: Model, goal: Goal, edges: Edges, rng: Stream, report: Report) -> None:
        self._model, self._goal, self._report = model, goal, report
        self._separator = Separator(rng, model.costs.halt)
        self._supply = Supply(model.costs)
        self._noted_steps = 0
        self.lp = Programme(model.size, _unit(model, goal), model.costs.halt)
        edges = np.concatenate([model.edges(goal.cycle), edges])
        self.load(Snapshot(first_columns(model.costs, edges, goal.cutoff)), None, 0, Branch())
        self.lp.add_rows(initial_cuts(model.costs, self.lp.columns.ends, self.lp.room))

    def load(self, snapshot: Snapshot, spare: Columns | None, bound: float, record: Branch) -> None:
        """Turn to another subproblem."""
        self.lp.load(snapshot)
        self._supply.spare, self.bound, self.record = spare, bound, record
        self.support: Support | None = None

    @property
    def spare(self) -> Columns | None:
        return self._supply.spare

    @property
    def is_closed(self) -> bool:
        return self.bound >= self._goal.cutoff

    def add_subtour_cuts(self, precision: float = 0) -> None:
        """Reach Held and Karp's bound, or end once it moves by less than this share."""
        if len(self.lp.cuts) > settings.LINE_SHARE * self.lp.size:
            self._price(self.lp.loose_duals())  # along a line, pricing takes very many rounds
        self._tighten(lambda support, rounds: [], eliminate=False, precision=precision)

    def add_all_cuts(self, tail: float, span: int = 0) -> None:
        """Go on until the last rounds, of at least `span` steps, close under `tail` of the gap."""

        def separate(support: Support, rounds: list[_Round]) -> list[Cut]:
            enough = tail * (self._goal.cutoff - self.lp.objective)
            return self._separator.violated(support) if _recent_gain(rounds, span) >= enough else []

        self._tighten(separate, eliminate=True)

    def close_on_tour(self) -> None:
        """Raise the bound to the length of the only tour that the programme allows.

        Each of its edges is taken, or has a row which says that the border of its ends is crossed
        twice. Such a row is -2 times the edge, so minus half the edge's cost is its dual value.
        """
        assert self.support is not None
        lp, ends = self.lp, self.support.ends[self.support.x > 0.5]
        rows = {cut: row for row, cut in enumerate(lp.cuts) if lp.sides[row] is Side.TWICE}
        values = np.zeros(lp.size + len(lp.cuts))
        for pair, cost in zip(
            ends.tolist(), kernels.edge_costs(self._model.costs, ends), strict=True
        ):
            if (row := rows.get(kernels.border_of_pair(pair))) is not None:
                values[lp.size + row] = -cost / 2
        self._price(values)

    def _tighten(
        self,
        separate: Callable[[Support, list[_Round]], list[Cut]],
        eliminate: bool,
        precision: float = 0,
    ) -> None:
        """Add cuts and columns in rounds, until there are none or the subproblem is closed."""
        lp, before, steps = self.lp, None, 0
        rounds: list[_Round] = []  # those that added nothing but cuts
        for number in count():
            if (support := self._solve()) is None:
                return
            if before is not None:
                rounds.append(_Round(lp.objective - before, lp.steps - steps))
            cuts = kernels.subtour_cuts(support, lp.halt)
            if not cuts and support.is_whole:
                self._goal.take(self._model.cycle_of(_follow(support)))
            else:
                cuts += separate(support, rounds)
            known, earlier = set(lp.cuts), self.bound
            cuts = [cut for cut in dict.fromkeys(cuts) if cut not in known]
            proof = (
                self._price(lp.duals()) if not cuts or number % settings.PRICE_EVERY == 0 else None
            )
            if self.is_closed or (proof and abs(lp.objective - earlier) < precision * earlier):
                return
            self._separator.retire(lp.drop_idle_rows(settings.IDLE_ROUNDS))
            cutoff, record = self._goal.cutoff, self.record if eliminate else None
            grown = proof is not None and self._supply.update(lp, proof, cutoff, record)
            if not cuts and not grown:
                return
            before, steps = None if grown else lp.objective, lp.steps
            self._check(cuts)
            lp.add_rows(cuts)

    def _solve(self) -> Support | None:
        """Solve the programme, with more columns if need be. None if the subproblem ends here."""
        goal, lp, patient = self._goal, self.lp, False
        steps, self._noted_steps = lp.steps - self._noted_steps, lp.steps
        goal.on_effort(steps)
        goal.refresh()
        self.support = None
        while not self.is_closed:
            outcome = lp.solve(math.inf if patient else goal.cutoff - _MARGIN)
            if outcome is not Outcome.OPTIMAL or lp.objective >= goal.cutoff - _MARGIN:
                is_ray = outcome is Outcome.INFEASIBLE
                proof = self._price(lp.ray() if is_ray else lp.duals(), is_ray)
                if self.is_closed or self._supply.update(lp, proof, goal.cutoff, None):
                    continue
            if outcome is Outcome.OPTIMAL:
                self.support = lp.support()
                break
            if patient and not lp.start_afresh():
                break
            patient = True
        return self.support

    def _price(self, values: Floats, is_ray: bool = False) -> DualBound:
        proof = dual_bound(
            self._model.costs, self.lp, self.spare, self._goal.cutoff, values, is_ray
        )
        if proof.bound > self.bound:
            self.bound = proof.bound
            self.record.note(proof.bound, proof.duals)
            self._report(int(min(self.bound, self._goal.cutoff)), self.record)
        return proof

    def _check(self, cuts: list[Cut]) -> None:
        if _kernels.CHECKED:
            tour = self._model.edges(self._goal.cycle)
            slacks = kernels.slacks(Support(len(tour), tour, np.ones(len(tour))), cuts)
            assert (slacks >= 0).all(), "a cut does not hold for the best tour"


def _recent_gain(rounds: list[_Round], span: int) -> float:
    """That of the last few rounds, of at least `span` steps; infinite if there are too few."""
    gain, steps = 0.0, 0
    for number, past in enumerate(reversed(rounds), start=1):
        gain, steps = gain + past.gain, steps + past.steps + settings.ROUND_STEPS
        if number >= settings.TAIL_ROUNDS and steps >= span:
            return gain
    return math.inf


def _unit(model: Model, goal: Goal) -> float:
    """What HiGHS is to see as a cost of 1."""
    unit = max(1, goal.cutoff) / model.size / settings.MEAN_COST
    if model.rounded:
        return unit
    return max(min(unit, settings.COARSEST_UNIT), unit / settings.MOST_REFINEMENT)


def _follow(tour: Support) -> Tour:
    """The nodes in order from node 0, given the edges of a tour."""
    ends = tour.ends[tour.x > 0.5]
    beside = ends[:, ::-1].ravel()[np.argsort(ends.ravel(), kind="stable")].reshape(-1, 2).tolist()
    nodes = [0, beside[0][0]]
    while len(nodes) < tour.size:
        nodes.append(sum(beside[nodes[-1]]) - nodes[-2])
    return np.array(nodes)
