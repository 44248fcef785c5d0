"""What `solve` does for a matrix: potentials, candidates, the assignment and reversals."""

import tracemalloc

import numpy as np
import pytest
from oracles import random_instance
from scipy.optimize import linear_sum_assignment
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial.distance import cdist

import pyipt
from pyipt import Instance
from pyipt._adapters import with_potentials
from pyipt._kernels import potentials as ascent
from pyipt._kernels import solve as kernels
from pyipt._kernels.control import Stream
from pyipt._kernels.costs import cost_limit
from pyipt._kernels.solve import Assignment
from pyipt._solve.budget import Budget
from pyipt._solve.candidates import with_candidates
from pyipt._solve.features import features_of
from pyipt._solve.params import DEFAULT
from pyipt._solve.plan import plan
from pyipt._tours.reduction import Reduction
from pyipt._tours.route import Route


def costs_of(d, **options):
    return Reduction.of(Route(Instance.from_matrix(d, **options))).costs


def reduced(d):
    return with_candidates(costs_of(d), lambda features: plan(features, Budget(), DEFAULT).set_up)


def vectors(n, seed=0):
    x = np.random.default_rng(seed).normal(size=(n, 40))
    return np.rint(1e4 * cdist(x, x)).astype(np.int64)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("closed", [False, True])
def test_a_hurried_set_up_reports_a_good_tour_before_it_ends(directed, closed, monkeypatch):
    rng = np.random.default_rng(0)
    x = rng.random((300, 2))
    d = np.rint(1e4 * cdist(x, x) * (1 + 0.2 * directed * rng.random((300, 300)))).astype(int)
    route, reports = Route(Instance.from_matrix(d), closed), []
    reduction = Reduction.of(route)
    hurry = Budget(seconds_left=1, seconds_spent=1)
    with monkeypatch.context() as patch:
        patch.delattr("pyipt._kernels.potentials.find_linkage")  # it reads the whole table
        with_candidates(reduction.costs, lambda f: plan(f, hurry, DEFAULT).set_up, reports.append)
    lengths = [route.length(reduction.tour(state)) for state in reports]
    assert min(lengths) < 1.07 * pyipt.solve(d, closed=closed, seed=0).length < lengths[0]


def test_potentials_change_all_tours_alike():
    rng = np.random.default_rng(0)
    before = Reduction.of(Route(random_instance("nonmetric", 200, rng)[0])).costs
    after = with_potentials(before)
    tours = [rng.permutation(200) for _ in range(5)]
    assert not np.array_equal(after.scale * before.table, after.table)
    assert len({after.state(t).energy - after.scale * before.state(t).energy for t in tours}) == 1


def test_the_ascent_makes_the_spanning_tree_nearly_a_tour():
    def forks(table):
        tree = minimum_spanning_tree(np.triu(table + 1, 1)) != 0
        return np.maximum((tree + tree.T).sum(axis=0) - 2, 0).sum()

    assert forks(reduced(vectors(200))[0].table) < 25 < 100 < forks(vectors(200))


def test_lists_hold_the_edges_of_least_reduced_cost():
    costs, potentials = costs_of(vectors(60)), np.random.default_rng(0).random(60) * 1e4
    weights = costs.table - potentials - potentials[:, None] + np.diag([np.inf] * 60)
    near = ascent.list_from_table(costs, 7, potentials).lists()[0]
    assert np.array_equal(np.sort(near), np.sort(np.argsort(weights)[:, :7]))


@pytest.mark.parametrize("n", [64, 65, 150])
def test_lists_tell_the_least_differences_of_large_costs_apart(n):
    """The keys give their last bits to the cities' numbers."""
    costs = costs_of(np.ones((n, n)))
    small = np.triu(np.random.default_rng(n).permutation(n * n).reshape(n, n), 1)
    costs.table[:] = cost_limit(n) // 2 + small + small.T
    costs.table[0] = costs.table[:, 0] = 1  # the first row sets the size of what parts ties
    near = ascent.list_from_table(costs, 5, np.zeros(n)).lists()[0]
    assert np.array_equal(near[1:], np.argsort(costs.table + 2**60 * np.eye(n, dtype=int))[1:, :5])


