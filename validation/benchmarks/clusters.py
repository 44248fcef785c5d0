"""Cities in clusters, and clusters within clusters, whose best tour is nearly known."""

from functools import cache
from typing import NamedTuple

import numpy as np

import pyipt

CITIES = 200_000
_TINY = 1e-9  # the width of the smallest clusters, which then add nothing to the tour's length


class Family(NamedTuple):
    counts: tuple[int, ...]  # of the clusters, of those within each on average, and so on
    ratio: float = 0  # of the widths, from one level to the next
    is_even: bool = True  # else a few clusters hold most of the cities


FAMILIES = {
    "20 clusters": Family((20,)),
    "50 clusters": Family((50,)),
    "2000 clusters": Family((2000,)),
    "300 uneven clusters": Family((300,), is_even=False),
    "40 x 40 clusters at 1e-2": Family((40, 40), 1e-2),
    "100 x 10 clusters at 1e-4": Family((100, 10), 1e-4),
    "20 x 10 x 10 uneven clusters at 3e-2": Family((20, 10, 10), 3e-2, is_even=False),
}


def draw(family: Family, cities: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """The cities, and the centres of their smallest clusters."""
    rng = np.random.default_rng(seed)

    def scatter(centres: np.ndarray, count: int, width: float) -> np.ndarray:
        weights = np.ones(len(centres)) if family.is_even else rng.lognormal(0, 1.5, len(centres))
        further = rng.choice(len(centres), count - len(centres), p=weights / weights.sum())
        return np.vstack([centres, centres[further]]) + width * rng.normal(size=(count, 2))

    centres = rng.random((family.counts[0], 2))
    for level, count in enumerate(family.counts[1:], 1):
        centres = scatter(centres, count * len(centres), family.ratio**level)
    return scatter(centres, cities, _TINY), centres


def cities(name: str) -> np.ndarray:
    return draw(FAMILIES[name], CITIES, 0)[0]


@cache
def reference(name: str) -> float:
    return through(draw(FAMILIES[name], CITIES, 0)[1])


def through(centres: np.ndarray) -> float:
    """The length of a very good tour through the centres."""
    return min(pyipt.solve(centres, seed=seed).length for seed in range(3))
