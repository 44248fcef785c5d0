import numpy as np
import pandas as pd
import pytest

from pyipt import InputError, Instance, solve


@pytest.mark.parametrize(
    ("metric", "other", "distance"),
    [
        ("euclidean", [3, 4], 5.0),
        ("manhattan", [3, -4.5], 7.5),
        ("chebyshev", [3, -4.5, 1], 4.5),
        ("haversine", [0, 180], np.pi * 6371.0088),
        ("EUC_2D", [2.5, 0], 3),
        ("EUC_3D", [1, 2, 2], 3),
        ("CEIL_2D", [1, 1], 2),
        ("MAN_2D", [1.25, 1.25], 3),
        ("MAX_3D", [1, 2.4, -2.5], 3),
        ("ATT", [10, 0], 4),
    ],
)
def test_distances(metric, other, distance):
    length = Instance.from_coords([[0] * len(other), other], metric).length([0, 1], closed=False)
    assert length == pytest.approx(distance)
    assert isinstance(length, type(distance))


def test_integer_lengths_do_not_overflow():
    assert Instance.from_matrix(np.full((5, 5), 2**62 + 1)).length(range(5)) == 5 * 2**62 + 5


def test_a_frames_columns_say_which_is_the_latitude():
    frame = pd.DataFrame({"Lon": [151.2, -0.1], "Lat": [-33.9, 51.5]})
    assert Instance.from_coords(frame, "haversine").coords.tolist() == [
        [-33.9, 151.2],
        [51.5, -0.1],
    ]


def test_rounding_noise_is_no_asymmetry():
    d = np.random.default_rng(0).random((6, 6))
    d += d.T
    noise = np.triu(d)
    assert Instance.from_matrix(d + 1e-14 * noise).symmetric
    assert Instance.from_matrix((d + 1e-7 * noise).astype(np.float32)).symmetric
    assert not Instance.from_matrix(d + 1e-4 * noise).symmetric


def test_an_instance_keeps_its_own_copy():
    xy = np.array([[0.0, 0], [1, 0]])
    instance = Instance.from_coords(xy)
    xy[1] = 9
    assert instance.length([0, 1]) == 2
    with pytest.raises(ValueError, match="read-only"):
        instance.coords[0] = 1


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Instance.from_coords([]), "no cities"),
        (lambda: Instance.from_coords([[0, 0], [1]]), "rows of one length"),
        (lambda: Instance.from_coords(np.zeros((2, 5)), "EUC_2D"), r"shape \(n, 2\)"),
        (lambda: Instance.from_coords([[0, 0], [1, np.nan]]), "city 1 has the coordinate NaN"),
        (lambda: Instance.from_coords([[0, 0], [np.inf, 1]]), "city 1 has the coordinate inf"),
        (lambda: Instance.from_coords([[0, 1j]]), "complex"),
        (lambda: Instance.from_coords([["0", "1"]]), "text"),
        (lambda: Instance.from_coords([[0, 1]], "taxi"), "metric must be one of"),
        (lambda: Instance.from_coords([[91, 0]], "haversine"), "latitude 91"),
        (lambda: Instance.from_coords([[0, -181]], "haversine"), "longitude -181"),
        (lambda: Instance.from_matrix(np.zeros((2, 3))), "square"),
        (lambda: Instance.from_matrix([[0, np.nan], [1, 0]]), r"NaN at \[0, 1\]"),
        (lambda: Instance.from_matrix([[0, -np.inf], [1, 0]]), "-inf"),
        (lambda: Instance.from_matrix([[0, 1e308], [1, 0]]), r"1e\+308"),
        (lambda: Instance.from_coords(np.eye(5, 2), fixed_edges=[(0, 5)]), "city 5"),
        (lambda: Instance.from_coords(np.eye(5, 2), fixed_edges=[(2, 2)]), "loop at city 2"),
        (lambda: Instance.from_coords(np.eye(5, 2), fixed_edges=[(0, 1), (1, 2), (2, 0)]), "loop"),
        (
            lambda: Instance.from_coords(np.eye(5, 2), fixed_edges=[(0, 1), (0, 2), (0, 3)]),
            "at city 0",
        ),
    ],
)
def test_bad_input_is_named(make, cause):
    with pytest.raises(InputError, match=cause):
        make()


def test_the_result_of_an_open_path_is_measured_as_one():
    line = Instance.from_coords([[0, 0], [1, 0], [3, 0]])
    path = solve(line, closed=False)
    assert (line.length(path), line.length(path, closed=True)) == (3, 6)
