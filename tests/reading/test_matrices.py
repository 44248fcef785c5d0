"""Matrices in every form, and the numbers in them that are no costs."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist, squareform

import pyipt
from pyipt import InputError, InputWarning, Instance

pytestmark = pytest.mark.filterwarnings("error")


def distances(size, seed=0):
    return squareform(pdist(np.random.default_rng(seed).random((size, 2))))


def blank(d, k):
    return np.where(np.tri(len(d), k=k, dtype=bool), d, np.nan)


@pytest.mark.parametrize("size", [4, 300, 600])  # within one tile, and across several
@pytest.mark.parametrize(
    "form",
    [
        squareform,
        np.asfortranarray,
        lambda d: blank(d, 0),
        lambda d: blank(d, -1).T,
        lambda d: [row[:k] for k, row in enumerate(d)],
        lambda d: [row[: k + 1] for k, row in enumerate(d)],
        lambda d: [row[k + 1 :] for k, row in enumerate(d[:-1])],
        lambda d: pd.DataFrame(d).iloc[:, ::-1],
    ],
)
def test_forms_of_one_matrix(form, size):
    d = distances(size)
    instance = Instance.from_matrix(form(d))
    assert np.array_equal(instance.matrix, d) and instance.symmetric
    if size == 4:
        assert pyipt.solve(form(d)).length == pyipt.solve(d).length


@pytest.mark.parametrize("half", [np.triu, np.tril])
def test_a_triangle_of_zeros_is_filled_in_unless_it_is_meant(half):
    d = distances(300)
    with pytest.warns(InputWarning, match="triangle of the matrix is all zeros"):
        assert np.array_equal(Instance.from_matrix(half(d)).matrix, d)
    assert np.array_equal(Instance.from_matrix(half(d), directed=False).matrix, d)
    assert np.array_equal(Instance.from_matrix(half(d), directed=True).matrix, half(d))


@pytest.mark.parametrize(
    ("change", "doubt"),
    [
        (lambda d: np.where(d > 0.4, 0, d), "zeros off the diagonal"),
        (lambda d: np.where(d > 0.9, 0, d), "zeros off the diagonal"),
        (lambda d: (d < 0.3).astype(int), "zeros off the diagonal"),
        (lambda d: np.triu(np.where(d > 0.3, 0, d)), "zeros off the diagonal"),
        (lambda d: [[0, 10, 0, 20], [10, 0, 35, 25], [0, 35, 0, 30], [20, 25, 30, 0]], "zeros off"),
        (lambda d: np.where(d > 0.9, -1, d), "-1 was taken as a cost"),
        (lambda d: np.where(d > 0.5, -999, d), "-999 was taken as a cost"),
        (lambda d: np.where(np.tri(len(d), dtype=bool), np.inf, d), "lower triangle .* all inf"),
        (lambda d: np.corrcoef(d), "may be similarities"),
    ],
)
def test_doubtful_entries_are_taken_as_written_with_a_warning(change, doubt):
    given = change(distances(100))
    with pytest.warns(InputWarning, match=doubt):
        matrix = Instance.from_matrix(given).matrix
    assert np.array_equal(matrix, Instance.from_matrix(given, directed=True).matrix)


@pytest.mark.parametrize("size", [5, 30, 400])
def test_ordinary_zeros_and_negatives_never_warn(size):
    rng, d = np.random.default_rng(size), distances(size)
    twins = rng.integers(0, size // 3 + 1, size)
    for matrix in [
        d[np.ix_(twins, twins)],
        np.pad(d, (0, 1)),  # a dummy city
        np.where(np.arange(size) == 0, 0, d),  # a free way home
        np.rint(d * 20),
        rng.integers(0, 100, (size, size)),
        d - 0.5,
        -d,
        np.zeros((size, size)),
        np.ones((size, size)),
    ]:
        np.fill_diagonal(matrix, 0)
        assert np.array_equal(Instance.from_matrix(matrix).matrix, matrix)


@pytest.mark.parametrize("scale", [1e-20, 1, 1e9])
def test_noise_opposite_a_zero_is_no_asymmetry(scale):
    cities = [0, *range(299)]
    d = distances(300)[np.ix_(cities, cities)]
    d[1, 0] = 2e-16
    assert Instance.from_matrix(d * scale).symmetric
    d[1, 0] = 1e-6
    assert not Instance.from_matrix(d * scale).symmetric


@pytest.mark.parametrize("other", [1.001, np.inf])
def test_one_asymmetric_entry_is_found_in_any_tile_and_among_walls(other):
    for i, j in [(1, 2), (299, 3), (5, 280), (290, 270)]:
        d = np.full((300, 300), 1e15)
        d[np.arange(300), np.arange(300) - 1] = d[np.arange(300) - 1, np.arange(300)] = 1
        d[i, j], d[j, i] = 1, other
        assert not Instance.from_matrix(d).symmetric


@pytest.mark.parametrize("dtype", [np.int64, np.float64])
def test_a_large_matrix_is_copied_only_once(dtype):
    d = (1000 * distances(1500) + 1).astype(dtype)
    for form in d, pd.DataFrame(d):
        tracemalloc.start()
        try:
            Instance.from_matrix(form)
            assert tracemalloc.get_traced_memory()[1] < 1.12 * d.nbytes  # a mask would take 1/8
        finally:
            tracemalloc.stop()


@pytest.mark.parametrize("diagonal", [0, 999, -1, 1e9])
def test_three_by_three_with_a_filler_is_ambiguous(diagonal):
    square = np.array([[0, 3, 5], [3, 0, 4], [5, 4, 0]]) + diagonal * np.eye(3)
    with pytest.raises(InputError, match="coordinates or a matrix"):
        pyipt.solve(square)
    assert pyipt.solve(Instance.from_matrix(square)).length == 12


@pytest.mark.parametrize(
    ("given", "options", "message"),
    [
        ([1, 2, 3, 4], {}, "no number of cities has 4 pairs"),
        (np.broadcast_to(1.0, 30_001 * 15_000), {}, "30000 cities at most"),
        (np.broadcast_to(1.0, (30_001, 30_001)), {}, "30000 cities at most"),
        (np.arange(16).reshape(4, 4), {"directed": False}, "is asymmetric"),
        (np.where(np.eye(400, k=-350), np.nan, 1), {}, r"NaN at \[350, 0\]"),
    ],
)
def test_refusals(given, options, message):
    with pytest.raises(InputError, match=message):
        Instance.from_matrix(given, **options)


def one_way_ring(base, more):
    """Going up costs a little more than going down; all other edges are absent."""
    return [((k + 1) % 5, k, base) for k in range(5)] + [
        (k, (k + 1) % 5, base + more) for k in range(5)
    ]


@pytest.mark.parametrize("directed", [None, True])
@pytest.mark.parametrize("kind", [np.float64, np.float32])
def test_whole_costs_that_differ_by_direction_are_no_noise(directed, kind, file):
    base = 10**10 if kind is np.float64 else 10**7
    ring, d = one_way_ring(base, 5), np.full((5, 5), np.inf, dtype=kind)
    for a, b, cost in ring:
        d[a, b] = cost
    d[0, 2] = d[2, 0] = base * 9.01
    text = "\n".join(",".join(map(str, row)) for row in d.tolist())
    assert not pyipt.read(file(text, "costs.csv"), directed=directed).symmetric
    for make, given in (Instance.from_matrix, d), (Instance.from_edges, ring):
        result = pyipt.solve(make(given, directed=directed, fixed_edges=[(1, 0)]))
        assert (result.tour.tolist(), result.length) == ([0, 4, 3, 2, 1], 5 * base)


def test_the_users_word_decides_whether_a_difference_is_noise():
    d = distances(6)
    d[0, 1] *= 1 + 1e-12
    assert (
        Instance.from_matrix(d).symmetric and not Instance.from_matrix(d, directed=True).symmetric
    )
    assert Instance.from_edges(ring := one_way_ring(1, 1e-12)).symmetric
    assert not Instance.from_edges(ring, directed=True).symmetric
    assert Instance.from_matrix(np.rint(d * 1e12) + np.tri(6), directed=False).symmetric


def test_a_fixed_edge_that_cannot_keep_its_direction_gets_a_warning():
    for make, given in (
        (Instance.from_matrix, distances(5)),
        (Instance.from_edges, one_way_ring(1, 0)),
    ):
        with pytest.warns(pyipt.InputWarning, match="may be travelled either way"):
            make(given, directed=True, fixed_edges=[(1, 0)])


def test_integers_that_a_graph_must_round_get_a_warning():
    with pytest.warns(pyipt.InputWarning, match="round integers beyond"):
        Instance.from_edges(one_way_ring(2**60, 1))
