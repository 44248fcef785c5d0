"""The two steps on which every bound rests: from the user's costs to whole ones, and to a sum."""

from fractions import Fraction

import numpy as np
import pytest
from proof_oracles import KINDS, random_route

from pyipt import Instance
from pyipt._bounds.dual_bound import dual_bound, free_columns
from pyipt._bounds.model import Model, evident_bound
from pyipt._bounds.programme import Programme, Snapshot
from pyipt._kernels import cuts as kernels
from pyipt._kernels.control import Halt
from pyipt._tours.route import Route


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
