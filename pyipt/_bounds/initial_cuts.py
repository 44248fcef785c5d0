"""Subtour cuts to begin with, where the cities lie along a line, a road or a coast.

There the programme's solution breaks at one gap after another, and would take a round for each.
"""

import numpy as np

from pyipt._bounds import settings
from pyipt._bounds.ascent import one_tree_bound
from pyipt._kernels import bounds as kernels
from pyipt._kernels.bounds import Cut, Edges
from pyipt._kernels.costs import Costs


def initial_cuts(costs: Costs, edges: Edges, room: int) -> list[Cut]:
    """Subtour cuts for a programme that has these `edges`, and `room` for so many more entries."""
    cuts = _branches(costs)
    entries = kernels.row_lengths(costs.size, edges, cuts)
    narrowest = np.argsort(entries, kind="stable")
    fitting = narrowest[entries[narrowest].cumsum() <= settings.INITIAL_CUTS_SHARE * room]
    return [cuts[k] for k in np.sort(fitting)]


def _branches(costs: Costs) -> list[Cut]:
    """The cuts of those branches of the least spanning tree that are stretches of the tour."""
    size = costs.size
    tree = one_tree_bound(costs, np.zeros(size))[1].edges[:-1]
    degree = np.bincount(tree.ravel(), minlength=size).tolist()
    # The sum of a node's neighbours names the last one, once the others are plucked off as leaves.
    beside = np.bincount(tree.ravel(), tree[:, ::-1].ravel(), size).astype(int).tolist()
    low, high, count = list(range(size)), list(range(size)), [1] * size
    cuts = []
    for node in range(size):
        while node and degree[node] == 1:
            is_stretch = high[node] - low[node] + 1 == count[node]
            if is_stretch and min(count[node], size - count[node]) >= settings.INITIAL_CUT_NODES:
                cuts.append(kernels.border_of_run(low[node], high[node]))
            parent, degree[node] = beside[node], 0
            low[parent], high[parent] = min(low[parent], low[node]), max(high[parent], high[node])
            count[parent] += count[node]
            beside[parent] -= node
            degree[parent] -= 1
            node = parent
    return cuts
