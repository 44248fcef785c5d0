"""Routes and their reductions, on the way to the kernels and back."""

import numpy as np
import pytest

import pyipt
from pyipt import InputError, Instance
from pyipt._kernels.control import State
from pyipt._tours.reduction import Reduction
from pyipt._tours.route import Route

POINTS = Instance.from_coords(np.random.default_rng(0).random((6, 2)))


@pytest.mark.parametrize("ends", [(6, None), (None, 6), (-1, 2)])
def test_ends_must_be_cities(ends):
    with pytest.raises(InputError, match="must be at"):
        Route(POINTS, False, *ends)


def test_the_only_city_may_be_both_ends():
    assert pyipt.solve(Instance.from_coords([[0, 0]]), closed=False, start=0, end=0).length == 0


@pytest.mark.parametrize(
    ("ends", "tour"),
    [
        ((True,), [0, 2, 5, 1, 4, 3]),
        ((True, 1), [1, 4, 3, 0, 2, 5]),
        ((False,), [0, 3, 4, 1, 5, 2]),
    ],
)
def test_a_tour_has_one_form_whichever_way_it_is_found(ends, tour):
    route = Route(POINTS, *ends)
    cycle = route.to_cycle(np.array(tour))
    for found in cycle, cycle[::-1], np.roll(cycle, 2), np.roll(cycle[::-1], 3):
        assert route.from_cycle(found).tolist() == tour


@pytest.mark.parametrize(("closed", "edge"), [(True, (4, 0)), (True, (2, 3)), (False, (3, 4))])
def test_the_forbidden_edge_of_a_tour_is_named(closed, edge):
    costs = np.ones((5, 5))
    costs[edge] = np.inf
    with pytest.raises(InputError, match="not proved.* from city {} to city {}".format(*edge)):
        Route(Instance.from_matrix(costs), closed).check_feasible(np.arange(5), np.inf)


def test_a_directed_state_is_read_in_its_own_direction():
    reduction = Reduction.of(Route(Instance.from_matrix(np.arange(25).reshape(5, 5))))
    state = reduction.state(np.array([0, 3, 1, 4, 2]))
    for values in state.values, np.roll(state.values[::-1], 1):
        assert reduction.tour(State(0, values)).tolist() == [0, 3, 1, 4, 2]


@pytest.mark.parametrize("closed", [True, False])
@pytest.mark.parametrize("seed", range(5))
def test_twins_are_merged_but_not_the_hub_or_the_ends_of_fixed_edges(closed, seed):
    rng = np.random.default_rng(seed)
    xy, fixed = rng.random((4, 2))[rng.integers(4, size=40)], rng.permutation(40)[:12].reshape(6, 2)
    route = Route(Instance.from_coords(xy, fixed_edges=fixed), closed)
    reduction = Reduction.of(route).renumbered().without_twins()
    stand_for = reduction.order[:-1][reduction.twin[1:]]
    merged = {*reduction.order[reduction.twin].tolist(), *stand_for.tolist()}
    assert len(merged) > 10 and merged.isdisjoint([*fixed.ravel().tolist(), 40])
