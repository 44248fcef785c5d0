"""Slow, literal versions of what the kernels do, and seeded instances to try them on."""

from itertools import combinations, permutations

import numpy as np

import pyipt

KINDS = ("uniform", "clustered", "grid", "manhattan", "space", "nonmetric", "ties", "geo")


def random_instance(kind, n, rng):
    """An instance with integer distances, and their table."""
    if kind in ("nonmetric", "ties"):
        d = np.triu(
            rng.integers(-50, 1000, (n, n)) if kind == "nonmetric" else rng.integers(0, 4, (n, n)),
            1,
        )
        instance = pyipt.Instance.from_matrix(d + d.T)
    else:
        centres = rng.random((3, 2)) * 1e5
        xy, metric = {
            "uniform": (rng.random((n, 2)) * 1e6, "EUC_2D"),
            "clustered": (centres[rng.integers(0, 3, n)] + rng.normal(0, 300, (n, 2)), "EUC_2D"),
            "grid": (rng.integers(0, 9, (n, 2)), "EUC_2D"),
            "manhattan": (rng.random((n, 2)) ** 4 * 1e4, "MAN_2D"),
            "space": (rng.random((n, 3)) ** 3 * 1e4, "EUC_3D"),
            "geo": (rng.normal(0, 20, (n, 2)), "GEO"),
        }[kind]
        instance = pyipt.Instance.from_coords(xy, metric)
    return instance, table(instance)


def table(instance):
    cities = np.arange(len(instance))
    return instance._costs(cities[:, None], cities[None, :])


def edges(tour):
    return {frozenset(pair) for pair in zip(tour, np.roll(tour, 1), strict=True)}


def best_gain(d, tour, moves):
    """The greatest gain of any move in the class a, b or c, by trying them all."""
    here, there = np.asarray(tour), np.roll(tour, -1)
    n, cut = len(here), d[here, there]
    both = cut[:, None] + cut
    tails, heads, cross = d[np.ix_(here, here)], d[np.ix_(there, there)], d[np.ix_(here, there)]
    reversal, split = both - tails - heads, both - cross - cross.T
    gains = [reversal[np.triu_indices(n, 1)].max()]
    for at, city in enumerate(here):
        saving = cut[at - 1] + cut[at] - d[here[at - 1], there[at]]
        shift = saving + cut - d[city, here] - d[city, there]
        gains.append(np.delete(shift, [at - 1, at]).max())
    if moves != "a":
        i, j, k = np.array(list(combinations(range(n), 3))).T
        added = (
            tails[i, j] + cross[k, i] + heads[j, k],
            cross[i, j] + cross[k, i] + cross[j, k],
            cross[i, j] + tails[k, j] + heads[i, k],
            tails[i, k] + heads[j, i] + cross[j, k],
        )
        gains.append((cut[i] + cut[j] + cut[k] - np.min(added, axis=0)).max())
    if moves in "cd":
        join = np.maximum(reversal, split)
        for i, j in combinations(range(n), 2):
            across = np.delete(join[i + 1 : j], np.s_[i : j + 1], axis=1)
            if across.size:
                gains.append(split[i, j] + across.max())
    return max(gains)


def optimum(instance, closed=True, start=None, end=None):
    """The least length, by enumeration."""
    d, n = table(instance), len(instance)
    tours = np.array(list(permutations(range(n))))
    for column, city in ((0, 0 if closed else start), (-1, end)):
        if city is not None:
            tours = tours[tours[:, column] == city]
    legs = np.hstack([tours, tours[:, :1]]) if closed and n > 1 else tours
    origins, destinations = legs[:, :-1], legs[:, 1:]
    allowed = np.ones(len(tours), dtype=bool)
    for a, b in instance.fixed_edges:
        held = ((origins == a) & (destinations == b)).any(axis=1)
        if instance.symmetric:
            held |= ((origins == b) & (destinations == a)).any(axis=1)
        allowed &= held
    return d[origins, destinations].sum(axis=1)[allowed].min()


def literal_ipt(d, a, b):
    """Section II.B, step by step."""
    a, b = list(a), list(b)
    while found := _matching_subchains(a, b):
        a, b, size = found
        if _chain_length(d, a[:size]) <= _chain_length(d, b[:size]):
            b[:size] = a[:size]
        else:
            a[:size] = b[:size]
    return min(a, b, key=lambda tour: _chain_length(d, [*tour, tour[0]]))


def _chain_length(d, chain):
    return d[chain[:-1], chain[1:]].sum()


def _turned(tour, first, way):
    tour = tour[::way]
    at = tour.index(first)
    return tour[at:] + tour[:at]


def _matching_subchains(a, b):
    """Both tours, turned to start with the smallest pair of matching subchains, and its size."""
    differing = set().union(*(edges(a) ^ edges(b)))
    reduced_a, reduced_b = ([city for city in tour if city in differing] for tour in (a, b))
    for size in range(4, len(differing) // 2 + 2):
        for first in reduced_b:
            chain_b = _turned(reduced_b, first, 1)[:size]
            for way in (1, -1):
                chain_a = _turned(reduced_a, first, way)[:size]
                if chain_a[-1] == chain_b[-1] and set(chain_a) == set(chain_b):
                    a, b = _turned(a, first, way), _turned(b, first, 1)
                    return a, b, a.index(chain_a[-1]) + 1
    return None
