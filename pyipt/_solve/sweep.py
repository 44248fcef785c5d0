"""One pass over a large tour: cutting it into regions, and putting their new tours back."""

import math
from collections import deque
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from pyipt._kernels.control import State, Stream
from pyipt._kernels.costs import Costs
from pyipt._kernels.solve import LargeTour, Part, transplant
from pyipt.arrays import Tour

_MENDED = 0.6  # of its gain, a mended result must keep; else a second search is worth its time
_JOIN_RANKS = 5  # of the lists for that; the full ones would take as long as a descent
_OVERSIZE = 1.4  # about the root of 2, so that regions are on average of the size asked for


def partition(
    costs: Costs,
    size: int,
    in_hand: int,
    rng: Stream,
    cities: Tour | None = None,
    overlap: float = 0,
) -> list[Tour]:
    """New random regions of about `size` cities. Any `in_hand` in a row lie far apart.

    Neighbours share a strip whose width is `overlap` times theirs, so that no edge between them
    stays as it was.
    """
    cities = np.arange(costs.size) if cities is None else cities
    regions = list(_halved(costs.xyz, cities, size, overlap, rng))
    stride = max(1, len(regions) // in_hand)
    return [region for first in range(stride) for region in regions[first::stride]]


class Sweep:
    """A tour, and the regions that are still `waiting` for their turn."""

    def __init__(self, costs: Costs, state: State, regions: list[Tour]) -> None:
        self.tour, self.waiting = LargeTour(costs, state), deque(regions)

    def cut_out(self, margin: int = 1) -> tuple[Tour, Part]:
        region = self.waiting.popleft()
        return region, self.tour.cut_out(region, margin)

    def put_back(self, region: Tour, part: Part, better: State, rng: Stream) -> bool:
        """Take a new tour of `part`. False if its region has to be done again.

        It may clash with a region that was put back meanwhile, and is then mended if possible.
        """
        if better.energy >= part.state.energy or self.tour.put_back(part, better):
            return True
        now = self.tour.cut_out(part.cities.astype(np.int64) - 1)
        now = now._replace(costs=now.costs.with_lists(_JOIN_RANKS))
        mended = transplant(part, better, now, rng)
        if now.state.energy - mended.energy > _MENDED * (part.state.energy - better.energy):
            return self.tour.put_back(now, mended)
        self.waiting.appendleft(region)
        return False


def _halved(
    xyz: NDArray[np.float64], cities: Tour, size: int, overlap: float, rng: Stream
) -> Iterator[Tour]:
    """Cut across the widest of a few random directions, so that no border lasts between passes."""
    if len(cities) <= _OVERSIZE * size:
        yield cities
        return
    directions = np.array([[rng.below(2001) - 1000.5 for _ in range(3)] for _ in range(3)])
    sample = xyz[cities[:: len(cities) // 200 + 1]]
    directions *= np.ptp(sample, axis=0) > 0
    directions /= np.abs(directions).sum(axis=1, keepdims=True) + 1
    widest = directions[(sample[:, np.newaxis] * directions).sum(axis=2).std(axis=0).argmax()]
    heights = sum(xyz[:, axis].take(cities) * widest[axis] for axis in range(3))
    cut = len(cities) * (40 + rng.below(21)) // 100
    beyond = int(overlap / 2 * math.sqrt(len(cities) * size))  # the cities in half a strip
    ranked = cities[np.argpartition(heights, [cut - beyond, cut + beyond])]
    for half in (ranked[: cut + beyond], ranked[cut - beyond :]):
        yield from _halved(xyz, np.sort(half), size, overlap, rng)
