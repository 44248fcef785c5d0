"""From any dual values to a bound that is certain, in integer arithmetic.

Take each row, times its dual value, off the costs. A tour's length is then at least the sum of the
rows' right-hand sides times their dual values, plus the reduced costs of its edges. So the bound is
that sum plus every negative reduced cost, of all edges. Poor dual values only give a poor bound.
"""

import math
from dataclasses import dataclass

import numpy as np

from pyipt._bounds.programme import Columns, Programme, Side
from pyipt._kernels import bounds as kernels
from pyipt._kernels.bounds import Duals, Edges, Floats, Integers, exact_sum
from pyipt._kernels.costs import Costs

_ROOM = 2.0**60  # for every reduced cost, and each sum on the way to it
_EACH = 3  # edges from a city that a scan brings at most; the next dual values judge the others
# With dominoes a scan only has estimates, and each false alarm that finds no room lowers the bound.
_SUSPECTS = 50  # room for each city


@dataclass(frozen=True)
class DualBound:
    duals: Duals
    total: float  # the bound times `duals.factor`: an int, or -inf
    inside: Integers  # the reduced costs of the programme's columns
    others: Columns  # all the spare edges, or else those that a scan has found
    outside: Integers  # their reduced costs

    @property
    def bound(self) -> float:
        """A whole number or infinite. With a factor of 0, it can only show infeasibility."""
        if self.duals.factor == 0 or self.total == -math.inf:
            return math.inf if self.total > 0 else -math.inf
        return -(-self.total // self.duals.factor)

    def gap(self, cutoff: int) -> int:
        """A tour shorter than `cutoff` goes against no reduced cost that is greater than this."""
        return int(min((cutoff - 1) * self.duals.factor - self.total, 2**61))


def free_columns(costs: Costs, ends: Edges) -> Columns:
    return Columns(ends, kernels.edge_costs(costs, ends), np.zeros(len(ends), dtype=bool))


def dual_bound(
    costs: Costs, lp: Programme, spare: Columns | None, cutoff: int, values: Floats, is_ray: bool
) -> DualBound:
    """The bound on the tours below the cutoff that obey the programme's sides.

    `spare` are the edges outside the programme that such tours may use; None stands for all.
    """
    duals, least = _whole_duals(costs, lp, values, is_ray)
    shortfall: float = 0
    if spare is None:
        is_exact = not any(map(kernels.dominoes, duals.cuts))
        each, share = (_EACH, _EACH) if is_exact else (costs.size, _SUSPECTS)
        found = kernels.scan(costs, duals, lp.columns.ends, cutoff, 0, each, share * costs.size)
        spare, shortfall = free_columns(costs, found.edges), found.shortfall
    edges = lp.columns.plus(spare)
    reduced = kernels.reduced_costs(duals, edges.ends, edges.costs)
    rows = sum(dual * side for dual, side in zip(duals.of_cuts.tolist(), least, strict=True))
    total = 2 * exact_sum(duals.of_cities) + rows + exact_sum(reduced[edges.taken | (reduced < 0)])
    count = len(lp.columns.ends)
    return DualBound(duals, total + shortfall, reduced[:count], spare, reduced[count:])


def _whole_duals(
    costs: Costs, lp: Programme, values: Floats, is_ray: bool
) -> tuple[Duals, list[int]]:
    """The values in fixed point, with the signs that the rows allow; and the rows' least values."""
    values = np.nan_to_num(values, posinf=0, neginf=0)
    if len(values) != lp.size + len(lp.cuts):
        values = np.zeros(lp.size + len(lp.cuts))
    of_cities, of_cuts = values[: lp.size], values[lp.size :]
    signed = np.flatnonzero(of_cuts).tolist()
    active = [row for row in signed if of_cuts[row] > 0 or lp.sides[row] is Side.TWICE]
    cuts, of_cuts = [lp.cuts[row] for row in active], of_cuts[active]
    sets = np.array([1 + 2 * kernels.dominoes(cut) for cut in cuts])
    # An edge meets each set's value at most 4 times: at both its ends, and twice as shared.
    extent = 2 * np.abs(of_cities).max() + 4 * (sets * np.abs(of_cuts)).sum()
    extent += 0 if is_ray else costs.largest + 1
    scale = math.ldexp(1, math.frexp(_ROOM / max(extent, 1e-200))[1] - 1) if extent < 1e300 else 0
    factor = 0 if is_ray else max(1, int(scale))  # values that are too large shrink
    whole = [np.rint(part * scale).astype(np.int64) for part in (of_cities, of_cuts)]
    return Duals(factor, whole[0], cuts, whole[1]), lp.least[active].tolist()
