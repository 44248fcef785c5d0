"""Large instances, one region at a time: memory stays linear, and the work within the cache."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

import numpy as np
from numpy.typing import NDArray

from pyipt._kernels.control import Halted, State, Stream
from pyipt._kernels.costs import Costs
from pyipt._kernels.solve import LargeTour, Part, transplant
from pyipt._run.threads import in_order
from pyipt._solve.settings import REGIONS_APART
from pyipt.arrays import Tour

Improve = Callable[[Costs, State, Stream], State]

_REPORTS = 16  # in each pass; a report takes time in proportion to the whole tour
# So does putting a region back. A tour of too many regions is therefore cut into districts first,
# each a tour of its own, which keeps a pass at n log n.
_MOST_REGIONS, _DISTRICTS = 96, 24
_MENDED = 0.6  # of its gain, a mended result must keep; else a second search is worth its time
_JOIN_RANKS = 5  # of the lists for that; the full ones would take as long as a descent
_OVERSIZE = 1.4  # about the root of 2, so that regions are on average of the size asked for


def improve_regions(
    costs: Costs,
    state: State,
    size: int,
    improve: Improve,
    rng: Stream,
    workers: int,
    report: Callable[[State], None],
) -> State:
    """One pass of `improve` over new random regions of about `size` cities.

    Threads work on regions that lie far apart. Where two results clash all the same, the later
    one is mended, or failing that its region is done again.
    """

    def work(job: tuple[Tour, Part, Stream]) -> tuple[Tour, Part, State]:
        region, part, stream = job
        return region, part, improve(part.costs, part.state, stream)

    def job(region: Tour) -> tuple[Tour, Part, Stream]:
        costs.halt.check()
        return region, tour.cut_out(region), rng.child()

    def put_back(region: Tour, part: Part, better: State) -> None:
        if better.energy >= part.state.energy or tour.put_back(part, better):
            return
        now = tour.cut_out(part.cities.astype(np.int64) - 1)
        now = now._replace(costs=now.costs.with_lists(_JOIN_RANKS))
        mended = transplant(part, better, now, rng)
        if now.state.energy - mended.energy > _MENDED * (part.state.energy - better.energy):
            tour.put_back(now, mended)
        else:
            put_back(*work(job(region)))

    if costs.size > _MOST_REGIONS * size:
        apart = workers if workers * REGIONS_APART <= _DISTRICTS else 1
        within = partial(_improve_district, size, improve, workers // apart)
        return improve_regions(costs, state, costs.size // _DISTRICTS, within, rng, apart, report)
    tour = LargeTour(costs, state)
    regions = list(_regions(costs.xyz, np.arange(costs.size), size, rng))
    in_hand = (
        2 * workers
    )  # at one time; they are spread evenly over the list, and so over the plane
    stride = max(1, len(regions) // in_hand)
    scattered = (region for first in range(stride) for region in regions[first::stride])
    unreported = 0
    try:
        for region, part, better in in_order(work, map(job, scattered), workers, in_hand - 1):
            put_back(region, part, better)
            unreported += len(region)
            if unreported * _REPORTS > costs.size:
                unreported = 0
                report(tour.state())
    finally:  # a search that is stopped keeps its last regions too
        state = tour.state()
        report(state)
    return state


def _improve_district(
    size: int, improve: Improve, workers: int, costs: Costs, state: State, rng: Stream
) -> State:
    """A pass over one district. If the search is stopped, the regions done so far are kept."""
    latest = [state]
    with suppress(Halted):
        improve_regions(costs, state, size, improve, rng, workers, partial(latest.__setitem__, 0))
    return latest[0]


def _regions(xyz: NDArray[np.float64], cities: Tour, size: int, rng: Stream) -> Iterator[Tour]:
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
    ranked = cities[np.argpartition(heights, cut)]
    for half in (ranked[:cut], ranked[cut:]):
        yield from _regions(xyz, np.sort(half), size, rng)
