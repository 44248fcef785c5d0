"""Awkward routes, their optima in exact arithmetic, and a proof that has only a poor tour."""

import math
import warnings
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from oracles import table

import pyipt
from pyipt import InputWarning, Instance
from pyipt._bounds import Proof
from pyipt._bounds.certificate import write_certificate
from pyipt._tours.driver import new_run, run_search
from pyipt._tours.route import Route
from pyipt.solver import _as_instance

MATRICES = {
    "plain": lambda rng, shape: rng.integers(0, 1000, shape),
    "ties": lambda rng, shape: rng.integers(0, 3, shape),
    "multiples": lambda rng, shape: 7 * rng.integers(0, 9, shape) + 3,
    "negative": lambda rng, shape: rng.integers(-1000, 100, shape),
    "huge": lambda rng, shape: rng.integers(0, 10**14, shape),
    "huge ties": lambda rng, shape: 10**13 * rng.integers(0, 3, shape) + rng.integers(0, 3, shape),
    "shifted": lambda rng, shape: rng.integers(0, 50, shape) - 2**61,
    "extreme": lambda rng, shape: rng.integers(-(2**62), 2**62, shape),
    "extreme ties": lambda rng, shape: (
        rng.choice([0, 2**60, 2**61], shape)
        + rng.integers(0, 2**12, shape) * 2 ** rng.integers(0, 3)
    ),
    "walls": lambda rng, shape: np.where(
        rng.random(shape) < 0.3, 2**62, rng.integers(0, 50, shape)
    ),
    "real": lambda rng, shape: rng.normal(size=shape),
    "tenths": lambda rng, shape: rng.integers(0, 4, shape) / 10,
    "spread": lambda rng, shape: 10.0 ** rng.uniform(-150, 150, shape),
    "forbidden": lambda rng, shape: np.where(rng.random(shape) < 0.5, np.inf, rng.random(shape)),
    "graph": lambda rng, shape: np.where(
        rng.random(shape) < 0.55, np.inf, rng.integers(1, 4, shape)
    ),
}
POINTS = {
    "euclidean": lambda rng, n: rng.random((n, 3)) * 10.0 ** rng.choice([-300, 0, 9]),
    "manhattan": lambda rng, n: rng.integers(0, 4, (n, 2)) / 3,
    "chebyshev": lambda rng, n: rng.random((4, 2))[rng.integers(0, rng.integers(1, 5), n)],
    "haversine": lambda rng, n: 45 + rng.uniform(-40, 40, (n, 2)) * rng.choice([1e-4, 1]),
    "angular": lambda rng, n: rng.uniform(-80, 80, (n, 2)),
    "EUC_2D": lambda rng, n: rng.integers(0, 5, (n, 2)) * 0.7,
    "CEIL_2D": lambda rng, n: rng.integers(0, 100, (n, 2)),
    "ATT": lambda rng, n: rng.random((n, 2)) * 1e12,
    "GEO": lambda rng, n: rng.normal(0, 20, (n, 2)),
    "GEOM": lambda rng, n: rng.normal(0, 20, (n, 2)),
}
KINDS = [*MATRICES, *POINTS]


def random_route(kind, n, rng):
    """Closed or open, with or without ends, fixed edges and, for a matrix, symmetry."""
    cities = rng.permutation(n).tolist()
    fixed = [cities[k : k + 2] for k in range(n - 1) if rng.random() < 0.3] * (rng.random() < 0.4)
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        if kind in POINTS:
            instance = Instance.from_coords(POINTS[kind](rng, n), kind, fixed_edges=fixed)
        else:
            d = MATRICES[kind](rng, (n, n))
            d = np.where(np.tri(n, dtype=bool), d, d.T) if rng.random() < 0.5 else d
            instance = Instance.from_matrix(d, fixed_edges=fixed, directed=True)
    if rng.random() < 0.5:
        return Route(instance)
    start, end = (city if rng.random() < 0.5 else None for city in (cities[0], cities[-1]))
    return Route(instance, False, start, end)


