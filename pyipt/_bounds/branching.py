"""The choice of a set by which to part the tours: they cross its border twice, or oftener.

For two cities as the set, that says whether their edge is in the tour.
"""

import numpy as np

from pyipt._bounds import settings
from pyipt._bounds.programme import Programme, Side
from pyipt._kernels import bounds as kernels
from pyipt._kernels.bounds import Cut, Support
from pyipt._kernels.costs import Costs

SIDES = Side.TWICE, Side.OFTENER


def choose(
    costs: Costs, lp: Programme, support: Support, cutoff: int
) -> tuple[Cut, list[float]] | None:
    """A border, and the objective to be expected on each of `SIDES`. The programme is changed.

    None if `support` is a tour, and the only one that the programme allows.
    """
    if support.is_whole:
        border = _unsettled_edge(lp, support)
        return None if border is None else (border, [lp.objective] * 2)
    lp.solve()  # rows and columns have been removed since
    return _strongest(lp, list(dict.fromkeys(_sets(lp, support) + _pairs(costs, support))), cutoff)


def _unsettled_edge(lp: Programme, tour: Support) -> Cut | None:
    """Only huge costs need this: their dual values are too rough to close the gap to a tour."""
    settled = {cut for cut, side in zip(lp.cuts, lp.sides, strict=True) if side is Side.TWICE}
    settled.update(map(kernels.border_of_pair, lp.columns.ends[lp.columns.taken].tolist()))
    borders = map(kernels.border_of_pair, tour.ends[tour.x > 0.5].tolist())
    return next((border for border in borders if border not in settled), None)


def _pairs(costs: Costs, support: Support) -> list[Cut]:
    """Long edges that are about half used."""
    doubt = np.minimum(support.x, 1 - support.x)
    merit = doubt * np.sqrt(1 + kernels.edge_costs(costs, support.ends))
    merit[doubt < kernels.WHOLE] = 0
    best = np.argsort(-merit, kind="stable")[: settings.PAIRS]
    return [kernels.border_of_pair(support.ends[edge].tolist()) for edge in best if merit[edge] > 0]


def _sets(lp: Programme, support: Support) -> list[Cut]:
    """Sets of the cuts with large dual values, whose borders weigh about 3."""
    value: dict[Cut, float] = {}
    for cut, dual in zip(lp.cuts, lp.duals()[lp.size :].tolist(), strict=True):
        for border in kernels.borders(cut) if dual > 0 else ():
            value[border] = value.get(border, 0) + dual
    borders = list(value)
    doubt = 1 - np.abs(kernels.slacks(support, borders) - 1)
    best = np.argsort(-doubt * np.sqrt(list(value.values())), kind="stable")[: settings.SETS]
    return [borders[k] for k in best if doubt[k] > settings.LEAST_DOUBT]


def _strongest(lp: Programme, borders: list[Cut], cutoff: int) -> tuple[Cut, list[float]]:
    """Strong branching: a few steps of the simplex method show which border raises both sides."""
    before, first = min(lp.objective, cutoff), len(lp.cuts)
    lp.add_rows(borders)
    basis, least = lp.basis(), settings.LEAST_RISE * (cutoff - before)

    def trial(row: int, side: Side) -> float:
        lp.set_side(row, side)
        lp.solve(cutoff, settings.TRIAL_STEPS)
        rise = min(lp.objective, cutoff) - before
        lp.set_side(row, Side.CUT)
        lp.set_basis(basis)
        return max(rise, least)

    best, rises = borders[0], [0.0, 0.0]
    for row, border in enumerate(borders, start=first):
        oftener = trial(row, Side.OFTENER)
        if oftener < settings.HOPELESS_RISE * min(rises):
            continue
        twice = trial(row, Side.TWICE)
        if twice * oftener > rises[0] * rises[1]:
            best, rises = border, [twice, oftener]
        if before + max(rises) > cutoff - 1:  # one side is as good as closed
            break
    return best, [before + rise for rise in rises]
