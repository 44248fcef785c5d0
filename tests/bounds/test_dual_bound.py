"""The two steps on which every bound rests: from the user's costs to whole ones, and to a sum."""

from fractions import Fraction

import numpy as np
import pytest
from proof_oracles import KINDS, random_route

from pyipt import Instance
from pyipt._bounds.columns import Supply
from pyipt._bounds.dual_bound import dual_bound, free_columns
from pyipt._bounds.evidence import Branch
from pyipt._bounds.goal import Goal
from pyipt._bounds.model import Model, evident_bound
from pyipt._bounds.programme import Programme, Snapshot
from pyipt._kernels import bounds as kernels
from pyipt._kernels.control import Halt
from pyipt._tours.driver import new_run, solution
from pyipt._tours.route import Route
from pyipt.result import relative_gap


@pytest.mark.parametrize("kind", KINDS)
def test_the_model_overstates_no_tour(kind):
    rng = np.random.default_rng(KINDS.index(kind))
    for _ in range(6):
        route = random_route(kind, 20, rng)
        if evident_bound(route) == np.inf:  # a fixed edge is forbidden
            continue
        model = Model.of(route, route.any_cycle(), Halt())
        for _ in range(10):
            cycle = model.gathered(rng.permutation(route.stops))
            cycle = model.gathered(model.cycle) if len(route.missing_edges(cycle)) else cycle
            tour = route.from_cycle(cycle)
            legs = np.append(tour, tour[0]) if route.closed else tour
            costs = route.original._costs(legs[:-1], legs[1:])
            if np.isfinite(costs).all():
                true = sum(map(Fraction, costs.tolist()))
                assert model.offset + model.unit * model.length(cycle) <= true


def bound_from(matrix, of_cities, cuts=(), of_cuts=()):
    """With the edges of one tour as the only columns."""
    size = len(matrix)
    model = Model.of(Route(Instance.from_matrix(matrix)), np.arange(size), Halt())
    lp = Programme(size, 1, Halt())
    lp.load(Snapshot(free_columns(model.costs, model.edges(model.cycle))))
    lp.add_rows(cuts)
    values = np.concatenate([np.full(size, of_cities), of_cuts])
    return model.offset + dual_bound(model.costs, lp, None, 10**9, values, False).bound


@pytest.fixture
def halves():
    """Edges between the two halves of 40 cities cost 1, and the others 100: the optimum is 40."""
    matrix = np.kron(99 * np.eye(2, dtype=int), np.ones((20, 20), dtype=int)) + 1
    matrix[0, 1] = matrix[1, 0] = 99
    return matrix - 100 * np.eye(40, dtype=int)


def test_negative_edges_count_even_if_they_are_too_many_to_list(halves):
    assert bound_from(halves, 0) == 40
    assert bound_from(halves, 10) == 40 + 2 * 40 * 10 - 20 * 20 * 20


def test_a_dual_value_of_the_wrong_sign_is_ignored(halves):
    assert bound_from(halves, 49, [kernels.border_of_run(0, 19)], [-98]) <= 40


@pytest.mark.parametrize("value", [np.nan, np.inf, 1e300, -1e300, 1e17])
def test_wild_dual_values_prove_nothing(halves, value):
    assert bound_from(halves, value, [kernels.border_of_run(0, 19)], [value]) <= 40


@pytest.mark.parametrize("kind", KINDS)
def test_the_model_overstates_no_edge(kind, monkeypatch):
    monkeypatch.setattr("pyipt._tours.stand_in._TABLE_CITIES", 0)
    monkeypatch.setattr("pyipt._bounds.model._GEO_TABLE_CITIES", 0)
    rng = np.random.default_rng(KINDS.index(kind))
    for _ in range(6):
        instance = random_route(kind, 40, rng).original
        if len(instance.fixed_edges):
            continue
        if instance.matrix is not None and instance.matrix.dtype.kind == "f" and instance.symmetric:
            noisy = (instance.matrix + 1) * (1 + 1e-10 * rng.random((40, 40)))
            instance = Instance.from_matrix(noisy)
        model = Model.of(Route(instance), np.arange(40), Halt())
        stops = np.argwhere(~np.eye(len(model.cycle), dtype=bool))
        edges = stops * model.costs.nodes_per_city + [model.costs.nodes_per_city - 1, 0]
        weights = kernels.edge_costs(model.costs, edges).tolist()
        assert weights == kernels.edge_costs(model.costs, edges[:, ::-1]).tolist()
        for cost, weight in zip(
            instance._costs(*model.cycle[stops].T).tolist(), weights, strict=True
        ):
            assert 0 <= weight <= model.costs.largest and model.least + model.unit * weight <= cost


