"""The paper's methods, started from the caller's tours and states."""

import numpy as np
import pandas as pd
import pytest

import pyipt
from pyipt import InputError, Instance, ising
from pyipt.formats.legacy import read_runs
from pyipt.formats.tours import read_tours

POINTS = np.random.default_rng(0).random((150, 2))
PLANE = Instance.from_coords(POINTS)
QUICK = {
    "multistart": {"searches": 2, "archive_size": 2},
    "thermal_cycling": {"archive_size": 2, "returns": 1, "cooling": 0.5},
    "anneal": {"sweeps": 1},
}
each_method = pytest.mark.parametrize("name", QUICK)


def search(name, instance=PLANE, **options):
    weak = {} if name == "anneal" else {"moves": "a"}
    return getattr(pyipt, name)(instance, **{"seed": 0, **QUICK[name], **weak, **options})


@pytest.fixture(scope="module")
def minima():
    """Results of class a, the worst first."""
    results = [pyipt.multistart(PLANE, 1, moves="a", seed=seed) for seed in range(1, 5)]
    return sorted(results, key=lambda result: -result.length)


@each_method
@pytest.mark.parametrize("route", [{}, {"closed": False, "start": 3, "end": 7}])
@pytest.mark.parametrize("symmetric", [True, False])
def test_the_result_is_never_longer_than_the_best_given(name, route, symmetric):
    costs = np.random.default_rng(0).random((40, 40))
    instance = Instance.from_matrix(costs + symmetric * costs.T, fixed_edges=[(1, 2)])
    good = pyipt.solve(instance, seed=0, **route)
    poor = search("anneal", instance, **route)
    assert poor.length > good.length
    for limit in (None, 0):
        result = search(name, instance, initial=[poor, good], time_limit=limit, **route)
        assert result.length <= good.length and len(result.archive) == 2


@each_method
def test_a_search_that_is_stopped_before_it_begins_hands_back_the_given_tours(name, minima):
    result = search(name, initial=minima, target=minima[-1].length)
    assert np.array_equal(result.archive, [given.tour for given in minima[::-1]])
    assert len(result.trace["best"]) == 0


@each_method
def test_every_form_of_several_tours_gives_the_same(name, minima, tmp_path):
    tours = np.array([result.tour for result in minima])
    np.savetxt(tmp_path / "rows", tours + 1, "%d")
    with open(tmp_path / "fort.7", "w") as file:
        for result in minima:
            print("LENGTH =", result.length, "TOUR:", *(result.tour + 1), file=file)
    expected = search(name, initial=tours).archive
    for initial in (
        minima,
        minima[::-1],
        iter(minima),
        dict(enumerate(minima)).values(),
        pd.Series(minima),
        pd.DataFrame(tours),
        tours.tolist(),
        read_tours(tmp_path / "rows", 150),
        read_runs(tmp_path / "fort.7", PLANE, minima[0].length),
    ):
        assert np.array_equal(search(name, initial=initial).archive, expected)


def test_every_form_of_one_tour_gives_the_same(minima):
    named = Instance.from_coords({f"city {i}": point for i, point in enumerate(POINTS)})
    tour = minima[0].tour
    labels = [named.labels[city] for city in tour]
    expected = search("anneal", initial=tour).tour
    for initial in (
        minima[0],
        [tour],
        tour.tolist(),
        iter(tour),
        pd.Series(tour),
        labels,
        [labels],
    ):
        assert np.array_equal(search("anneal", named, initial=initial).tour, expected)


def test_multistart_merges_the_given_tours_before_its_own(minima):
    trace = search("multistart", archive_size=1, initial=minima).trace
    expected = minima[-1].tour
    for row, result in enumerate(minima[::-1]):
        expected = pyipt.iptls(PLANE, expected, result, "a")
        assert trace["best"][row] == PLANE.length(expected)
    assert len(trace["best"]) == 4 + 2 and trace["best"][3] < minima[-1].length


def test_given_tours_are_quenched():
    first = search("multistart", initial=np.arange(150)).trace["best"][0]
    assert first == PLANE.length(pyipt.local_search(PLANE, np.arange(150), "a"))


@pytest.mark.parametrize(
    ("given", "options", "random"),
    [(1, {}, 30), (1, {"ipt": False}, 50), (2, {}, 0), (4, {}, 0), (2, {"initial_searches": 3}, 6)],
)
def test_thermal_cycling_searches_only_for_empty_places(minima, given, options, random):
    result = search("thermal_cycling", initial=minima[:given], **options)
    assert (result.trace["searches"].sum(), len(result.archive)) == (given + random, 2)


@pytest.mark.parametrize(("runs", "starts"), [(None, [3, 2, 1, 0]), (1, [3]), (5, [3, 3, 2, 1, 0])])
def test_annealing_starts_from_each_tour_in_turn(minima, runs, starts):
    frozen = search("anneal", initial=minima, runs=runs, temperature=1e-12)
    assert np.array_equal(frozen.archive, [minima[start].tour for start in starts])


def test_annealing_cools_a_given_tour_that_it_has_melted(minima):
    result = search("anneal", initial=minima[0], sweeps=30)
    assert result.trace["mean"][0] > 1.2 * minima[0].length
    assert result.trace["mean"][-1] < minima[0].length


@each_method
@pytest.mark.parametrize(
    ("initial", "cause"),
    [
        ([], "initial holds no tour"),
        (np.arange(1, 151), "the initial tour holds city 150"),
        ([range(150), range(149)], "initial tour 1 has 149 cities"),
        ("best.tour", "not text"),
    ],
)
def test_a_bad_tour_is_named(name, initial, cause):
    with pytest.raises(InputError, match=cause):
        search(name, initial=initial)


def test_a_list_of_edges_is_not_read_as_tours_in_rows(file):
    assert [t.tolist() for t in read_tours(file("0 1\n2 3\n1 2\n3 0\n"), 4)] == [[0, 1, 2, 3]]


def test_a_damaged_legacy_tour_is_named(file):
    runs = read_runs(file(" ".join(map(str, [2, *range(2, 151)]))), PLANE, 10.0)
    with pytest.raises(InputError, match="initial tour 0 is a run without a valid tour"):
        search("anneal", initial=runs)


@each_method
def test_spin_glasses_start_from_states_and_results(name):
    glass = ising.SpinGlass.edwards_anderson((20, 20), seed=0)
    good, method = ising.solve(glass, seed=0), getattr(ising, name)
    options = QUICK[name] | {"seed": 0} | ({} if name == "anneal" else {"moves": "single"})
    poor = method(glass, **options)
    assert poor.energy > good.energy == glass.energy(good)
    for initial in (good, -good.state, [*poor.archive, good]):
        for limit in (None, 0):
            result = method(glass, initial=initial, time_limit=limit, **options)
            assert np.array_equal(result.state, good.state)
    with pytest.raises(InputError, match="initial state 1 has 3 spins"):
        method(glass, initial=[good, [1, 1, 1]])