def test_the_edges_of_earlier_trees_are_kept_once_each():
    costs, tour = costs_of(vectors(50)), np.random.default_rng(0).permutation(50)
    graph = ascent.list_by_alpha(costs, 49, ascent.find_linkage(costs, np.zeros(50)))
    first = ascent.edges_of(costs.state(tour))
    edges = ascent.with_tree(ascent.with_tree(first, graph), graph)
    tree = np.argwhere(minimum_spanning_tree(np.triu(costs.table + 1, 1)).toarray()) + 1
    found = {frozenset(edge) for edge in edges.tolist()}
    assert len(found) == len(edges)
    assert {frozenset(edge) for edge in first.tolist()} < found
    assert found <= {frozenset(edge) for edge in [*first.tolist(), *tree.tolist()]}
    assert len(found - {frozenset(edge) for edge in first.tolist()}) > 40


def test_rows_of_evenly_spaced_cities_in_a_matrix():
    xy = np.indices((6, 80)).reshape(2, -1).T * [500, 10]
    d = np.rint(cdist(xy, xy)).astype(int)
    assert pyipt.solve(d, seed=0).length <= 1.001 * pyipt.solve(xy, seed=0).length


def test_directed_lists_serve_both_halves_of_a_city():
    d = np.random.default_rng(0).permutation(900).reshape(30, 30)
    near = ascent.list_from_table(costs_of(d), 4, np.zeros(60)).lists()[0]
    np.fill_diagonal(d, -1)  # a city's own other half comes first
    assert np.array_equal(near[1::2], 2 * np.argsort(d)[:, :4])
    assert np.array_equal(near[0::2], 2 * np.argsort(d.T)[:, :4] + 1)


@pytest.mark.parametrize("seed", range(3))
def test_the_patched_assignment_meets_its_bound_where_costs_are_often_equal(seed):
    rng = np.random.default_rng(seed)
    kinds = rng.integers(0, 12, (2, 200))
    d = rng.integers(1, 100, (12, 12))[np.ix_(*kinds)]
    reduction = Reduction.of(Route(Instance.from_matrix(d)))
    tour = reduction.tour(Assignment(reduction.costs.with_lists(9)).patched)
    np.fill_diagonal(d, 10**6)
    assert d[tour, np.roll(tour, -1)].sum() == d[linear_sum_assignment(d)].sum()


def test_an_assignment_that_is_a_tour_is_found_exactly():
    tours = 0
    for d in np.random.default_rng(0).integers(1, 10**6, (100, 25, 25)):
        reduction = Reduction.of(Route(Instance.from_matrix(d)))
        tour = reduction.tour(Assignment(reduction.costs.with_lists(9)).patched)
        np.fill_diagonal(d, 10**9)
        successor, walk = linear_sum_assignment(d)[1], [0]
        while successor[walk[-1]]:
            walk.append(successor[walk[-1]])
        if len(walk) == 25:
            tours += 1
            assert tour.tolist() == walk
    assert tours >= 5


def test_the_patched_assignment_holds_the_fixed_edges():
    rng = np.random.default_rng(0)
    instance = Instance.from_matrix(rng.integers(1, 999, (40, 40)), fixed_edges=[(3, 9), (9, 2)])
    route = Route(instance, False, 5, 7)
    reduction = Reduction.of(route)
    route.checked_cycle(reduction.tour(Assignment(reduction.costs.with_lists(9)).patched))


def test_a_directed_descent_turns_a_stretch_round():
    """No few exchanges of successors gain here: the stretch must be reversed as a whole."""
    steps = np.arange(60) - np.arange(60)[:, None]
    d = np.where(steps % 60 == 1, 100, np.where(steps % 60 == 59, 101, 10_000))
    d[9, 49] = d[10, 50] = 102
    reduction = Reduction.of(Route(Instance.from_matrix(d)))
    start = reduction.state(np.r_[:10, 49:9:-1, 50:60])
    best = kernels.alternate(reduction.costs.with_lists(4), start, 1)
    assert reduction.tour(best).tolist() == list(range(60))


