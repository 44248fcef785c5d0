"""`solve` from given tours: several, incomplete, or from yesterday's instance."""

import numpy as np
import pandas as pd
import pytest
from oracles import edges

import pyipt
from pyipt import InputError, InputWarning, Instance

pytestmark = pytest.mark.filterwarnings("error::pyipt.InputWarning")

XY = np.random.default_rng(0).random((60, 2))
PLACES = {f"stop {k}": point for k, point in enumerate(XY.tolist())}


@pytest.fixture(scope="module")
def yesterday():
    """The route before the last city was added."""
    return pyipt.solve(XY[:-1], seed=0)


@pytest.fixture(scope="module")
def named():
    return pyipt.solve(PLACES, seed=0)


def grid(side):
    return np.indices((side, side)).reshape(2, -1).T * 10


def start_of(problem, initial, **options):
    """What `solve` makes of `initial`, before any search."""
    return pyipt.solve(problem, initial=initial, target=1e9, **options)


@pytest.mark.parametrize("options", [{}, {"workers": 2}, {"gap": 0}, {"time_limit": 0.1}], ids=str)
@pytest.mark.parametrize("side", [2, 4, 10])
def test_a_new_stop_changes_nothing_else_among_ties(side, options):
    """A grid has countless shortest tours. The new stop lies on the way, so none is shorter."""
    xy = grid(side)
    old = pyipt.solve(xy, seed=1).tour
    for at in 1, len(old) - 1:  # beside the first city, it would turn the usual direction round
        today = np.vstack([xy, xy[old[at - 1 : at + 1]].mean(axis=0)])
        result = pyipt.solve(today, initial=old, seed=2, **options)
        assert result.tour.tolist() == np.insert(old, at, len(xy)).tolist()


@pytest.mark.parametrize("ends", [{}, {"start": 0}, {"start": 0, "end": 7}], ids=str)
def test_a_new_stop_changes_nothing_else_on_a_path(ends):
    xy = grid(8)
    old = pyipt.solve(xy, closed=False, seed=1, **ends)
    today = np.vstack([xy, xy[old.tour[20:22]].mean(axis=0)])
    result = pyipt.solve(today, initial=old, closed=False, seed=2, **ends)
    assert result.tour.tolist() == np.insert(old.tour, 21, len(xy)).tolist()


@pytest.mark.parametrize("options", [{}, {"workers": 2}, {"gap": 0}], ids=str)
def test_a_gain_in_one_place_leaves_the_ties_elsewhere(options):
    """Two neighbours on a shortest tour are exchanged. Other seeds share about 60% of its edges."""
    xy = grid(14)
    best = pyipt.solve(xy, seed=1)
    spoilt = best.tour.copy()
    spoilt[[50, 51]] = spoilt[[51, 50]]
    result = pyipt.solve(xy, initial=spoilt, seed=2, **options)
    assert result.length == best.length < Instance.from_coords(xy).length(spoilt)
    assert len(edges(result.tour) - edges(best.tour)) <= 10


@pytest.mark.parametrize("options", [{}, {"closed": False, "start": 0}], ids=str)
@pytest.mark.parametrize("tie", [[2, 3], [3, 2]])
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("n", [12, 40])
def test_a_tour_that_is_found_afresh_follows_the_old_one_where_they_tie(
    n, directed, tie, options, monkeypatch
):
    """The gain is left to the dynamic programme, or to tours that know nothing of the old one."""
    monkeypatch.setattr("pyipt._solve.restarts.descend", lambda costs, state, how: state)
    d, ring = np.full((n, n), 9), np.arange(n)
    d[ring - 1, ring] = d[1, 3] = d[3, 2] = d[2, 4] = 1
    d[-1, 0] = 2  # so that a path is best in this direction
    old = [0, 1, *tie, 4, 5, 6, 7, 9, 8, *range(10, n)]
    result = pyipt.solve(d if directed else np.minimum(d, d.T), initial=old, seed=0, **options)
    assert result.tour.tolist() == [0, 1, *tie, *range(4, n)]


@pytest.mark.parametrize("bits", range(46, 56))
def test_the_preference_for_old_edges_does_not_overflow_with_huge_costs(bits):
    d = np.random.default_rng(0).integers(0, 2**bits, (14, 14))
    instance = Instance.from_matrix(d, fixed_edges=[(0, 1)])
    assert pyipt.solve(instance, initial=range(14)).length == pyipt.solve(instance).length


def test_directed_ties_keep_the_route():
    rng = np.random.default_rng(1)
    d, tour = rng.integers(1, 3, (40, 40)), np.append(0, 1 + rng.permutation(39))
    d[39] = d[:, 39] = 5
    d[tour, np.roll(tour, -1)] = 1
    assert pyipt.solve(d, initial=tour[tour != 39], seed=0).tour.tolist() == tour.tolist()


def test_a_shorter_route_is_still_found(named):
    assert pyipt.solve(XY, initial=[0, 5, 3, 4], seed=0).length == pytest.approx(named.length)


def test_a_new_city_may_be_the_start():
    line = np.column_stack([np.arange(30), np.zeros(30)])
    result = start_of(line, range(28, -1, -1), closed=False, start=29)
    assert result.tour.tolist() == list(range(29, -1, -1))


