"""Quick bounds from 1-trees, which need no linear programme, and the first edges for one."""

from collections.abc import Callable

import numpy as np

from pyipt._bounds import settings
from pyipt._bounds.evidence import OneTree
from pyipt._kernels import bounds as kernels
from pyipt._kernels import potentials as ascent
from pyipt._kernels.bounds import Duals, Edges, Floats
from pyipt._kernels.control import State
from pyipt._kernels.costs import Costs


def one_tree_bound(costs: Costs, potentials: Floats) -> tuple[int, OneTree]:
    """The bound of the least 1-tree over all edges, and that tree."""
    most = 4.0 * (costs.largest + 1)  # beyond it potentials gain nothing, and sums might overflow
    factor = max(1, int(2**56 / most / costs.size))  # a certificate sums values for all cities
    whole = np.rint(np.clip(potentials, -most, most) * factor).astype(np.int64)
    duals = Duals(factor, whole, (), whole[:0])
    tree = kernels.one_tree(costs, duals)
    reduced = kernels.reduced_costs(duals, tree, kernels.edge_costs(costs, tree))
    total = kernels.exact_sum(reduced) + 2 * kernels.exact_sum(whole)
    return -(-total // factor), OneTree(duals, tree, reduced)


def ascend(costs: Costs, stages: int, report: Callable[[int, OneTree], None]) -> Edges:
    """Raise the potentials on a sparse graph, report each stage's bound, and return likely edges.

    The nodes must be numbered along a tour. After each stage the graph takes in the edges that the
    least 1-tree over all edges has shown it to lack.
    """
    size, length = costs.size, settings.LIST_LENGTH + costs.nodes_per_city - 1
    tour = ascent.edges_of(State(0, np.arange(1, size + 1, dtype=np.int32)))
    potentials = np.zeros(size)
    if not costs.has_rows:
        nearest = costs.with_lists(length, spread=1)
        learnt = nearest.near[:, [0, 0]]

    def price() -> tuple[Costs, Edges]:
        """Report the bound over all edges, and return the lists and the least 1-tree."""
        bound, least = one_tree_bound(costs, potentials)
        report(bound, least)
        listed = ascent.list_from_table(costs, length, potentials) if costs.has_rows else nearest
        return listed, least.edges

    def graph(stage: int) -> Costs:
        listed, tree = price()
        if costs.has_rows:
            return listed
        near = np.hstack([listed.near, learnt]) - 1
        known = (near[tree[:, 0]] == tree[:, 1:]) | (near[tree[:, 1]] == tree[:, :1])
        cities, others = tree[~known.any(axis=1)].T
        learnt[cities, stage % 2] = others + 1
        return costs.with_neighbours(np.hstack([listed.near, learnt]))

    for stage in range(stages):
        steps = (settings.FIRST_STEP * settings.DECAY ** ((stage + end) / stages) for end in (0, 1))
        how = ascent.Stage(settings.ASCENT_ROUNDS, *steps)
        potentials = ascent.ascend(graph(stage), tour, how, potentials)
    listed, tree = price()
    near = listed.lists()[0]
    edges = np.column_stack([np.arange(size).repeat(near.shape[1]), near.ravel()])
    return np.concatenate([edges.astype(np.int32), tree])