def test_one_descent_on_reduced_costs_is_nearly_optimal_without_geometry():
    d = np.triu(np.random.default_rng(0).integers(1, 10**6, (300, 300)), 1)
    costs, order = reduced(d := d + d.T)
    tour = order[costs.tour(kernels.alternate(costs, kernels.greedy(costs, 0, Stream(0, 0)), 450))]
    assert d[tour, np.roll(tour, -1)].sum() < 1.015 * pyipt.solve(d, seed=0).length


@pytest.mark.parametrize("closed", [True, False])
@pytest.mark.parametrize("kind", [np.int64, np.float64])
@pytest.mark.parametrize("symmetric", [True, False])
def test_a_search_adds_one_table_and_leaves_the_callers_alone(symmetric, kind, closed):
    d = np.random.default_rng(0).integers(1, 10**6, (1200, 1200)).astype(kind)
    d = np.ascontiguousarray(d + symmetric * d.T)
    np.fill_diagonal(d, 0)
    kept, seen = d.copy(), []
    tracemalloc.start()
    try:
        pyipt.solve(d, closed=closed, callback=lambda result: seen.append(0) or len(seen) > 1)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 1.3 * d.nbytes
    assert d.flags.writeable and np.array_equal(d, kept)


@pytest.mark.filterwarnings("ignore::pyipt.InputWarning")
def test_solve_never_writes_to_a_matrix_that_it_must_complete():
    for d in (np.triu(vectors(20)), vectors(20) + 7 * np.eye(20, dtype=np.int64)):
        kept = d.copy()
        assert pyipt.solve(d, seed=0).length == pyipt.solve(vectors(20), seed=0).length
        assert np.array_equal(d, kept)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("width", [0, 30])
def test_clusters_in_a_matrix_are_linked_as_well_as_on_coordinates(width, directed):
    rng = np.random.default_rng(1)
    xy = 1e4 * rng.random((20, 2))[np.arange(500) % 20] + width * rng.random((500, 2))
    d = np.rint(cdist(xy, xy)).astype(np.int64) + 1 - np.eye(500, dtype=np.int64)
    tour = pyipt.solve(xy, seed=0).tour
    d[0, 1] += directed
    assert pyipt.solve(d, seed=0).length < 1.002 * d[tour, np.roll(tour, -1)].sum()


@pytest.mark.parametrize("symmetric", [True, False])
def test_great_amounts_added_to_whole_rows_and_columns_change_nothing(symmetric):
    rng = np.random.default_rng(0)
    d, (leaving, entering) = rng.integers(1, 100, (60, 60)), rng.integers(0, 10**9, (2, 60))
    d, entering = (d + d.T, leaving) if symmetric else (d, entering)
    shifted = pyipt.solve(d + leaving[:, None] + entering, seed=0).length
    assert shifted - leaving.sum() - entering.sum() == pyipt.solve(d, seed=0).length


def test_geometry_is_told_from_its_absence():
    rng = np.random.default_rng(0)
    xy, noise = rng.random((200, 2)), rng.integers(1, 10**6, (200, 200))
    plane = np.rint(1e7 * cdist(xy, xy)).astype(np.int64)
    kinds = [plane, plane + noise // 20, noise, noise + noise.T, vectors(200)]
    geometry = [features_of(reduced(d).costs).geometry for d in kinds]
    assert geometry[:2] == [1, 1] and max(geometry[2:4]) < 0.2 < geometry[4] < 1


@pytest.mark.parametrize("length", [2, 4, 9])
@pytest.mark.parametrize("kind", ["random", "ties", "plane", "hubs"])
def test_the_assignment_is_the_cheapest_whatever_the_lists_lack(kind, length):
    rng = np.random.default_rng(length)
    d, xy = rng.integers(1, 5 if kind == "ties" else 1000, (300, 300)), rng.random((300, 2))
    d += {"plane": (1e5 * cdist(xy, xy)).astype(int), "hubs": 50 * np.arange(300)}.get(kind, 0)
    reduction = Reduction.of(Route(Instance.from_matrix(d)))
    assignment = Assignment(reduction.costs.with_lists(length))
    patched = reduction.route.length(reduction.tour(assignment.patched))
    np.fill_diagonal(d, 10**9)
    assert patched - assignment.gap == d[linear_sum_assignment(d)].sum()
    assert assignment.arcs(3).excess.min() == 0
