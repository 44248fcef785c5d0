"""What keeps a proof short. None of it bears on whether a bound is true."""

import math

import numpy as np
import pytest
from proof_oracles import prove_alone

import pyipt
from pyipt import Instance
from pyipt._bounds import branching, settings
from pyipt._bounds.programme import Programme
from pyipt._bounds.relaxation import _recent_gain, _Round
from pyipt._bounds.separation import Separator
from pyipt._kernels import bounds as kernels
from pyipt._tours.route import Route

ROUTE = Route(Instance.from_coords(np.random.default_rng(1).random((90, 2)) * 1e4, "EUC_2D"))


@pytest.fixture(scope="module")
def best():
    return pyipt.solve(ROUTE.instance, seed=0).tour


def test_strong_branching_foresees_both_sides(best, monkeypatch):
    """Its few steps are nearly enough on so small a problem."""
    monkeypatch.setattr(Separator, "violated", lambda self, support: [])
    choose, errors = branching.choose, []

    def checking(costs, lp, support, cutoff):
        lp.solve()
        before, parent = lp.objective, lp.snapshot()
        border, estimates = choose(costs, lp, support, cutoff)
        for side, estimate in zip(branching.SIDES, estimates, strict=True):
            lp.load(parent)
            lp.add_rows([border], [side])
            lp.solve()
            errors.append(abs(min(lp.objective, cutoff) - estimate) / (cutoff - before))
        return border, estimates

    monkeypatch.setattr(branching, "choose", checking)
    prove_alone(ROUTE, best)
    assert len(errors) > 4 and np.mean(errors) < 0.02


def test_idle_rows_go_to_a_pool_of_limited_size(best, monkeypatch, capfd):
    retired, retire = [], Separator.retire

    def noting(separator, cuts):
        retire(separator, cuts)
        retired.append((len(cuts), len(separator._pool)))

    monkeypatch.setattr(settings, "POOL_CUTS", 5)
    monkeypatch.setattr(Separator, "retire", noting)
    prove_alone(ROUTE, best)
    counts, sizes = np.array(retired).T
    assert counts.sum() > 10 and sizes.max() == 5
    assert capfd.readouterr() == ("", "")  # HiGHS is silent


def test_the_objective_is_in_the_models_units(best, monkeypatch):
    errors, solve = [], Programme.solve

    def checking(lp, *limits):
        outcome = solve(lp, *limits)
        x = np.array(lp._highs.getSolution().col_value)
        errors.append(abs(lp.objective / (lp.columns.costs @ x) - 1))
        return outcome

    monkeypatch.setattr(Programme, "solve", checking)
    prove_alone(ROUTE, best)
    assert np.median(errors) < 1e-9


def test_the_recent_gain_spans_enough_rounds_and_steps(monkeypatch):
    monkeypatch.setattr(settings, "TAIL_ROUNDS", 2)
    monkeypatch.setattr(settings, "ROUND_STEPS", 5)
    rounds = [_Round(8, 10), _Round(4, 10), _Round(2, 10), _Round(1, 10)]
    assert [_recent_gain(rounds, span) for span in (0, 30, 31, 61)] == [3, 3, 7, math.inf]


def test_the_borders_of_a_cut_are_its_sets():
    words = np.array([11, 1, 0, 1, 2, 3, 2, 5, 5, 7, 8], dtype=np.int32).tobytes()
    assert kernels.ranges(words) == [[], [1, 3], [4, 5, 6, 8]]
    assert list(map(kernels.ranges, kernels.borders(words))) == [[[1, 3]], [[4, 5, 6, 8]]]
