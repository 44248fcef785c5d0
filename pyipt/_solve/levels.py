"""Coarse levels of a large tour: its long edges, with the paths between them contracted.

A compact region holds few of the links between large clusters, and cannot change their order. The
ends of all long edges together can, and they make a region like any other: each path from one to
the next becomes a fixed edge.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyipt._kernels.control import State
from pyipt._kernels.costs import Costs
from pyipt.arrays import Tour

LONG = 3  # times the mean; uniform cities have hardly any such edges, and so lose no time
_LEAST_CITIES = 4  # fewer have only one tour


class Level(NamedTuple):
    cities: Tour
    scale: float = 1  # the mean length of its edges, over that of all


def levels(costs: Costs, state: State) -> list[Level]:
    """The coarsest first, and all cities last. Each has the long ones among the next one's edges.

    Edge assembly cools on the scale of the typical edge, so each scale needs a level of its own.
    """
    tour = costs.tour(state)
    successor, lengths = _successors(tour), lengths_from(costs, tour)
    tails = np.flatnonzero(lengths >= 0)  # an edge goes by its first city; the others are fixed
    found = [Level(np.arange(costs.size))]
    if not len(tails):
        return found
    hub = costs.size - 1  # its edges belong to each level, since a path may end at any long one
    ends = np.append(np.flatnonzero(successor == hub), hub)[: 2 * costs.has_hub]
    mean = overall = lengths[tails].mean()
    while len(tails := tails[lengths[tails] > LONG * mean]):
        mean, free = lengths[tails].mean(), np.append(tails, ends)
        cities = np.union1d(free, successor[free])
        if len(cities) >= _LEAST_CITIES:
            found.append(Level(cities, mean / overall))
    return found[::-1]


def lengths_from(costs: Costs, tour: Tour) -> NDArray[np.int64]:
    """For each city, the cost of the tour's edge to the next; negative if that is fixed."""
    near = (_successors(tour) + 1).astype(np.int32)[:, np.newaxis]
    return costs.with_neighbours(near).near_cost[:, 0]


def _successors(tour: Tour) -> Tour:
    successor = np.empty_like(tour)
    successor[tour] = np.roll(tour, -1)
    return successor
