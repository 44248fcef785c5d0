"""The edges among which the search looks for better ones."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyipt._kernels import potentials as ascent
from pyipt._kernels import solve as kernels
from pyipt._kernels.control import State, Stream
from pyipt._kernels.costs import Costs, Table
from pyipt._solve import settings
from pyipt.arrays import Tour


def with_candidates(costs: Costs) -> Costs:
    """Lists by distance and direction, which serve coordinates."""
    return costs.with_lists(settings.PLANE_CANDIDATES, spread=2)


def median(values: NDArray[Any]) -> NDArray[np.float64]:
    """Along the last axis. numpy's imports masked arrays, which outlasts a small search."""
    ranked, size = np.sort(values), values.shape[-1]
    return np.asarray(ranked[..., size // 2] / 2 + ranked[..., (size - 1) // 2] / 2)


def has_geometry(costs: Costs) -> bool:
    """Whether cities that list each other also share other neighbours, as points in a plane do."""
    if costs.has_coordinates:
        return True
    ranks = slice(costs.nodes_per_city - 1, costs.nodes_per_city - 1 + settings.TABLE_CANDIDATES)
    exits = costs.near[costs.nodes_per_city - 1 :: costs.nodes_per_city, ranks]
    own = exits[:: len(exits) // settings.GEOMETRY_SAMPLE + 1]
    theirs = exits[(own[:, 1] - 1) // costs.nodes_per_city]  # the first may be a path's hub
    shared = (own[:, :, np.newaxis] == theirs[:, np.newaxis]).sum() / own.size
    return bool(shared > settings.GEOMETRY_SHARE + own.shape[1] / len(exits))  # beyond chance


def with_potentials(costs: Costs) -> Costs:
    """A new table, reduced by its potentials, with the cities as they were; others stay."""
    if costs.has_coordinates or costs.size < settings.EXACT_STOPS:
        return costs
    listed, _, potentials = _ascent(costs, lambda _: None, lambda: False)
    own = replace(listed, kind=Table(costs.table.copy(), costs.directed))
    return ascent.reduced(own, potentials, np.arange(costs.size))


def reduced_by_ascent(
    costs: Costs, report: Callable[[State], None], is_hurried: Callable[[], bool]
) -> tuple[Costs, Tour]:
    """A table reduced in place by its potentials, with its lists.

    Its cities are renumbered along a greedy tour, for the cache. `report` gets that tour early,
    and it is returned too, as each new city's old number.
    """
    costs, tour, potentials = _ascent(costs, report, is_hurried)
    order = costs.tour(tour)
    if costs.directed and order[1] != 1:  # each entrance must come before its exit
        order[1:] = order[:0:-1]
    return ascent.reduced(costs, potentials, order), order


def _ascent(
    costs: Costs, report: Callable[[State], None], is_hurried: Callable[[], bool]
) -> tuple[Costs, State, ascent.Potentials]:
    own_half = costs.nodes_per_city - 1  # takes a place in each list of a directed problem
    length = settings.ASCENT_CANDIDATES + own_half
    potentials = np.zeros(costs.size)
    costs = ascent.listed(costs, length, potentials)
    tour = kernels.greedy(costs, 0, Stream(0, 0))
    report(tour)
    stages = 1 if is_hurried() else settings.ASCENT_STAGES
    if stages == 1 and has_geometry(costs):  # the time may end before the table is reduced
        report(kernels.alternate(costs, tour, settings.GEOMETRIC_TABLE_REACH))
    offsets = _offsets(costs)
    # Half the cost of a typical edge is a fair start, and takes the hubs off the lists.
    if offsets is not None:
        costs = ascent.listed(costs, length, offsets)
        potentials = offsets + costs.near_cost[:, own_half + 1] / 2
    else:
        potentials += np.maximum(costs.near_cost[:, 1:3], 0).sum(axis=1) / 4

    def graph(stage: int) -> Costs:
        return ascent.listed(costs, length, potentials) if stages > 1 else costs

    rounds = _rounds(costs.cities, costs.nodes_per_city, is_hurried())
    ascent.ascend(graph, tour, stages, rounds, potentials)
    far = settings.FAR_CANDIDATES if stages > 1 else 0
    length = settings.TABLE_CANDIDATES + own_half + far
    return ascent.listed(costs, length, potentials, far), tour, potentials


def _rounds(cities: int, nodes: int, is_hurried: bool) -> int:
    """Of one stage, with so many `nodes` for each city."""
    rounds = cities // (settings.CITIES_PER_ROUND * nodes)
    rounds = min(max(rounds, settings.FEWEST_ROUNDS), settings.ASCENT_ROUNDS)
    if is_hurried or nodes == 1:
        return rounds
    thorough = (cities - settings.THOROUGH_CITIES) // settings.CITIES_PER_ROUND
    return max(rounds, min(thorough, settings.THOROUGH_ROUNDS))


def _offsets(costs: Costs) -> ascent.Potentials | None:
    """What each city adds to all its costs, if that swamps the rest: a long stay at it, say.

    The ascent would take too long to find such amounts. Medians over a few rows and columns give
    them at once, whatever the diagonal, a hub or some fixed edges hold.
    """
    table = costs.table
    if 2 * np.bincount(costs.near.ravel()).max() < len(table):  # no city is on most lists
        return None
    some = slice(1, None, len(table) // settings.OFFSET_SAMPLE + 1)
    rows = median(table[:, some] - table[0, some])
    columns = median((table[some] - rows[some, np.newaxis]).T)
    rest = median(np.abs(table[some] - rows[some, np.newaxis] - columns).ravel())
    extent = sum(median(np.abs(part - median(part))) for part in (rows, columns))
    if extent <= settings.OFFSET_RATIO * rest:
        return None
    return np.column_stack([columns, rows]).ravel() if costs.directed else (rows + columns) / 2
