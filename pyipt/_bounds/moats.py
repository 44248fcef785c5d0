"""The bound of a 1-tree as dual values of subtour cuts, which is all that a certificate knows.

Join the tree's edges from the cheapest on, as Kruskal's method does. Each component gets a moat as
wide as half the rise in cost from the edge that made it to the edge that joins it to the next. An
edge then crosses moats that add up to the cost at which its ends were joined, which is no more
than its own. Numbered by these joins, the nodes of every component are consecutive.
"""

import numpy as np

from pyipt._bounds.evidence import OneTree
from pyipt._kernels import bounds as kernels
from pyipt._kernels.bounds import Duals
from pyipt._kernels.costs import Costs
from pyipt.arrays import Tour


def moats(costs: Costs, tree: OneTree) -> tuple[Tour, Duals]:
    """The nodes in a new order, and dual values for plain cuts in that order.

    The factor is doubled, so that halves are whole.
    """
    size, potentials = costs.size, tree.potentials.of_cities
    # Fixed edges come first, as if they were cheaper than any other can be.
    lowest = -2 * int(potentials.max())
    levels = np.where(kernels.are_fixed(costs, tree.edges), lowest, tree.reduced)
    joins = np.argsort(levels[:-2], kind="stable")
    radii = np.zeros(size, dtype=np.int64)
    members = [[node] for node in range(size)]  # the same list for all nodes of a component
    made_at = [0] * size  # of each component, by its first member
    rings = []  # the first node, the number of nodes and the width
    for (a, b), level in zip(tree.edges[joins].tolist(), levels[joins].tolist(), strict=True):
        small, large = sorted((members[a], members[b]), key=len)
        for component in (small, large):
            if len(component) == 1:
                radii[component[0]] = level
            elif level > made_at[component[0]]:
                rings.append((component[0], len(component), level - made_at[component[0]]))
        large += small
        for node in small:
            members[node] = large
        made_at[large[0]] = level
    radii[-1] = 2 * levels[-2:].max() - levels[joins[-1]]
    order = np.array([*members[0], size - 1])
    place = np.argsort(order).tolist()
    cuts = [kernels.border_of_run(place[node], place[node] + count - 1) for node, count, _ in rings]
    widths = np.array([width for *_, width in rings], dtype=np.int64)
    return order, Duals(2 * tree.potentials.factor, (2 * potentials + radii)[order], cuts, widths)