def test_a_graph_is_completed_along_its_edges():
    ring = [(k, (k + 1) % 30, 9) for k in range(30)] + [(k, k + 2, 1) for k in range(0, 28, 2)]
    assert start_of(Instance.from_edges(ring), range(0, 30, 2)).tour.tolist() == list(range(30))


@pytest.mark.parametrize("form", [list, tuple, iter, lambda tours: dict(enumerate(tours)).values()])
def test_the_best_of_several_tours_counts(form, named):
    tours = [np.arange(60), named, [0, 9, 4, 7]]
    assert start_of(XY, form(tours)).length <= named.length


def test_the_rows_of_an_array_are_tours(named):
    assert start_of(XY, np.array([np.arange(60), named.tour])).length <= named.length


def test_every_problem_of_many_gets_the_tours(yesterday):
    results = pyipt.solve_many([XY, XY], initial=iter([yesterday]), target=1e9)
    assert [r.tour[r.tour != 59].tolist() for r in results] == [yesterday.tour.tolist()] * 2


def test_a_result_is_matched_by_its_labels(named):
    today = {"new": (0.5, 0.5)} | dict(reversed(PLACES.items()))
    del today["stop 7"]
    labels = start_of(today, named, start="stop 0").labels
    labels.remove("new")
    assert labels == [label for label in named.labels if label != "stop 7"]


def test_a_list_of_names_may_lack_some(named):
    labels = start_of(PLACES | {"new": (0.5, 0.5)}, named.labels).labels
    assert [label for label in labels if label != "new"] == named.labels


@pytest.mark.parametrize("prefix", ["halt", "stop 1"])
def test_renamed_cities_are_matched_by_position(named, prefix):
    renamed = {f"{prefix}{k}": point for k, point in enumerate(XY.tolist())}
    assert start_of(renamed, named).tour.tolist() == named.tour.tolist()


def test_cities_of_one_name_are_matched_in_their_order():
    frame = pd.DataFrame({"name": [f"shop {k // 2}" for k in range(60)], "x": XY[:, 0]})
    frame["y"] = XY[:, 1]
    old = pyipt.solve(Instance.from_coords(frame[2:]), seed=0)
    tour = start_of(Instance.from_coords(frame), old, start=2).tour
    assert (tour[tour >= 2] - 2).tolist() == old.tour.tolist()


@pytest.mark.parametrize(
    ("initial", "cause"),
    [
        (range(1, 61), "holds city 60, but the numbering runs from 0 to 59"),
        ([*range(60), 0], "do not repeat the first city"),
        ([0, 1, 2, 3, 0], "do not repeat the first city"),
        ([0, 1, 2, 1], "repeats city 1"),
        ([0, 1, -1], "holds city -1"),
        ([0, 1.5], "no whole number"),
        (range(61), "has 61 cities, but the instance has 60"),
        ([], "holds no tour"),
        ([range(60), []], "initial tour 1 has no cities"),
        (XY, "not their coordinates or the edges"),
        ([(k, k + 1) for k in range(59)], "not their coordinates or the edges"),
        (np.arange(60)[:, None], "must be one-dimensional"),
        (np.eye(60), "each row of initial is taken for a tour"),
        ([True, False], "true and false"),
        ({0, 1, 2, 3}, "must be real numbers"),
        ("route.tour", "not text"),
    ],
)
def test_what_is_no_tour_is_refused(initial, cause):
    with pytest.raises(InputError, match=cause):
        pyipt.solve(XY, initial=initial)


def test_unknown_names_are_refused(named):
    with pytest.raises(InputError, match="no city is called 'stop 99'"):
        pyipt.solve(PLACES, initial=["stop 0", "stop 99"])
    with pytest.raises(InputError, match="none of its labels"):
        pyipt.solve({f"halt {k}": point for k, point in enumerate(XY[:20].tolist())}, initial=named)


def test_a_tour_counted_from_1_is_remarked(yesterday):
    for tour in yesterday.tour + 1, np.delete(yesterday.tour + 1, [5, 6]), [2, 4, 1, 3]:
        with pytest.warns(InputWarning, match="counted from 1"):
            start_of(XY, tour)


def test_a_tour_without_city_0_is_no_reason_for_doubt(yesterday):
    kept = np.delete(yesterday.tour, [0, 5])
    tour = start_of(XY, kept).tour
    assert edges(tour[np.isin(tour, kept)]) == edges(kept)


def test_numbers_that_may_be_labels_are_remarked():
    places = {59 - k: point for k, point in enumerate(XY.tolist())}
    old = pyipt.solve(dict(list(places.items())[:-1]), seed=0)
    with pytest.warns(InputWarning, match="meant as labels"):
        start_of(places, old.labels)
    assert start_of(places, old.tour).length == start_of(places, old).length


def test_a_result_whose_cities_have_moved_is_remarked(yesterday):
    with pytest.warns(InputWarning, match="add new cities at the end"):
        start_of(np.roll(XY, 1, axis=0), yesterday)


def test_a_result_with_few_known_labels_is_remarked(named):
    with pytest.warns(InputWarning, match="only 20 of its 60 labels"):
        start_of(dict(list(PLACES.items())[:20]), named)


def test_the_papers_methods_need_whole_tours(yesterday):
    with pytest.raises(InputError, match="has 59 cities, but the instance has 60"):
        pyipt.multistart(Instance.from_coords(XY), initial=yesterday)
