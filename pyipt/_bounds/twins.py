"""Cities at one point. Each order of them would need a proof of its own, so one stands for all.

That loses no best tour, provided that no detour is shorter than the direct way. Rounded distances
and matrices may break that rule, so their cities are left alone.
"""

import numpy as np

from pyipt import metrics
from pyipt._tours.route import Route
from pyipt.arrays import Tour


def first_twins(route: Route) -> Tour:
    """For each stop, the first that is at its point. Those with a fixed edge are on their own."""
    instance, standing = route.instance, np.arange(route.stops)
    if instance.coords is None or instance.metric not in metrics.REAL:
        return standing
    if len(set(instance.coords[:, 0].tolist())) == len(instance):  # by far the commonest case
        return standing
    free = np.delete(standing, np.append(route.fixed_edges, standing[len(instance) :]))
    free = free[np.lexsort(instance.coords[free].T)]
    points, first = instance.coords[free], np.arange(len(free))
    is_twin = (points[1:] == points[:-1]).all(axis=1)
    first[1:][is_twin & (free[1:] >= 3)] = 0  # three cities stay, since a model needs so many
    standing[free] = free[np.maximum.accumulate(first)]
    return standing
