from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import KINDS, best_gain, edges, literal_ipt, random_instance, table

import pyipt
from pyipt._tours.reduction import Reduction
from pyipt._tours.route import Route

seeded = settings(derandomize=True, deadline=None, database=None)


@pytest.mark.parametrize("moves", "abcd")
@pytest.mark.parametrize("kind", KINDS)
def test_local_search_is_exactly_stable(kind, moves):
    rng = np.random.default_rng(KINDS.index(kind))
    for n in (4, 5, 6, 7, 9, 13, 20, 30, 45, 70, 100):  # the last ones outgrow the neighbour lists
        instance, d = random_instance(kind, n, rng)
        tour = pyipt.local_search(instance, rng.permutation(n), moves)
        assert best_gain(d, tour, moves) <= 0
        assert np.array_equal(pyipt.local_search(instance, tour, moves), tour)


@pytest.mark.parametrize(("weaker", "stronger"), ["ab", "bc"])
def test_a_class_makes_no_moves_of_the_next(weaker, stronger):
    rng = np.random.default_rng(0)
    instance, d = random_instance("uniform", 80, rng)
    tours = [pyipt.local_search(instance, rng.permutation(80), weaker) for _ in range(8)]
    assert any(best_gain(d, tour, stronger) > 0 for tour in tours)


def test_class_d_improves_on_class_c():
    rng = np.random.default_rng(0)
    instance, _ = random_instance("uniform", 500, rng)
    tour = pyipt.local_search(instance, rng.permutation(500), "c")
    assert instance.length(pyipt.local_search(instance, tour, "d")) < instance.length(tour)


