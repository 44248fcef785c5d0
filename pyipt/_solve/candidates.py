"""The edges among which the search looks for better ones, for each kind of cost."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyipt._kernels import potentials as ascent
from pyipt._kernels import solve as kernels
from pyipt._kernels.control import State, Stream
from pyipt._kernels.costs import Costs
from pyipt._solve.plan import Features, SetUp
from pyipt.arrays import Tour

_SPARSE = 8  # edges at each city: the graph of the ascent, and the lists that show geometry
_GEOMETRY_SAMPLE = 64  # cities; enough, since most matrices are far from the share below
_GEOMETRY_SHARE = 0.25  # of a list that a neighbour's has too: much in a plane, little at random
_OFFSET_SAMPLE = 24  # rows and columns; their medians withstand a few odd ones
_OFFSET_RATIO = 10  # offsets up to so many times the rest of a cost are left to the ascent

Planner = Callable[[Features], SetUp]  # asked anew as features come to light and time passes
Report = Callable[[State], None]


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


def median(values: NDArray[Any]) -> NDArray[np.float64]:
    """Along the last axis. numpy's imports masked arrays, which outlasts a small search."""
    ranked, size = np.sort(values), values.shape[-1]
    return np.asarray(ranked[..., size // 2] / 2 + ranked[..., (size - 1) // 2] / 2)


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


X = dict(half=1, ap=1, zero=1, first=0.7, decay=0.01, sparse=8, ka=6, log=[])


def find_potentials(
    costs: Costs, planner: Planner, report: Report
) -> tuple[Costs, State, ascent.Potentials]:
    """The table with its final lists, a greedy tour, and Held and Karp's potentials."""
    own_half = costs.nodes_per_city - 1
    length, zeros = X["sparse"] + own_half, np.zeros(costs.size)
    costs = ascent.listed(costs, _SPARSE + own_half, zeros)
    tour = kernels.greedy(costs, 0, Stream(0, 0))
    report(tour)
    set_up = planner(features_of(costs))
    if set_up.early_reach:
        report(kernels.alternate(costs, tour, set_up.early_reach))

    def trial(potentials):
        t = ascent.find_linkage(costs, potentials)
        X["log"].append(t.bound)
        return t

    X["log"] = []
    starts = [zeros] * X["zero"]
    if (offsets := _offsets(costs)) is not None:
        starts.append(offsets)
    if costs.directed and X["ap"]:
        starts.append(kernels.Assignment(costs).potentials())
    elif X["half"]:
        starts.append(np.maximum(costs.near_cost[:, 1:3], 0).sum(axis=1) / 4)
    best = max(map(trial, starts), key=lambda own: own.bound)
    graph = ascent.list_by_alpha(costs, length, best)
    n = set_up.ascent_stages
    for stage in range(n):
        potentials = best.potentials.copy()
        steps = X["first"] * X["decay"] ** (stage / n), X["first"] * X["decay"] ** ((stage + 1) / n)
        ascent.potentials_api.ascend(*graph.arrays, tour.values, set_up.ascent_rounds, *steps, potentials)
        if (tree := trial(potentials)).bound > best.bound:
            best, graph = tree, ascent.list_by_alpha(costs, length, tree)
    listed = ascent.listed(graph, set_up.candidates, best.potentials, X["ka"] + own_half)
    return replace(listed, alpha_nearest=graph.candidates), tour, best.potentials


def _offsets(costs: Costs) -> ascent.Potentials | None:
    """What each city adds to all its costs, if that swamps the rest: a long stay at it, say.

    The ascent would take too long to find such amounts. Medians over a few rows and columns give
    them at once, whatever the diagonal, a hub or some fixed edges hold.
    """
    table = costs.table
    if 2 * np.bincount(costs.near.ravel()).max() < len(table):  # no city is on most lists
        return None
    some = slice(1, None, len(table) // _OFFSET_SAMPLE + 1)
    rows = median(table[:, some] - table[0, some])
    columns = median((table[some] - rows[some, np.newaxis]).T)
    rest = median(np.abs(table[some] - rows[some, np.newaxis] - columns).ravel())
    extent = sum(median(np.abs(part - median(part))) for part in (rows, columns))
    if extent <= _OFFSET_RATIO * rest:
        return None
    return np.column_stack([columns, rows]).ravel() if costs.directed else (rows + columns) / 2
