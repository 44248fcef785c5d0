"""Candidate edges without a table: the potentials of a table, found on a graph of few edges.

A graph brings its edges along. Among vectors, a search for neighbours has to find them.
"""

from dataclasses import replace
from itertools import count
from operator import attrgetter

import numpy as np
from numpy.typing import NDArray

from pyipt._kernels import graphs
from pyipt._kernels import potentials as ascent
from pyipt._kernels import solve as kernels
from pyipt._kernels.control import State, Stream
from pyipt._kernels.costs import Costs, Lists
from pyipt._kernels.graphs import Adjacency
from pyipt._kernels.vectors import Embedding
from pyipt._solve.features import FIRST_RANKS, features_of
from pyipt._solve.listing import Listed, Planner, Report, ascended, numbering_along
from pyipt._solve.neighbourhood import Neighbourhood
from pyipt._solve.plan import SetUp

_energy = attrgetter("energy")


def by_arcs(costs: Costs, planner: Planner, report: Report) -> Listed:
    """The first tour is rid of absent edges before the ascent: it may be all that is wanted."""
    costs, rng = _first_lists(costs), Stream(0, 0)
    set_up = planner(features := features_of(costs))
    is_free = costs.directed and not costs.fixed[:, 1].any()
    starts = _by_way_of_streets(costs, set_up, rng) if is_free else []
    report(tour := _repaired(costs, min(starts, key=_energy, default=None), set_up, rng))
    start = ascent.find_linkage(costs, np.zeros(costs.size))
    how = replace(set_up.ascent, candidates=min(set_up.ascent.candidates, costs.near.shape[1]))
    graph, tree = ascended(costs, tour, start, how, None, lambda: planner(features).is_hurried)
    return _renumbered(costs, graph, tour, tree.potentials, set_up.candidates)


def _by_way_of_streets(costs: Costs, set_up: SetUp, rng: Stream) -> list[State]:
    """Both directions of a tour that ignores them, and avoids edges that hold only one way.

    Gaps are far easier to close without directions, and in a town most streets run both ways.
    """
    assert isinstance(costs.kind, Adjacency)
    a, b, weights = costs.kind.edges()
    pairs = np.sort([a // 2, b // 2], axis=0)[:, a // 2 != b // 2]
    codes, which, ways = np.unique(
        pairs[0] * costs.cities + pairs[1], return_inverse=True, return_counts=True
    )
    if 2 * np.count_nonzero(ways == 2) < len(ways):
        return []
    both = np.bincount(which, weights[a // 2 != b // 2].clip(0)) / ways
    both += (ways == 1) * (both.max() + 1)
    like = replace(costs, fixed=np.zeros((costs.cities, 2), np.int32))
    plain = graphs.graph_costs(like, *np.divmod(codes, costs.cities), both.astype(np.int64) // 2)
    cities = plain.tour(_repaired(_first_lists(plain), None, set_up, rng))
    halves = np.column_stack([2 * cities, 2 * cities + 1])
    return [costs.state(own.ravel()) for own in (halves, halves[::-1])]


def _first_lists(costs: Costs) -> Costs:
    assert isinstance(costs.kind, Adjacency)
    length = min(FIRST_RANKS + costs.nodes_per_city - 1, costs.kind.most_arcs)
    return ascent.list_from_table(costs, length, np.zeros(costs.size))


def _repaired(costs: Costs, start: State | None, set_up: SetUp, rng: Stream) -> State:
    tour = kernels.alternate(costs, start or kernels.greedy(costs, 0, rng), set_up.early_reach)
    return graphs.repair(costs, tour, set_up.early_reach, set_up.patience, rng)


def by_search(costs: Costs, planner: Planner, report: Report) -> Listed:
    """The lists also give each city its floor, which spares the search most of the distances."""
    features, known = features_of(costs), Neighbourhood(costs)
    set_up = planner(features)
    leaf = set_up.neighbours.params.leaf
    missed = known.scan(leaf)
    report(known.greedy())
    for number in count():
        leaf = planner(features).neighbours.next_leaf(leaf, number, missed, known.pair_seconds)
        if not leaf:
            break
        missed = known.improve(leaf, is_reduced=number > 0)
    known.balance()
    report(tour := known.greedy())
    graph, potentials = known.graph_with(tour)
    if not planner(features).is_hurried:
        graph = known.linked(potentials)
    start, how = ascent.find_linkage(graph, potentials), set_up.ascent
    graph, tree = ascended(
        graph, tour, start, how, known.linked, lambda: planner(features).is_hurried
    )
    listed, order = _renumbered(costs, graph, tour, tree.potentials, set_up.candidates)
    assert isinstance(listed.kind, Embedding) and order is not None
    ranks = ascent.list_from_table(graph, set_up.candidates + 1, tree.potentials).near_cost[order]
    floors = _first_beyond(listed.near_cost, ranks + int(2 * tree.potentials.max()))
    return Listed(replace(listed, kind=listed.kind.with_floors(floors)), order)


def _first_beyond(listed: NDArray[np.int64], cheapest: NDArray[np.int64]) -> NDArray[np.int64]:
    """About the cost of the first of each city's `cheapest` edges that is not `listed`."""
    rounding = 4
    is_lacking = cheapest[:, :-1] + rounding < listed[:, : cheapest.shape[1] - 1]
    first = np.pad(is_lacking, [(0, 0), (0, 1)], constant_values=True).argmax(axis=1)
    return np.asarray(cheapest[np.arange(len(first)), first])


def _renumbered(
    costs: Costs, graph: Costs, tour: State, potentials: ascent.Potentials, length: int
) -> Listed:
    """`costs` with the `potentials`, listing the `graph`'s alpha-nearest and cheapest edges."""
    assert isinstance(costs.kind, Adjacency | Embedding) and isinstance(graph.kind, Adjacency)
    length = max(min(length + costs.nodes_per_city - 1, graph.kind.most_arcs), graph.near.shape[1])
    near = ascent.list_from_table(graph, length, potentials, keep=True).near
    order, own = numbering_along(costs, tour), potentials.reshape(-1, costs.nodes_per_city)
    # What a potential lacks to the greatest is added, so that no cost becomes negative.
    extra = np.minimum(own.max(axis=0) - own, costs.largest / 32).astype(np.int64).ravel()
    number = costs.renumbering(order)
    new = replace(
        costs,
        kind=costs.kind.surcharged(extra, order),
        fixed=number[costs.fixed[order]],
        candidates=None,
        has_hub=False,  # it is no longer the last node
        alpha_nearest=Lists(graph.near, graph.near_cost).renumbered(order, number),
        guide=graph.guide and graph.guide.renumbered(order, number),
    )
    return Listed(new.with_neighbours(number[near[order]]), order)
