"""The kernels of bounds, against their definitions."""

from itertools import combinations, pairwise, permutations

import numpy as np
import pytest
from scipy.sparse.csgraph import minimum_spanning_tree

from pyipt import Instance
from pyipt._bounds.ascent import one_tree_bound
from pyipt._bounds.dual_bound import dual_bound, free_columns
from pyipt._bounds.model import Model
from pyipt._bounds.programme import Programme, Snapshot
from pyipt._kernels import cuts as kernels
from pyipt._kernels.control import Halt, Stream
from pyipt._kernels.cuts import Duals, Support
from pyipt._tours.route import Route


def all_edges(n):
    return np.array(list(combinations(range(n), 2)), dtype=np.int32)


def mixture(n, rng, subtours):
    """The mean of a few random sets of cycles through all cities; perhaps one is a tour."""
    x = np.zeros((n, n))
    for weight in rng.dirichlet(np.ones(3)):
        for cycle in np.array_split(rng.permutation(n), rng.integers(1, subtours + 1)):
            x[cycle, np.roll(cycle, 1)] += weight
    ends = np.argwhere(np.triu(x + x.T)).astype(np.int32)
    return Support(n, ends, (x + x.T)[ends[:, 0], ends[:, 1]])


def prism(n, rng):
    """Two odd rings of weight 1/2, joined by paths of weight 1: this violates a comb by 1."""
    paths = np.array_split(rng.permutation(n), rng.choice([3, 5] if n >= 10 else [3]))
    whole = [pair for path in paths for pair in pairwise(path)]
    halves = [(paths[k - 1][end], path[end]) for k, path in enumerate(paths) for end in (0, -1)]
    x = np.repeat([1, 0.5], [len(whole), len(halves)])
    return Support(n, np.array(whole + halves, dtype=np.int32), x)


def combs(support, seed=0):
    return kernels.domino_cuts(support, 10, 5, 20, 9, Stream(seed, 0), Halt())


def dense(n, cuts):
    rows = kernels.rows(n, all_edges(n), cuts)
    matrix = np.zeros((len(cuts), n * (n - 1) // 2), dtype=np.int64)
    matrix[np.repeat(range(len(cuts)), np.diff(rows.starts)), rows.columns] = rows.values
    return matrix, rows.least


def model_of(kind, n, rng):
    xy = rng.integers(0, 1000, (n, 2))
    if kind == "matrix":
        d = rng.integers(0, 1000, (n, n))
        instance = Instance.from_matrix(np.triu(d, 1) + np.triu(d, 1).T)
    else:
        instance = Instance.from_coords(xy / 20 if kind == "haversine" else xy, kind)
    along = np.argsort(xy[:, 0] // 250 * 1000 + xy[:, 1])
    return Model.of(Route(instance), along, Halt())


def test_the_search_for_subtours_misses_none():
    rng, outcomes = np.random.default_rng(0), set()
    sets = (np.arange(1, 2**9)[:, None] >> np.arange(10) & 1).astype(bool)
    for _ in range(300):
        support = mixture(10, rng, 3)
        lightest = ((sets[:, support.ends[:, 0]] != sets[:, support.ends[:, 1]]) @ support.x).min()
        cuts = kernels.subtour_cuts(support, Halt())
        assert bool(cuts) == (lightest < 2 - 1e-5) and (kernels.slacks(support, cuts) < 0).all()
        outcomes.add(bool(cuts))
    assert outcomes == {True, False}


@pytest.mark.parametrize("n", [6, 10, 40])
def test_combs_are_found(n):
    rng = np.random.default_rng(n)
    for _ in range(10):
        support = prism(n, rng)
        assert kernels.subtour_cuts(support, Halt()) == []
        assert kernels.slacks(support, combs(support)).min() == pytest.approx(-1)


def test_every_cut_holds_for_every_tour():
    rng, n = np.random.default_rng(0), 8
    supports = [mixture(n, rng, 2) for _ in range(40)] + [prism(n, rng) for _ in range(20)]
    cuts = [cut for s in supports for cut in combs(s) + kernels.subtour_cuts(s, Halt())]
    assert {0, 3} <= set(map(kernels.dominoes, cuts))
    matrix, least = dense(n, cuts)
    number = np.zeros((n, n), dtype=int)
    number[*all_edges(n).T] = range(matrix.shape[1])
    tours = np.array([(0, *rest) for rest in permutations(range(1, n))])
    counts = matrix[:, (number + number.T)[tours, np.roll(tours, 1, axis=1)]].sum(axis=2)
    assert (counts.min(axis=1) >= least).all() and (counts.min(axis=1) == least).mean() > 0.9


@pytest.mark.parametrize("kind", ["matrix", "EUC_2D", "ATT", "manhattan", "haversine"])
@pytest.mark.parametrize("room", [10_000, 5])
def test_a_scan_accounts_for_every_negative_edge(kind, room):
    rng, n = np.random.default_rng(0), 120
    costs, edges = model_of(kind, n, rng).costs, all_edges(n)
    plain = kernels.edge_costs(costs, edges)
    typical = int(np.median(plain))
    borders = [kernels.border_of_run(first, first + first % 30 + 1) for first in range(0, 80, 7)]
    cuts = borders + combs(prism(n, rng)) + combs(prism(n, rng))
    of_cuts = rng.integers(0, typical // 40, len(cuts))
    of_cuts[: len(borders) : 3] *= -1
    duals = Duals(2, rng.integers(0, typical // 3, n), cuts, of_cuts)
    reduced = 2 * plain - duals.of_cities[edges].sum(axis=1) - of_cuts @ dense(n, cuts)[0]
    assert kernels.reduced_costs(duals, edges, plain).tolist() == reduced.tolist()
    scan = kernels.scan(costs, duals, edges[:50], 2**60, 0, n, room)
    found = np.isin(edges @ [n, 1], scan.edges @ [n, 1])
    missed = reduced[50:][(reduced < 0)[50:] & ~found[50:]].sum()
    assert (reduced < 0).sum() > 20 and not found[:50].any()
    assert scan.complete == (room > 5) and scan.shortfall <= missed


@pytest.mark.parametrize("kind", ["matrix", "EUC_2D", "ATT", "MAX_2D"])
def test_the_one_tree_is_the_least_over_all_edges(kind):
    rng, n = np.random.default_rng(0), 150
    costs, edges = model_of(kind, n, rng).costs, all_edges(n)
    potentials = rng.integers(-200, 200, n)
    d = np.zeros((n, n), dtype=np.int64)
    d[*edges.T] = kernels.edge_costs(costs, edges) - potentials[edges].sum(axis=1) + 1000
    least = minimum_spanning_tree(d[:-1, :-1]).sum() + np.sort(d[:-1, -1])[:2].sum() - 1000 * n
    assert one_tree_bound(costs, potentials.astype(float))[0] == least + 2 * potentials.sum()


def test_the_estimates_of_a_scan_do_not_lower_the_bound():
    rng, n = np.random.default_rng(0), 60
    model, edges = model_of("matrix", n, rng), all_edges(n)
    lp, cuts = Programme(n, 1, Halt()), combs(prism(n, rng))[:1]
    lp.load(Snapshot(free_columns(model.costs, model.edges(model.cycle))))
    lp.add_rows(cuts)
    matrix, least = dense(n, cuts)
    reduced = kernels.edge_costs(model.costs, edges) - 100 * matrix[0]
    proof = dual_bound(model.costs, lp, None, 10**9, np.append(np.zeros(n), 100), False)
    assert proof.bound == 100 * least[0] + reduced[reduced < 0].sum()
