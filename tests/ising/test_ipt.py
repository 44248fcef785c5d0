import numpy as np
import pytest
from spin_oracles import hidden_ferromagnet, literal_ipt, random_glass, random_spins

from pyipt import ising
from pyipt.ising import SpinGlass


def cases(fields):
    for seed in range(150):
        glass = random_glass(seed, 30, 15 + seed % 50, fields, whole=seed % 2)
        yield glass, random_spins(2 * seed, 30), random_spins(2 * seed + 1, 30)


def test_with_fields_it_is_the_literal_transcription():
    for seed in range(150):
        bonds = random_glass(seed, 30, 15 + seed % 50)
        glass = SpinGlass(bonds.i, bonds.j, bonds.couplings, 0.3 * random_spins(seed + 999, 30))
        a, b = random_spins(2 * seed, 30), random_spins(2 * seed + 1, 30)
        assert np.array_equal(ising.ipt(glass, a, b), literal_ipt(glass, a, b))


def test_without_fields_it_matches_or_beats_b_and_its_mirror_image():
    beaten = 0
    for glass, a, b in cases(fields=False):
        merged = glass.energy(ising.ipt(glass, a, b))
        literal = min(glass.energy(literal_ipt(glass, a, other)) for other in (b, -b))
        assert merged <= literal + 1e-12
        beaten += merged < literal - 1e-9
        for pair in ((a, -b), (-a, b), (b, a)):
            assert glass.energy(ising.ipt(glass, *pair)) == pytest.approx(merged)
    assert beaten > 50


def test_components_with_and_without_fields_mix():
    for glass, a, b in cases(fields=True):
        glass = SpinGlass(glass.i, glass.j, glass.couplings, glass.fields * (np.arange(30) < 3))
        merged = ising.ipt(glass, a, b)
        assert glass.energy(merged) <= glass.energy(literal_ipt(glass, a, b)) + 1e-12


def test_each_bond_is_as_in_one_of_the_two_states():
    glass = SpinGlass.edwards_anderson((12, 12), seed=0)
    for seed in range(20):
        a, b = random_spins(seed, 144), random_spins(seed + 20, 144)
        merged, in_a, in_b = (s[glass.i] * s[glass.j] for s in (ising.ipt(glass, a, b), a, b))
        assert ((merged == in_a) | (merged == in_b)).all()


def test_a_tie_keeps_a():
    ring = SpinGlass([0, 1, 2], [1, 2, 0], [-1, -1, -1])
    a = np.array([-1, 1, 1])
    for b in (a, -a, [1, -1, 1]):
        assert np.array_equal(ising.ipt(ring, a, b), a)


def test_islands_within_islands_are_undone():
    glass, ground = hidden_ferromagnet((30, 30), "gaussian", seed=0)
    a, b = ground.reshape(30, 30).copy(), ground.reshape(30, 30).copy()
    for depth, state in enumerate([a, b, b, a, a, b], start=1):
        state[2 * depth : -2 * depth, 2 * depth : -2 * depth] *= -1
    assert abs(ising.ipt(glass, a.ravel(), b.ravel()) @ ground) == 900


def test_a_long_chain_takes_each_bond_from_the_better_state():
    size = 200_000  # as many nested clusters; quadratic time or recursion would not get through
    couplings = np.random.default_rng(0).normal(size=size - 1)
    glass = SpinGlass(np.arange(size - 1), np.arange(1, size), couplings)
    merged = ising.ipt(glass, np.ones(size), (-1) ** np.arange(size))
    assert np.array_equal(merged[:-1] * merged[1:], np.sign(couplings))


def test_long_range_couplings_leave_nothing_to_gain():
    i, j = np.triu_indices(40, 1)
    glass = SpinGlass(i, j, np.random.default_rng(0).normal(size=len(i)))
    for seed in range(10):
        a, b = random_spins(seed, 40), random_spins(seed + 10, 40)
        assert glass.energy(ising.ipt(glass, a, b)) == min(glass.energy(a), glass.energy(b))
