"""`ipt_parts`, held step by step against Section II.B."""

import math
from itertools import pairwise

import numpy as np
import pytest
from oracles import KINDS, _matching_subchains, _turned, literal_ipt, random_instance, table

import pyipt
from pyipt import Instance


def legs(chain):
    return list(pairwise(chain))


def own_legs(tour, other, symmetric):
    shared = set(legs([*other, other[0]]))
    shared |= {leg[::-1] for leg in shared if symmetric}
    return [leg for leg in legs([*tour, tour[0]]) if leg not in shared]


def reduced(tour, other, symmetric):
    differing = {city for leg in own_legs(tour, other, symmetric) for city in leg}
    return [city for city in tour if city in differing]


def smallest_match(a, b, symmetric):
    """The size of the subchains that step (2) finds first, or None."""
    if symmetric:
        found = _matching_subchains(a, b)
        return found and len(set(found[0][: found[2]]) & set(reduced(a, b, True)))
    a, b = reduced(a, b, False), reduced(b, a, False)
    for size in range(4, len(a) // 2 + 2):
        for first in a:
            one, two = (_turned(tour, first, 1)[:size] for tour in (a, b))
            if one[-1] == two[-1] and set(one) == set(two):
                return size
    return None


def replayed(instance, a, b):
    """Make the transcriptions that the parts describe, check each, and return the tour."""
    d, symmetric = table(instance), instance.symmetric
    tours = {"a": a.tolist(), "b": b.tolist()}
    parts = pyipt.ipt_parts(instance, a, b)
    for part in parts:
        cities, other = part.cities.tolist(), "ab"[part.taken == "a"]
        winner, loser = tours[part.taken], tours[other]
        ways = (1, -1)[: 1 + symmetric]
        winner = next(
            turned
            for turned in (_turned(winner, cities[0], way) for way in ways)
            if reduced(turned, loser, symmetric)[: len(cities)] == cities
        )
        size = smallest_match(tours["a"], tours["b"], symmetric)
        if part is parts[-1]:  # step (3)
            assert size is None and len(cities) == len(reduced(winner, loser, symmetric))
            new = winner
        else:
            assert len(cities) == size
            end = winner.index(cities[-1]) + 1
            loser = next(
                turned
                for turned in (_turned(loser, cities[0], way) for way in ways)
                if turned[end - 1] == cities[-1] and set(turned[:end]) == set(winner[:end])
            )
            new = winner[:end] + loser[end:]
        lost, won = own_legs(loser, new, symmetric), own_legs(new, loser, symmetric)
        assert part.gain == math.fsum([*(d[leg] for leg in lost), *(-d[leg] for leg in won)])
        assert part.gain > 0 or (part.gain == 0 and part.taken == "a")
        assert type(part.gain) is (int if d.dtype.kind == "i" else float)
        tours[other] = new
    assert not own_legs(tours["a"], tours["b"], symmetric)
    assert not own_legs(tours["a"], pyipt.ipt(instance, a, b).tolist(), symmetric)
    if symmetric:  # the oracle sums in floats, which lose the small parts of costs far apart
        literal = instance.length(literal_ipt(d, a, b))
        assert instance.length(tours["a"]) == pytest.approx(literal, rel=1e-14)
    return parts


def two_tours(n, rng, symmetric):
    """They differ by changes side by side, within each other, and round the end of the array."""
    a = b = rng.permutation(n)
    for _ in range(rng.integers(0, 9)):
        b = np.roll(b, rng.integers(n))
        size = rng.integers(2, max(3, n // rng.choice([1, 2, 8, 8, 12])))
        b[:size] = b[:size][::-1] if symmetric and size > 4 else np.roll(b[:size], 1)
    return a, b[:: rng.choice([1, -1]) if symmetric else 1]


def instance_for(kind, a, b, rng):
    n = len(a)
    if kind in KINDS:
        return random_instance(kind, n, rng)[0]
    symmetric = not kind.startswith("directed")
    own = own_legs(a.tolist(), b.tolist(), symmetric)
    shared = [leg for leg in legs(a.tolist()) if leg not in own]
    fixed = shared[::2] if kind.endswith("fixed") else []
    if kind == "far apart":  # the kernel's integers cannot tell most of these costs apart
        costs = np.triu(np.exp(60 * rng.random((n, n))), 1)
        return Instance.from_matrix(costs + costs.T)
    if symmetric:
        metric = kind if kind in ("angular", "GEOM") else "euclidean"
        return Instance.from_coords(rng.random((n, 2)) * 50, metric, fixed_edges=fixed)
    costs = rng.normal(0, 1e-7, (n, n)) if "real" in kind else rng.integers(1, 9, (n, n))
    costs[0, 1] = costs[1, 0] + abs(costs).max()  # so that it is not symmetric by chance
    return Instance.from_matrix(costs, fixed_edges=fixed, directed=True)


@pytest.mark.parametrize(
    "kind",
    [
        *KINDS,
        "real",
        "far apart",
        "fixed",
        "angular",
        "GEOM",
        "directed",
        "directed real",
        "directed fixed",
    ],
)
def test_the_parts_are_the_steps_of_the_literal_algorithm(kind):
    rng, counts = np.random.default_rng(list(kind.encode())), set()
    for n in range(3, 48):
        a, b = two_tours(n, rng, not kind.startswith("directed"))
        counts.add(len(replayed(instance_for(kind, a, b, rng), a, b)))
    assert {0, 1, 2, 3} <= counts


def test_a_small_part_waits_for_a_larger_one_within_it():
    instance, _ = random_instance("uniform", 40, np.random.default_rng(0))
    a = np.arange(40)
    b = np.r_[0, 15:10:-1, 8, 10, 7, 9, 6:0:-1, 16:22, 23, 25, 22, 27, 24, 26, 28:40]
    parts = [sorted(part.cities.tolist()) for part in replayed(instance, a, b)]
    assert parts == [list(range(6, 12)), [0, 1, 15, 16], list(range(21, 29))]


def test_gains_are_exact_beyond_the_reach_of_floats():
    costs = np.full((8, 8), 2**62)
    costs[0, 2] = costs[2, 0] = 2**62 + 1
    (part,) = pyipt.ipt_parts(Instance.from_matrix(costs), [0, 2, 1, *range(3, 8)], range(8))
    assert (part.taken, part.gain) == ("b", 1)


@pytest.mark.parametrize(("forbidden", "gain"), [([(0, 2)], math.inf), ([(0, 2), (2, 3)], 0.5)])
def test_forbidden_edges_cancel_in_a_gain(forbidden, gain):
    costs = np.ones((8, 8))
    costs[1, 3] = costs[3, 1] = 1.5
    for leg in forbidden:
        costs[leg] = costs[leg[::-1]] = math.inf
    (part,) = pyipt.ipt_parts(Instance.from_matrix(costs), [0, 2, 1, *range(3, 8)], range(8))
    assert (part.taken, part.gain) == ("b", gain)


@pytest.mark.parametrize("n", [1, 2])
def test_the_smallest_tours_have_no_parts(n):
    assert pyipt.ipt_parts(Instance.from_coords(np.eye(2)[:n]), range(n), range(n)[::-1]) == []
