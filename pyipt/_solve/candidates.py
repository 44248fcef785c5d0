"""The edges among which the search looks for better ones, for each kind of cost."""

from collections.abc import Callable
from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from pyipt._kernels import potentials as ascent
from pyipt._kernels import solve as kernels
from pyipt._kernels.control import State, Stream
from pyipt._kernels.costs import Costs
from pyipt._solve.params import Ascent
from pyipt._solve.plan import Features, SetUp
from pyipt.arrays import Tour

_SPARSE = 8  # edges at each city: for the first greedy tour, and to show geometry
_GEOMETRY_SAMPLE = 64  # cities; enough, since most matrices are far from the share below
_GEOMETRY_SHARE = 0.25  # of a list that a neighbour's has too: much in a plane, little at random

Planner = Callable[[Features], SetUp]  # asked anew as features come to light and time passes
Report = Callable[[State], None]
_bound = attrgetter("bound")


class Listed(NamedTuple):
    """Costs with their candidate lists. They may differ from the old ones, but not in any rank."""

    costs: Costs
    order: Tour | None = None  # if the nodes were renumbered, each new one's old number


def with_candidates(costs: Costs, planner: Planner, report: Report = lambda _: None) -> Listed:
    """Where that takes long, `report` gets rough tours of `costs` meanwhile."""
    return (_by_reduced_cost if costs.has_rows else _by_position)(costs, planner, report)


def features_of(costs: Costs) -> Features:
    """A table shows whether it has geometry only once it has lists."""
    return Features(
        costs.cities,
        costs.directed,
        costs.has_coordinates,
        geometric=costs.has_coordinates or not costs.candidates or _shares_neighbours(costs),
        has_fixed_edges=bool(costs.penalty),
        quick_distances=2 * costs.plain > costs.size,
    )


def _shares_neighbours(costs: Costs) -> bool:
    """Whether cities that list each other also share other neighbours, as points in a plane do."""
    own_half = costs.nodes_per_city - 1  # takes a place in each list of a directed problem
    exits = costs.near[own_half :: costs.nodes_per_city, own_half : own_half + _SPARSE]
    own = exits[:: len(exits) // _GEOMETRY_SAMPLE + 1]
    theirs = exits[(own[:, 1] - 1) // costs.nodes_per_city]  # the first may be a path's hub
    shared = (own[:, :, np.newaxis] == theirs[:, np.newaxis]).sum() / own.size
    return bool(shared > _GEOMETRY_SHARE + own.shape[1] / len(exits))  # beyond chance


def _by_position(costs: Costs, planner: Planner, report: Report) -> Listed:
    """The nearest cities, of which two lie in each direction."""
    return Listed(costs.with_lists(planner(features_of(costs)).candidates, spread=2))


def _by_reduced_cost(costs: Costs, planner: Planner, report: Report) -> Listed:
    """The table is reduced in place, and renumbered along a greedy tour for the cache."""
    listed, tour, potentials = find_potentials(costs, planner, report)
    order = costs.tour(tour)
    if costs.directed and order[1] != 1:  # each entrance must come before its exit
        order[1:] = order[:0:-1]
    return Listed(ascent.reduced(listed, potentials, order), order)


def find_potentials(
    costs: Costs, planner: Planner, report: Report
) -> tuple[Costs, State, ascent.Potentials]:
    """The table with its final lists, a greedy tour, and Held and Karp's potentials."""
    own_half, zeros = costs.nodes_per_city - 1, np.zeros(costs.size)
    costs = ascent.list_from_table(costs, _SPARSE + own_half, zeros)
    tour = kernels.greedy(costs, 0, Stream(0, 0))
    report(tour)
    set_up = planner(features_of(costs))
    if set_up.early_reach:
        report(kernels.alternate(costs, tour, set_up.early_reach))
    if set_up.is_hurried:
        potentials = _hurried(costs, tour, set_up.ascent)
        return (
            ascent.list_from_table(costs, set_up.candidates + own_half, potentials),
            tour,
            potentials,
        )
    bids = ascent.auction(costs)
    # Between clusters the auction's values are arbitrary, and may be worse than none.
    start = max((ascent.find_linkage(costs, own) for own in (zeros, bids)), key=_bound)
    graph, tree = _ascended(costs, tour, start, set_up.ascent)
    listed = ascent.list_from_table(graph, set_up.candidates + own_half, tree.potentials, keep=True)
    return replace(listed, alpha_nearest=graph.candidates), tour, tree.potentials


def _hurried(costs: Costs, tour: State, how: Ascent) -> ascent.Potentials:
    """One stage of ascent on the cheapest edges, which needs no tree over the whole table."""
    if 2 * np.bincount(costs.near.ravel()).max() > costs.cities:  # a city is on most lists
        start = ascent.auction(costs)
    else:  # half the cost of a typical edge
        start = np.maximum(costs.near_cost[:, 1:3], 0).sum(axis=1) / 4
    graph = ascent.list_from_table(costs, costs.near.shape[1], start)
    stage = ascent.Stage(2 * how.stage_rounds, how.first_step, how.last_step)
    return ascent.ascend(graph, ascent.edges_of(tour), stage, start)


def _ascended(
    costs: Costs, tour: State, start: ascent.Linkage, how: Ascent
) -> tuple[Costs, ascent.Linkage]:
    """The table with lists of the alpha-nearest, and the tree under the best potentials.

    The ascent sees a sparse graph, and runs astray where that lacks edges. So it goes in short
    stages, whose trees over the whole table join the graph, until those hardly differ from its own.
    """
    length, extra = how.candidates + costs.nodes_per_city - 1, ascent.edges_of(tour)
    graph, best, step = ascent.list_by_alpha(costs, length, start), start, how.first_step
    for _ in range(how.most_stages):
        stage = ascent.Stage(how.stage_rounds, step, how.fall * step)
        potentials, seen = ascent.ascend_with_clusters(graph, extra, stage, best)
        tree, extra = ascent.find_linkage(costs, potentials), ascent.with_tree(extra, graph)
        graph = ascent.list_by_alpha(costs, length, tree)
        if tree.bound > best.bound:  # else the stage is done again, on the better graph
            best, step = tree, stage.last_step
        if seen - tree.bound <= how.astray * (best.bound - start.bound):
            break
    stage = ascent.Stage(how.last_rounds, step, how.last_step)
    last = ascent.find_linkage(costs, ascent.ascend_with_clusters(graph, extra, stage, best)[0])
    best = max(best, last, key=_bound)
    return ascent.list_by_alpha(costs, length, best), best