def fractional(seed, size=11):
    """Two rings and three cheap spokes: every tour is far above Held and Karp's bound."""
    rng = np.random.default_rng(seed)
    d = rng.integers(400, 500, (size, size))
    spokes = np.array_split(np.arange(size), 3)
    for spoke in spokes:
        d[spoke[:-1], spoke[1:]] = rng.integers(0, 20, len(spoke) - 1)
    for side in (0, -1):
        ends = [spoke[side] for spoke in spokes]
        d[np.ix_(ends, ends)] = rng.integers(90, 110, (3, 3))
    return Route(Instance.from_matrix(np.triu(d, 1) + np.triu(d, 1).T))


def exact_optimum(route):
    """By the dynamic programme in Python's own integers, rounded once at the end."""
    instance, n = route.original, len(route.original)
    d = table(instance).tolist()
    scale = max(Fraction(c).denominator for row in d for c in row if c < math.inf)
    never, prize = 2**4000, 2**4100  # a forbidden edge, and a fixed one
    cost = [[int(Fraction(c) * scale) if c < math.inf else never for c in row] + [0] for row in d]
    cost.append([0] * (n + 1))
    for a, b in route.fixed_edges.tolist():
        cost[a][b] -= prize
        cost[b][a] -= prize * instance.symmetric
    layer = {(0, 0): 0}
    for _ in range(route.stops - 1):
        longer = {}
        for (visited, last), length in layer.items():
            for city in range(1, route.stops):
                if not visited >> city & 1:
                    key, total = (visited | 1 << city, city), length + cost[last][city]
                    longer[key] = min(longer.get(key, total), total)
        layer = longer
    best = min(length + cost[last][0] for (_, last), length in layer.items())
    best += prize * len(route.fixed_edges)
    if best > never // 2:
        return math.inf
    return best if isinstance(d[0][0], int) else float(Fraction(best, scale))


def prove_alone(route, cycle=None, gap=0, **options):
    """Branch and cut from an arbitrary tour, with no help from any other search; verified."""
    run = new_run(route.closed, {"seed": 0, **options}, gap=gap)
    proof = Proof(route, run, certified=True)
    given = (route.any_cycle() if cycle is None else cycle,)
    result = run_search(route, run, lambda: proof.branch_and_cut(lambda steps: None), given)
    proof.warn_if_broken_off()
    result = replace(result, bounds=tuple(run.bounds))  # as they were proved, even if too high
    with TemporaryDirectory() as folder:
        write_certificate(path := Path(folder, "proof"), route, result, proof.record.claim)
        check_certificate(route, path, result)
    return result


def solve_verified(problem, closed=True, start=None, end=None, gap=0, seed=0, **options):
    """`solve` with a gap, and the check of its certificate."""
    instance = _as_instance(problem)
    with TemporaryDirectory() as folder:
        path = Path(folder, "proof.gz")
        result = pyipt.solve(
            instance, None, closed, start, end, gap=gap, certificate=path, seed=seed, **options
        )
        check_certificate(Route.of(instance, closed, start, end), path, result)
    return result


def precision(route, length):
    """Within which reals, and huge whole numbers, count as optimal."""
    matrix = route.original.matrix
    least = 0 if matrix is None else min(matrix.min().item(), 0)
    return 1e-9 * (length - least * route.stops) if length < math.inf else 0


def check_certificate(route, path, result):
    """It shows the result's bound, or for reals all but the precision."""
    shown = pyipt.verify(route.original, path, route.closed, route.start, route.end)
    slack = 0 if isinstance(shown, int) else precision(route, result.length)
    if shown < math.inf == result.length:
        slack = 1e-9 * abs(shown)
    assert result.lower_bound - slack <= shown <= result.length


def check_proof(route, result, optimum, gap=0):
    """No bound is above the optimum, and the last is as good as promised."""
    matrix, is_real = route.original.matrix, isinstance(optimum, float)
    least = 0 if matrix is None else min(matrix.min().item(), 0)
    slack = precision(route, optimum)
    assert route.length(result.tour) == result.length >= optimum
    assert not len(route.missing_edges(route.to_cycle(result.tour)))
    assert result.bounds[-1][1] <= optimum + (slack if is_real else 0)
    if not is_real and optimum - least * route.stops >= 2**52:
        assert result.length - result.lower_bound <= slack + gap * abs(optimum)
    else:
        assert result.gap <= gap and result.stop_reason == "gap"
