"""The outline of a large tour: its stretches between longer edges, each contracted to a point.

No region can mend a poor order of clusters, since other links ask for other paths through many
clusters at once. A point has no path through it, so the outline's best order is a good start.
"""

from collections.abc import Callable

import numpy as np

from pyipt._kernels.control import State
from pyipt._kernels.costs import Costs
from pyipt._solve.levels import LONG, lengths_from

_CLUSTERED = 0.25  # of a greedy tour's length in long edges; uniform cities have 0.15
_CUT = 1.5  # times the mean edge; with more, stretches are too long to count as points
_MOST_STRETCHES = 12_000  # which one population orders in a second or two
_LEAST_STRETCHES = 4  # fewer have only one order


def reordered(costs: Costs, state: State, solve: Callable[[Costs], State]) -> State:
    """The tour's stretches in the order that `solve` finds. Until a descent, it may be longer."""
    tour = costs.tour(state)
    lengths = lengths_from(costs, tour)[tour].clip(0)  # a fixed edge is never cut
    if lengths[lengths > LONG * lengths.mean()].sum() < _CLUSTERED * lengths.sum():
        return state  # an outline would only take time
    lasts = np.flatnonzero(lengths > _CUT * lengths.mean())
    lasts = np.sort(lasts[np.argsort(-lengths[lasts], kind="stable")[:_MOST_STRETCHES]])
    if len(lasts) < _LEAST_STRETCHES or costs.has_hub:  # a stretch through a hub is no point
        return state
    tour, lasts = np.roll(tour, -1 - lasts[-1]), lasts + len(tour) - 1 - lasts[-1]
    firsts = np.append(0, lasts[:-1] + 1)
    points = costs.among(tour[(firsts + lasts) // 2], np.zeros((len(lasts), 2), dtype=np.int32))
    order = points.tour(solve(points))
    firsts, lasts, xyz = firsts[order], lasts[order], points.xyz[order]

    # Each stretch is walked in the direction that leads from the one before to the one after.
    heading = np.roll(xyz, -1, axis=0) - np.roll(xyz, 1, axis=0)
    is_forward = ((costs.xyz[tour[lasts]] - costs.xyz[tour[firsts]]) * heading).sum(axis=1) >= 0
    sizes = lasts - firsts + 1
    stretch = np.repeat(np.arange(len(sizes)), sizes)
    steps = np.arange(len(tour)) - (sizes.cumsum() - sizes)[stretch]
    places = np.where(is_forward[stretch], firsts[stretch] + steps, lasts[stretch] - steps)
    return costs.state(tour[places])
