"""The costs that the search sees must rank tours as the user's do."""

from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest

from pyipt._tours import scaling

TOURS = np.array([(0, *rest) for rest in permutations(range(1, 7))])


def lengths(matrix):
    legs = matrix[TOURS, np.roll(TOURS, -1, axis=1)]
    return [sum(map(Fraction, row)) for row in legs.tolist()]


@pytest.mark.parametrize("wall", [2.0**40, -(2.0**40)])
@pytest.mark.parametrize("seed", range(4))
def test_a_narrowed_gap_ranks_all_tours_as_before(wall, seed):
    """Entries at the ends of their bands let many small ones outweigh a gap that is too narrow."""
    rng = np.random.default_rng(seed)
    matrix = 100.0 * rng.integers(0, 2, (7, 7)) + 5
    matrix = np.where(rng.random((7, 7)) < 0.3, wall + rng.integers(0, 2, (7, 7)), matrix)
    narrowed = scaling.excess_costs(matrix, False, 2**50)
    assert narrowed.min() == 0 and narrowed.max() < 10_000
    ranks = [np.unique(lengths(each), return_inverse=True)[1] for each in (matrix, narrowed)]
    assert ranks[0].tolist() == ranks[1].tolist()


def test_a_forbidden_edge_outweighs_any_tour_without_one():
    excess = np.full((7, 7), 127.9)
    excess[0, 1], excess[1, 2] = np.inf, 0
    whole, scale = scaling.whole_costs(excess, 2**20)
    assert 2**20 >= whole[0, 1] > 7 * whole[2, 3] > 2**18
    assert whole[2, 3] == round(127.9 * scale) and excess[0, 1] == np.inf


def test_a_narrowed_gap_outweighs_a_whole_tour_of_the_dearest_small_entries():
    """One tour has only dear small entries; another has one wall, and else only free ones."""
    matrix, cities = np.full((7, 7), 2.0**40), np.arange(7)
    matrix[cities, (cities + 1) % 7], matrix[cities[1:], cities[:-1]] = 100, 0
    narrowed = scaling.excess_costs(matrix, False, 2**50)
    assert 7 * 100 < narrowed[0, 6] < 10_000 and narrowed[0, 1] == 100


def test_integers_start_from_zero_and_huge_ones_become_reals():
    matrix = np.random.default_rng(0).integers(0, 9, (7, 7)) * (1 - np.eye(7, dtype=int))
    off = ~np.eye(7, dtype=bool)
    for factor, kind in (1, np.int64), (2**58, np.float64):
        excess = scaling.excess_costs(factor * matrix - 2**59, False, 2**50)
        assert excess.dtype == kind and excess[off].tolist() == (factor * matrix)[off].tolist()
    assert scaling.whole_costs(matrix, 2**50)[1] == 1
