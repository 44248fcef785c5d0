"""Twins: cities at one point, of which one can stand for all.

In a search they would fill each other's lists, and each order of them would need its own proof.
"""

import numpy as np
from numpy.typing import NDArray

from pyipt import metrics
from pyipt._tours.route import Route
from pyipt.arrays import Tour


def repeats(points: NDArray[np.float64]) -> NDArray[np.bool_]:
    """For points in an order that keeps twins together, whether each is that of the one before."""
    return np.append(False, (points[1:] == points[:-1]).all(axis=1))[: len(points)]


def first_twins(route: Route) -> Tour:
    """For each stop, the first that is at its point. Those with a fixed edge are on their own.

    That loses no best tour, provided that no detour is shorter than the direct way. Rounded
    distances and matrices may break that rule, so their cities are left alone.
    """
    instance, standing = route.instance, np.arange(route.stops)
    if instance.coords is None or instance.metric not in metrics.REAL:
        return standing
    if len(set(instance.coords[:, 0].tolist())) == len(instance):  # by far the commonest case
        return standing
    free = np.delete(standing, np.append(route.fixed_edges, standing[len(instance) :]))
    free = free[np.lexsort(instance.coords[free].T)]
    first = np.arange(len(free))
    first[repeats(instance.coords[free]) & (free >= 3)] = 0  # a model needs three cities
    standing[free] = free[np.maximum.accumulate(first)]
    return standing
