"""The kernels of bounds, against their definitions."""

from itertools import combinations, pairwise, permutations

import numpy as np
import pytest
from scipy.sparse.csgraph import minimum_spanning_tree

from pyipt import Instance
from pyipt._bounds.ascent import one_tree_bound
from pyipt._bounds.dual_bound import dual_bound, free_columns
from pyipt._bounds.model import Model
from pyipt._bounds.programme import InvalidCut, Programme, Side, Snapshot
from pyipt._kernels import bounds as kernels
from pyipt._kernels.bounds import Duals, Support
from pyipt._kernels.control import Halt, Stream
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


def model_of(kind, n, rng, closed=True):
    n -= not closed
    xy = rng.integers(0, 1000, (n, 2))
    if kind == "matrix":
        d = rng.integers(0, 1000, (n, n))
        instance = Instance.from_matrix(np.triu(d, 1) + np.triu(d, 1).T)
    else:
        instance = Instance.from_coords(xy / 20 if kind == "haversine" else xy, kind)
    along = np.argsort(xy[:, 0] // 250 * 1000 + xy[:, 1])
    route = Route(instance, closed)
    return Model.of(route, route.to_cycle(along), Halt())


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


def check_scan(costs, duals):
    """With room for all, a scan finds exactly the negative edges if there are no dominoes."""
    edges = all_edges(costs.size)
    reduced = kernels.reduced_costs(duals, edges, kernels.edge_costs(costs, edges))
    found = kernels.scan(costs, duals, edges[:0], 2**60, 0, costs.size, len(edges)).edges
    assert sorted(found.tolist()) == edges[reduced < 0].tolist() != []


@pytest.mark.parametrize("kind", ["matrix", "EUC_2D"])
def test_a_scan_finds_the_edges_that_a_negative_dual_value_makes_cheap(kind):
    """Such a value, of a border that is crossed only twice, favours the edges within the set."""
    costs = model_of(kind, 300, np.random.default_rng(0)).costs
    potentials = np.where(np.arange(300) < 200, 200, 0)
    check_scan(costs, Duals(1, potentials, [kernels.border_of_run(0, 199)], np.array([-150])))


def test_a_scan_finds_the_edges_of_a_hub_however_far_its_box():
    costs = model_of("EUC_2D", 150, np.random.default_rng(0), closed=False).costs
    check_scan(costs, Duals(1, np.ones(150, dtype=np.int64), (), np.zeros(0, dtype=np.int64)))


def words(*sets, dominoes=None, length=None):
    body = [word for runs in sets for word in (len(runs) // 2, *runs)]
    head = [
        len(body) + 2 if length is None else length,
        len(sets) // 2 if dominoes is None else dominoes,
    ]
    return np.array(head + body, dtype=np.int32).tobytes()


TOOTH = [1, 1], [4, 4]
INVALID = {
    "no words": b"",
    "a broken word": words([1, 3]) + b"\0",
    "a wrong length": words([1, 3], length=4),
    "words left over": words([1, 3], [4, 4], dominoes=0),
    "words lacking": words([1, 3], [4, 4], dominoes=1),
    "a run cut off": words([1, 3, 5, 6])[:-4],
    "negative dominoes": words([1, 3], dominoes=-1),
    "an empty set": words([]),
    "every city": words([1, 8]),
    "every city, in two runs": words([1, 4, 4, 7]),
    "a city 0": words([0, 3]),
    "a city beyond the last": words([5, 9]),
    "a backward run": words([3, 2]),
    "two dominoes": words([1, 3], *TOOTH, *TOOTH),
    "an empty A": words([1, 3], [], [4, 4]),
    "an empty B": words([1, 3], [1, 1], []),
    "no rest": words([1, 3], [1, 3], [4, 8]),
    "A meets B": words([1, 3], [1, 1, 5, 6], [3, 3, 6, 6]),
    "a bad third domino": words([1, 3], *TOOTH, *TOOTH, [2, 3], [1, 2]),
}


@pytest.fixture
def programme():
    model = model_of("matrix", 8, np.random.default_rng(0))
    lp = Programme(8, 1, Halt())
    lp.load(Snapshot(free_columns(model.costs, all_edges(8))))
    lp.add_rows([words([1, 7]), words([], [1, 1, 5, 6], [2, 4, 7, 7]), words([1, 3], *TOOTH * 3)])
    return lp


@pytest.mark.parametrize("fault", INVALID)
def test_a_cut_without_the_form_does_not_enter(programme, fault):
    with pytest.raises(InvalidCut):
        programme.add_rows([words([2, 3]), INVALID[fault], words([2, 4])])
    assert len(programme.cuts) == 3


@pytest.mark.parametrize("side", [Side.TWICE, Side.OFTENER])
def test_only_a_border_has_sides(programme, side):
    with pytest.raises(InvalidCut):
        programme.add_rows([words([1, 3], *TOOTH * 3)], [side])