@pytest.mark.parametrize("kind", [int, float])
def test_the_step_of_whole_costs_is_their_common_divisor(kind):
    costs = (21 * np.random.default_rng(0).integers(0, 9, (300, 300)) + 1000).astype(kind)
    costs[0, 5] = 10**9
    assert Model.of(Route(Instance.from_matrix(costs)), np.arange(300), Halt()).unit == 21
    costs[-1, 5] += 7  # in the last band of rows
    assert Model.of(Route(Instance.from_matrix(costs)), np.arange(300), Halt()).unit == 7


@pytest.mark.parametrize(("metric", "whole"), [("euclidean", True), ("haversine", False)])
def test_whole_points_on_one_axis(metric, whole):
    xy = np.c_[np.arange(9) ** 2, np.full(9, 5)]
    model = Model.of(Route(Instance.from_coords(xy, metric)), np.arange(9), Halt())
    assert (model.whole, model.rounded) == (whole, not whole)


def test_a_directed_cycle_is_read_from_either_end():
    costs = np.random.default_rng(0).integers(0, 99, (6, 6))
    model = Model.of(Route(Instance.from_matrix(costs)), np.arange(6), Halt())
    nodes = model.edges(np.array([0, 3, 1, 5, 2, 4]))[:, 0]
    for walk in nodes, np.roll(nodes[::-1], 1):
        cycle = model.cycle_of(walk)
        assert np.roll(cycle, -cycle.argmin()).tolist() == [0, 3, 1, 5, 2, 4]


@pytest.mark.parametrize("gap", [0, 0.03, 0.5])
@pytest.mark.parametrize("shift", [0, -3000])
def test_the_cutoff_is_the_least_bound_that_reaches_the_gap(gap, shift):
    route = Route(Instance.from_matrix(np.random.default_rng(0).integers(0, 999, (20, 20)) + shift))
    model, run = Model.of(route, np.arange(20), Halt()), new_run(True, {}, gap=gap)
    run.offer(solution(route, np.arange(20)))
    cutoff = Goal(model, run).cutoff
    gaps = [relative_gap(run.best.score, model.bound(length)) for length in (cutoff, cutoff - 1)]
    assert gaps[0] <= gap < gaps[1] or cutoff <= 0


def test_edges_are_settled_only_beyond_the_gap():
    """With whole dual values, many reduced costs meet the gap exactly."""
    costs = np.zeros((14, 14), dtype=int)
    costs[np.triu_indices(14, 1)] = np.random.default_rng(0).permutation(91) % 25
    model = Model.of(
        Route(Instance.from_matrix(costs + costs.T, directed=True)), np.arange(14), Halt()
    )
    edges = np.argwhere(np.tri(14, k=-1, dtype=bool).T).astype(np.int32)
    reduced = kernels.edge_costs(model.costs, edges) - 4
    total = 2 * 14 * 2 + reduced[reduced < 0].sum()
    lp, supply, record = Programme(14, 1, Halt()), Supply(model.costs), Branch()
    lp.load(Snapshot(free_columns(model.costs, edges[(reduced < 0) | (edges[:, 0] < 2)])))
    for fixings, gap in enumerate([5, 3, 2], start=1):
        cutoff = int(total) + gap + 1
        proof = dual_bound(model.costs, lp, supply.spare, 10**6, np.full(14, 2.0), False)
        supply.update(lp, proof, cutoff, record)
        left = lp.columns.plus(supply.spare)
        wanted = (reduced <= gap) & (reduced + 4 < cutoff)
        assert set(map(tuple, edges[wanted].tolist())) <= set(map(tuple, left.ends.tolist()))
        assert len(left.ends) <= (reduced <= gap).sum() and (reduced[wanted] == gap).any()
        assert sorted(left.ends[left.taken].tolist()) == edges[reduced < -gap].tolist()
        assert len(record.fixings) == fixings


def test_large_dual_values_of_many_cuts_do_not_overflow(halves):
    model = Model.of(Route(Instance.from_matrix(halves)), np.arange(40), Halt())
    lp = Programme(40, 1, Halt())
    lp.load(Snapshot(free_columns(model.costs, model.edges(model.cycle))))
    lp.add_rows([kernels.border_of_run(0, last) for last in range(8, 38)])
    for of_cities, of_cuts in (1e9, 1), (1, 1e9):
        values = np.repeat([of_cities, of_cuts], [40, 30]).astype(float)
        duals = dual_bound(model.costs, lp, None, 10**9, values, False).duals
        assert 2**56 < 2 * int(duals.of_cities[0]) + 4 * 30 * int(duals.of_cuts[0]) <= 2**60
