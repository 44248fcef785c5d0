"""A bound of whole costs never passes the optimum, whatever their type or fillers."""

import math

import numpy as np
import pytest
from proof_oracles import exact_optimum, solve_verified

import pyipt
from pyipt import Instance
from pyipt._bounds.model import evident_bound
from pyipt._tours.route import Route


def two_scales(size, seed, large):
    """Tours that differ by less than a part in 10**9, but by whole numbers."""
    rng = np.random.default_rng(seed)
    d = np.triu(rng.integers(1, 5, (size, size)) * large + rng.integers(1, 30, (size, size)), 1)
    return d + d.T


def test_four_cities():
    b = 10**13
    d = np.array([[0, 1, 2 * b, 2 * b], [0, 0, 2, 1], [0, 0, 0, b], [0, 0, 0, 0]])
    d = d + 3 * (d >= b)
    for costs in (d + d.T, 1.0 * (d + d.T)):
        assert pyipt.lower_bound(costs) == pyipt.solve(costs).length == 3 * b + 8


@pytest.mark.parametrize("filler", [1e15, 1e15 + 0.5, 1e300, np.inf])
@pytest.mark.parametrize("size", [9, 30])
def test_fillers_do_not_make_whole_costs_real(size, filler):
    for seed in range(14, 18):
        whole = two_scales(size, seed, 10**9 if size > 9 else 10**13)
        whole[2, 3] = whole[3, 2] = 0
        costs = whole * 1.0
        costs[0, 1] = costs[1, 0] = filler
        whole[0, 1] = whole[1, 0] = 10**15
        instance = Instance.from_matrix(costs, directed=True)
        optimum = solve_verified(Instance.from_matrix(whole, directed=True), seed=0).length
        assert pyipt.lower_bound(instance) <= optimum
        result = solve_verified(instance, seed=0)
        assert result.lower_bound == result.length == optimum


@pytest.mark.parametrize("metric", ["manhattan", "chebyshev", "euclidean"])
def test_whole_distances_between_points(metric):
    rng = np.random.default_rng(0)
    for _ in range(5):
        xy = rng.integers(0, 3, (25, 2)) * 10**12 + rng.integers(0, 20, (25, 2))
        xy[:, 1] *= metric != "euclidean"
        xy[-1] = xy[-2]
        instance = Instance.from_coords(xy, metric)
        optimum = solve_verified(
            Instance.from_coords(xy, {"chebyshev": "MAX_2D"}.get(metric, "MAN_2D"))
        ).length
        assert pyipt.lower_bound(instance) <= optimum
        assert solve_verified(instance).lower_bound == optimum


@pytest.mark.parametrize("large", [2**52, 2**57])
def test_a_length_that_a_float_cannot_hold_is_rounded_down(large):
    for seed in range(8):
        whole = (two_scales(7, seed, large // 8) * 1.0 + large).astype(np.int64)
        optimum = exact_optimum(Route(Instance.from_matrix(whole)))
        for bound in pyipt.lower_bound(whole * 1.0), solve_verified(whole * 1.0).lower_bound:
            assert optimum * (1 - 1e-9) < bound <= optimum


def test_even_the_evident_bound_is_rounded_down():
    cost = 2**53 - 3
    assert (
        3.0 * cost
        > 3 * cost
        > evident_bound(Route(Instance.from_matrix(np.full((3, 3), 1.0 * cost))))
    )


@pytest.mark.parametrize("size", [9, 30])
def test_a_filler_that_is_neither_whole_nor_beyond_a_tour(size):
    for seed in range(10):
        whole = two_scales(size, seed, 10**10)
        costs = whole * 1.0
        whole[0, 1] = whole[1, 0] = 7 * 10**10
        costs[0, 1] = costs[1, 0] = 7 * 10**10 + 0.5
        optimum = pyipt.solve(whole, gap=0, seed=0).length
        assert pyipt.lower_bound(costs) <= optimum == solve_verified(costs).lower_bound


def test_a_fixed_edge_that_is_not_whole_is_not_rounded_up():
    costs = two_scales(20, 0, 10) * 1.0
    costs[0, 1] = costs[1, 0] = 1e6 + 0.25
    instance = Instance.from_matrix(costs, fixed_edges=[(0, 1)])
    assert math.modf(pyipt.lower_bound(instance))[0] == 0.25
    assert solve_verified(instance).gap == 0


def test_a_small_proof_does_not_rest_on_the_search(monkeypatch):
    costs = two_scales(9, 0, 100)
    optimum = exact_optimum(Route(Instance.from_matrix(costs)))
    monkeypatch.setattr("pyipt._tours.scaling.excess_costs", lambda m, *a: a[-1] * 0)
    result = pyipt.solve(costs)
    assert result.lower_bound == result.length == optimum


@pytest.mark.parametrize("huge", [1e18, -1e18])
def test_a_small_tour_is_the_best_even_beside_a_huge_cost_that_it_must_take(huge):
    costs = two_scales(9, 0, 100) / 7
    raised = costs.copy()
    raised[0], costs[0] = huge, 0
    best = pyipt.solve(Instance.from_matrix(costs, directed=True))
    result = pyipt.solve(Instance.from_matrix(raised, directed=True))
    assert Instance.from_matrix(costs, directed=True).length(result) == best.length
