"""Large instances, one region at a time: work and memory stay linear, and within the cache."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from pyipt._kernels.control import State, Stream
from pyipt._kernels.costs import Costs
from pyipt._kernels.fast import LargeTour
from pyipt.arrays import Tour

_REPORTS = 16  # in each pass; a report takes time in proportion to the whole tour


def improve_regions(
    costs: Costs,
    state: State,
    size: int,
    improve: Callable[[Costs, State], State],
    rng: Stream,
    report: Callable[[State], None],
) -> State:
    """One pass of `improve` over new random regions of about `size` cities."""
    tour = LargeTour(costs, state)
    unreported = 0
    try:
        for region in _regions(costs.xyz, np.arange(costs.size), size, rng):
            costs.halt.check()
            part, present = tour.cut_out(region)
            better = improve(part, present)
            if better.energy < present.energy:
                tour.put_back(better)
            unreported += len(region)
            if unreported * _REPORTS > costs.size:
                unreported = 0
                report(tour.state())
    finally:  # a search that is stopped keeps its last regions too
        state = tour.state()
        report(state)
    return state


def _regions(xyz: NDArray[np.float64], cities: Tour, size: int, rng: Stream) -> Iterator[Tour]:
    """Cut across the widest of a few random directions, so that no border lasts between passes."""
    if len(cities) <= 1.4 * size:
        yield cities
        return
    directions = np.array([[rng.below(2001) - 1000.5 for _ in range(3)] for _ in range(3)])
    sample = xyz[cities[:: len(cities) // 200 + 1]]
    directions *= np.ptp(sample, axis=0) > 0
    directions /= np.abs(directions).sum(axis=1, keepdims=True) + 1
    widest = directions[(sample[:, np.newaxis] * directions).sum(axis=2).std(axis=0).argmax()]
    heights = sum(xyz[:, axis].take(cities) * widest[axis] for axis in range(3))
    cut = len(cities) * (40 + rng.below(21)) // 100
    ranked = cities[np.argpartition(heights, cut)]
    for half in (ranked[:cut], ranked[cut:]):
        yield from _regions(xyz, np.sort(half), size, rng)
