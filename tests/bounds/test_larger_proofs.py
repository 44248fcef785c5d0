"""Proofs of 70 to 150 cities from poor tours: enough to thin the columns and overflow a scan.

`prove_alone` verifies each, so an edge that is lost shows even if the best tour does not need it.
"""

from collections import Counter

import numpy as np
import pytest
from proof_oracles import check_proof, prove_alone

import pyipt
from pyipt import Instance
from pyipt._bounds import settings
from pyipt._bounds.columns import Supply
from pyipt._kernels import bounds as kernels
from pyipt._tours.route import Route


@pytest.fixture
def events(monkeypatch):
    """How often listed columns were thinned, and how often a list of spare edges overflowed."""
    seen, dearest, scan = Counter(), Supply._dearest, kernels.scan

    def thinning(supply, *arguments):
        found = dearest(supply, *arguments)
        seen["thinned"] += supply.spare is not None and found.any()
        return found

    def scanning(*arguments):
        found = scan(*arguments)
        seen["overflowed"] += arguments[4] > 0 and not found.complete
        return found

    monkeypatch.setattr(Supply, "_dearest", thinning)
    monkeypatch.setattr(kernels, "scan", scanning)
    return seen


def poor_tour(route):
    """A few percent too long, as a proof meets it when the search has had little time."""
    start = route.from_cycle(route.any_cycle())
    return route.to_cycle(pyipt.local_search(route.original, start, "a"))


@pytest.mark.parametrize(
    ("name", "optimum"),
    [("ft70.atsp", 38673), ("kroA100.tsp", 21282), ("gr120.tsp", 6942), ("ch130.tsp", 6110)],
)
def test_published_optima(tsplib, name, optimum):
    route = Route(pyipt.read(tsplib / name))
    for start in (None, poor_tour(route)):
        check_proof(route, prove_alone(route, start), optimum)


def planted(size, seed, closed=True):
    """Costs whose optimum is known by their making, though its edges are far from the cheapest.

    Each edge costs the potentials of its ends, and a toll for each of some nested or separate
    stretches of one tour that it leaves. That tour leaves each stretch as seldom as any can, and
    only its edges are spared a further random cost.
    """
    rng = np.random.default_rng(seed)
    potentials, along = rng.integers(0, 1000, size), np.arange(size)
    costs = np.triu(rng.integers(1, 60, (size, size)), 2)
    costs[0, -1] = 0
    costs += costs.T + potentials + potentials[:, None]
    for length in (5, 15, 45):
        for first in range(0, size - length, length):
            inside = (first <= along) & (along < first + length)
            costs += rng.integers(0, 300) * (inside != inside[:, None])
    order = rng.permutation(size)
    instance = Instance.from_matrix(costs[np.ix_(order, order)])
    return Route(instance), instance.length(np.argsort(order))


@pytest.mark.parametrize(("size", "seed"), [(70, 0), (110, 1), (150, 2)])
def test_planted_optima(size, seed):
    route, optimum = planted(size, seed)
    start = poor_tour(route)
    assert route.length(start) > optimum
    check_proof(route, prove_alone(route, start), optimum)


@pytest.mark.parametrize("metric", ["EUC_2D", "euclidean", "haversine"])
@pytest.mark.parametrize("ends", [(True,), (False,), (False, 3, 4)], ids=str)
def test_few_columns_and_short_lists_lose_no_edge(events, monkeypatch, metric, ends):
    monkeypatch.setattr(settings, "COLUMNS_PER_NODE", 1.2)
    monkeypatch.setattr(settings, "SPARE_PER_NODE", 8)
    xy = np.random.default_rng(len(ends)).random((80, 2)) * (80 if metric == "haversine" else 1e4)
    route = Route(Instance.from_coords(xy, metric), *ends)
    best = pyipt.solve(route.original, None, *ends, seed=0)
    result = prove_alone(route)
    assert result.lower_bound == result.length <= best.length
    assert events["thinned"] and events["overflowed"]
