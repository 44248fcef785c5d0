"""Branch and bound on the assignment problem, against the dynamic programme."""

import numpy as np
import pytest

import pyipt
from pyipt import Instance
from pyipt._kernels import solve as kernels
from pyipt._solve.branching import Branching
from pyipt._tours.reduction import Reduction
from pyipt._tours.route import Route

PLENTY = 10**9


def random_costs(n, seed=0):
    d = np.random.default_rng(seed).integers(1, 10**6, (n, n))
    return Reduction.of(Route(Instance.from_matrix(d))).costs.with_lists(9)


@pytest.mark.parametrize("greatest", [6, 10**6])
@pytest.mark.parametrize("tied", [False, True])
def test_on_all_arcs_it_finds_the_optimum_and_nothing_below(tied, greatest):
    beaten = 0
    for d in np.random.default_rng(0).integers(1, greatest, (40, 11, 11)):
        d = d + np.minimum(d, d.T)  # near symmetry makes many short cycles
        instance = Instance.from_matrix(d, fixed_edges=[(3, 9)] * tied)
        costs = Reduction.of(Route(instance, False, 5, 7) if tied else Route(instance)).costs
        assignment, best = kernels.Assignment(costs.with_lists(4)), kernels.exact(costs).energy
        arcs, loss = assignment.arcs(12), assignment.patched.energy - best
        assert arcs.search(assignment.gap + 1, PLENTY)[0].energy == best
        if assignment.gap > loss:
            assert arcs.search(assignment.gap - loss, PLENTY)[0] is None
        beaten += loss > 0
    assert beaten >= 3


def test_a_search_ends_when_its_work_is_spent():
    assignment = kernels.Assignment(random_costs(200))
    arcs = assignment.arcs(12)
    needed = PLENTY - arcs.search(assignment.gap, PLENTY)[1]
    assert -needed // 10 < arcs.search(assignment.gap, needed // 10)[1] <= 0


def test_the_rising_limit_ends_at_the_best_tour_and_then_rests():
    assignment = kernels.Assignment(random_costs(200))
    best, _ = assignment.arcs(12).search(assignment.gap, PLENTY)
    branching = Branching(assignment, 1000)
    patched = assignment.patched
    assert branching.advance(50, patched).energy == best.energy < patched.energy
    assert branching.advance(50, patched) is None
    assert Branching(assignment, 1000).advance(50, best) is None


@pytest.mark.parametrize("is_near", [True, False])
def test_after_its_first_turn_it_goes_on_only_if_the_incumbent_is_near(is_near):
    assignment = kernels.Assignment(random_costs(200))
    best, _ = assignment.arcs(12).search(assignment.gap, PLENTY)
    incumbent = best._replace(energy=best.energy + 1) if is_near else assignment.patched
    branching = Branching(assignment, 100)
    assert branching.advance(1, incumbent) is None
    assert (branching.advance(150, incumbent) is not None) == is_near


def test_solve_has_that_tour_before_its_first_population(monkeypatch):
    d = np.random.default_rng(1).integers(1, 10**6, (400, 400))
    reduction = Reduction.of(Route(Instance.from_matrix(d)))
    assignment = kernels.Assignment(reduction.costs.with_lists(9))
    tour = reduction.tour(Branching(assignment, 1000).advance(50, assignment.patched))
    monkeypatch.delattr(kernels, "Members")
    target = d[tour, np.roll(tour, -1)].sum()
    assert pyipt.solve(d, seed=0, target=target).stop_reason == "target"
