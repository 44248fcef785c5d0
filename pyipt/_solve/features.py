"""What a plan is told about a problem."""

import numpy as np

from pyipt._kernels.costs import Costs
from pyipt._solve.plan import Features

FIRST_RANKS = 8  # edges at each city: for the first greedy tour, and to show geometry
_GEOMETRY_SAMPLE = 64  # cities; enough, since the reach changes only gradually with the result
_GEOMETRY_SHARE = 0.25  # of a list that a neighbour's has too: much in a plane, little at random
_BALLS, _BALL = 8, 50  # in a graph: so many samples, of so many nodes round one
_MEETING_SHARE = 0.1  # of their edges that lead to a node already met; a honeycomb has about 0.3


def features_of(costs: Costs) -> Features:
    """Without coordinates, only lists can show whether a problem has geometry."""
    return Features(
        costs.cities,
        costs.directed,
        costs.has_coordinates,
        geometry=1 if costs.has_coordinates or not costs.candidates else _geometry(costs),
        has_fixed_edges=bool(costs.penalty),
        quick_distances=2 * costs.plain > costs.size,
        has_rows=costs.has_rows,
        has_arcs=costs.has_arcs,
    )


def _geometry(costs: Costs) -> float:
    if costs.has_arcs:
        return float(_has_short_cycles(costs))
    return min(max(_shared_neighbours(costs) / _GEOMETRY_SHARE, 0), 1)


def _has_short_cycles(costs: Costs) -> bool:
    """Whether the ways from a node soon meet again. A grid has no triangles, but is a plane."""
    nodes, met, followed = costs.nodes_per_city, 0, 0
    for start in range(0, costs.cities, costs.cities // _BALLS + 1):
        parent, waiting = {start: start}, [start]
        for city in waiting:
            exit_ = nodes * (city + 1) - 1
            listed = zip(costs.near[exit_].tolist(), costs.near_cost[exit_].tolist(), strict=True)
            others = {(node - 1) // nodes for node, cost in listed if cost < costs.largest}
            others -= {city, parent[city]}
            met, followed = met + len(others & parent.keys()), followed + len(others)
            waiting += (new := sorted(others - parent.keys()))
            parent |= dict.fromkeys(new, city)
            if len(parent) > _BALL:
                break
    return met > (_MEETING_SHARE + _BALL / 2 / costs.cities) * followed  # beyond chance


def _shared_neighbours(costs: Costs) -> float:
    """The share of a city's list that a neighbour's has too, beyond chance."""
    own_half = costs.nodes_per_city - 1  # takes a place in each list of a directed problem
    exits = costs.near[own_half :: costs.nodes_per_city, own_half : own_half + FIRST_RANKS]
    own = exits[:: len(exits) // _GEOMETRY_SAMPLE + 1]
    theirs = exits[(own[:, 1] - 1) // costs.nodes_per_city]  # the first may be a path's hub
    shared = (own[:, :, np.newaxis] == theirs[:, np.newaxis]).sum() / own.size
    return float(shared - own.shape[1] / len(exits))