def scrambled(tour, rng):
    """Nested and overlapping changes, some of them round the end of the array."""
    for _ in range(rng.integers(0, 8)):
        tour = np.roll(tour, rng.integers(len(tour)))[:: rng.choice([1, -1])]
        size = rng.integers(2, max(3, len(tour) // rng.integers(1, 6)))
        tour[:size] = rng.permutation(tour[:size]) if size < 7 else tour[:size][::-1]
    return tour


@settings(seeded, max_examples=400)
@given(st.sampled_from(KINDS), st.integers(4, 50), st.integers(0, 2**32), st.booleans())
def test_ipt_matches_the_literal_algorithm(kind, n, seed, quenched):
    rng = np.random.default_rng(seed)
    instance, d = random_instance(kind, n, rng)
    a = rng.permutation(n)
    b = scrambled(a, rng)
    if quenched:
        a, b = (pyipt.local_search(instance, rng.permutation(n), "a") for _ in range(2))
    merged = pyipt.ipt(instance, a, b)
    assert instance.length(merged) == instance.length(literal_ipt(d, a, b))
    assert instance.length(merged) == instance.length(pyipt.ipt(instance, b, a))
    assert edges(a) & edges(b) <= edges(merged) <= edges(a) | edges(b)


def test_ipt_takes_the_good_part_of_each_tour():
    angles = np.linspace(0, 2 * np.pi, 12, endpoint=False)
    circle = pyipt.Instance.from_coords(np.column_stack([np.cos(angles), np.sin(angles)]))
    a, b = [0, 2, 1, 3, 4, 5, 6, 7, 8, 9, 10, 11], [0, 1, 2, 3, 4, 5, 6, 8, 7, 9, 10, 11]
    assert pyipt.ipt(circle, a, b).tolist() == list(range(12))


def test_ipt_gives_ties_to_the_first_tour():
    flat = pyipt.Instance.from_matrix(np.ones((12, 12), dtype=int))
    a, b = [0, 2, 1, 3, 4, 5, 6, 7, 8, 9, 10, 11], [0, 1, 2, 3, 4, 5, 6, 8, 7, 9, 10, 11]
    assert pyipt.ipt(flat, a, b).tolist() == a
    assert pyipt.ipt(flat, b, a).tolist() == b


def test_iptls_searches_only_from_a_new_tour():
    rng = np.random.default_rng(3)
    instance, d = random_instance("uniform", 90, rng)
    poor = rng.permutation(90)
    assert edges(pyipt.iptls(instance, poor, poor)) == edges(poor)
    tours = [pyipt.local_search(instance, rng.permutation(90), "a") for _ in range(12)]
    pairs = combinations(tours, 2)
    new = [p for p in pairs if edges(pyipt.ipt(instance, *p)) not in map(edges, p)]
    assert new
    for a, b in new:
        assert best_gain(d, pyipt.iptls(instance, a, b, "c"), "c") <= 0


def test_merge_beats_all_its_inputs_and_leaves_them_alone():
    rng = np.random.default_rng(4)
    instance, _ = random_instance("clustered", 400, rng)
    tours = np.array([pyipt.local_search(instance, rng.permutation(400)) for _ in range(12)])
    before = tours.copy()
    assert instance.length(pyipt.merge(instance, tours)) < min(map(instance.length, tours))
    assert np.array_equal(tours, before)
    assert np.array_equal(pyipt.merge(instance, tours[:1]), tours[0])


@pytest.mark.parametrize(
    ("tour", "cause"),
    [
        ([0, 1, 2, 2, 4], "city 2 is repeated and city 3 is missing"),
        ([0, 1, 2, 3], "4 cities, but the instance has 5"),
        ([0, 1, 2, 3, 4, 0], "do not repeat the first city"),
        ([1, 2, 3, 4, 5], "city 5"),
        ([0, 1, 2, 3, 2**32 + 4], "city 4294967300"),
        ([0, 1, 2, 3, -1], "city -1"),
        ([0, 1, 2, 3, 4.5], "no whole number"),
        ([0, 1, 2, 3, np.nan], "no whole number"),
        ([[0, 1, 2, 3, 4]], "one-dimensional"),
        ("01234", "text"),
        (None, "one-dimensional"),
    ],
)
def test_a_bad_tour_is_named(tour, cause):
    instance, good = pyipt.Instance.from_coords(np.arange(10).reshape(5, 2)), range(5)
    for call in (
        lambda: instance.length(tour),
        lambda: pyipt.local_search(instance, tour),
        lambda: pyipt.ipt(instance, good, tour),
        lambda: pyipt.iptls(instance, tour, good),
        lambda: pyipt.merge(instance, [good, tour]),
    ):
        with pytest.raises(pyipt.InputError, match=cause):
            call()


@pytest.mark.parametrize("side", [30, 2**22, 2**40])
@pytest.mark.parametrize("metric", ["EUC_2D", "CEIL_2D", "ATT", "MAN_2D", "MAX_2D"])
def test_the_kernels_round_as_the_instance_does(metric, side):
    rng = np.random.default_rng(0)
    xy = rng.integers(0, side, (200, 2))
    xy[:100, 1] = rng.integers(0, 2, 100)  # distances that are whole, or barely more
    instance = pyipt.Instance.from_coords(xy, metric)
    kernel = Reduction.of(Route(instance)).costs.tabulated().table
    assert np.array_equal(kernel, table(instance))


def test_a_result_serves_wherever_a_tour_does(tmp_path):
    instance, _ = random_instance("uniform", 60, np.random.default_rng(0))
    one, two = (pyipt.multistart(instance, 1, moves="a", seed=seed) for seed in (1, 2))

    def written(tour):
        pyipt.write_tour(tmp_path / "tour", tour)
        return pyipt.read_tour(tmp_path / "tour")

    for call in (
        lambda a, b: instance.length(a),
        lambda a, b: written(a),
        lambda a, b: pyipt.local_search(instance, a),
        lambda a, b: pyipt.heat(instance, a, 1e5, 5, seed=0),
        lambda a, b: pyipt.ipt(instance, a, b),
        lambda a, b: [part.gain for part in pyipt.ipt_parts(instance, a, b)],
        lambda a, b: pyipt.iptls(instance, a, b),
        lambda a, b: pyipt.merge(instance, [a, b]),
        lambda a, b: pyipt.solve(instance, a, target=1e18).tour,
    ):
        assert np.array_equal(call(one, two), call(one.tour, two.tour))


def test_an_open_result_is_not_closed_unremarked():
    instance, _ = random_instance("uniform", 9, np.random.default_rng(0))
    path = pyipt.multistart(instance, 1, closed=False)
    for call in (
        lambda: pyipt.ipt(instance, path.tour, path),
        lambda: pyipt.local_search(instance, path),
        lambda: pyipt.anneal(instance, 1, initial=path),
    ):
        with pytest.warns(pyipt.InputWarning, match="is an open path"):
            call()


@pytest.mark.parametrize("modifications", [0, 1, 4])
def test_heat_makes_the_modifications_asked_for(modifications):
    rng = np.random.default_rng(0)
    instance, _ = random_instance("uniform", 300, rng)
    tour = pyipt.local_search(instance, rng.permutation(300), "a")
    hot = pyipt.heat(instance, tour, 1e9, modifications, seed=1)
    assert len(edges(hot) - edges(tour)) == 2 * modifications  # each is a reversal
    assert np.array_equal(pyipt.heat(instance, tour, 1e-9, modifications, seed=1), tour)


def test_heat_repeats_with_its_seed_and_takes_the_users_units():
    points = np.random.default_rng(0).random((80, 2)) * 40
    plane, larger = (pyipt.Instance.from_coords(points * factor) for factor in (1, 1024))
    globe, sky = (pyipt.Instance.from_coords(points, name) for name in ("haversine", "angular"))
    tour = pyipt.local_search(plane, np.arange(80))
    for instance, scaled in ((plane, larger), (sky, globe)):
        factor = scaled.length(tour) / instance.length(tour)
        hot = pyipt.heat(instance, tour, 2, 20, seed=1)
        assert np.array_equal(pyipt.heat(scaled, tour, 2 * factor, 20, seed=1), hot)
        assert not np.array_equal(pyipt.heat(scaled, tour, 2, 20, seed=1), hot)
        assert not np.array_equal(pyipt.heat(instance, tour, 2, 20, seed=2), hot)


def test_heat_keeps_fixed_edges_of_asymmetric_costs():
    costs = np.random.default_rng(0).random((12, 12))
    instance = pyipt.Instance.from_matrix(costs, fixed_edges=[(0, 1), (1, 2)])
    hot = pyipt.heat(instance, range(12), 1e300, 50, seed=0).tolist()
    assert hot[:3] == [0, 1, 2] and hot != list(range(12))


@pytest.mark.parametrize(
    "bad", [{"temperature": 0}, {"temperature": np.inf}, {"modifications": 1.5}, {"seed": -1}]
)
def test_heat_names_a_bad_argument(bad):
    instance = pyipt.Instance.from_coords(np.arange(10).reshape(5, 2))
    with pytest.raises(pyipt.InputError, match=next(iter(bad))):
        pyipt.heat(instance, range(5), **{"temperature": 1, "modifications": 1, **bad})
