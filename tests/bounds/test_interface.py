"""`lower_bound`, and `solve` with a gap."""

import _thread
import math
import pickle
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
from proof_oracles import solve_verified

import pyipt
from pyipt import Instance
from pyipt._bounds import settings
from pyipt._bounds.programme import Columns, Programme, Snapshot
from pyipt._kernels.control import Halt, Halted
from pyipt.result import percent_up, relative_gap


def points(n, seed=0):
    return np.random.default_rng(seed).random((n, 2))


@pytest.fixture
def rounds(monkeypatch):
    """The programme, once for each time that it is solved."""
    calls, solve = [], Programme.solve
    monkeypatch.setattr(Programme, "solve", lambda lp, *a: calls.append(lp) or solve(lp, *a))
    return calls


@pytest.mark.parametrize(
    ("name", "bound"), [("gr120", 6912), ("si175", 21375), ("att532", 27420), ("fl1577", 21886)]
)
def test_the_bound_is_held_and_karps(tsplib, name, bound):
    found = pyipt.lower_bound(tsplib / f"{name}.tsp")
    assert found == bound and isinstance(found, int)


@pytest.mark.parametrize(
    ("name", "optimum"),
    [("gr120.tsp", 6942), ("si175.tsp", 21407), ("ry48p.atsp", 14422), ("ft70.atsp", 38673)],
)
def test_published_optima_are_proved(tsplib, name, optimum):
    result = solve_verified(tsplib / name, gap=0, seed=0)
    assert (result.length, result.lower_bound, result.gap) == (optimum, optimum, 0)
    assert result.stop_reason == "gap"
    assert [bound for _, bound in result.bounds] == sorted({bound for _, bound in result.bounds})


def test_one_trees_alone_come_near_the_bound(monkeypatch, rounds):
    exact = pyipt.lower_bound(points(1000))
    rounds.clear()
    monkeypatch.setattr(settings, "PROGRAMME_STOPS", 999)
    assert 0.998 * exact < pyipt.lower_bound(points(1000)) < exact and not rounds


def test_a_large_programme_ends_near_the_bound(monkeypatch):
    exact = pyipt.lower_bound(points(2000))
    monkeypatch.setattr(settings, "EXACT_NODES", 0)
    assert 0.999 * exact < pyipt.lower_bound(points(2000)) < exact


def test_cities_along_a_line_take_few_rounds(rounds):
    x = np.random.default_rng(0).random(200)
    assert pyipt.lower_bound(np.c_[x, 0 * x]) == pytest.approx(2 * np.ptp(x), rel=1e-8)
    assert len(rounds) < 40


def test_cities_at_one_point_count_once(rounds):
    distinct = points(60)
    length = solve_verified(distinct, gap=0, seed=0).length
    result = solve_verified(np.tile(distinct, (4, 1)), gap=0, seed=0)
    assert result.lower_bound == pytest.approx(length) and result.gap == 0
    assert max(lp.size for lp in rounds) == 60


def test_a_gap_ends_the_search_at_once(rounds):
    instance = Instance.from_coords(points(2000))
    result = solve_verified(instance, gap=0.04, seed=0, time_limit=1e6)
    assert result.stop_reason == "gap" and 0.005 < result.gap <= 0.04 and not rounds
    assert result.lower_bound < pyipt.lower_bound(instance)


def test_a_gap_below_held_and_karps_is_reached():
    result = solve_verified(points(300), gap=0.004, seed=0)
    assert 0 < result.gap <= 0.004 and result.lower_bound > pyipt.lower_bound(points(300))


def test_the_same_seed_gives_the_same_proof():
    first, second = (solve_verified(points(120), gap=0, seed=3) for _ in range(2))
    assert first.tour.tolist() == second.tour.tolist()
    assert [bound for _, bound in first.bounds] == [bound for _, bound in second.bounds]
    assert pickle.loads(pickle.dumps(first)).bounds == first.bounds


@pytest.mark.parametrize("n", [1, 2, 3, 13])
@pytest.mark.parametrize("closed", [True, False])
def test_small_problems_are_proved_unasked(n, closed):
    result = pyipt.solve(points(n), closed=closed)
    assert result.lower_bound == result.length == pyipt.lower_bound(points(n), closed)
    assert (result.gap, result.stop_reason) == (0, "finished")


def test_a_small_problem_whose_costs_cancel_is_proved():
    costs = 1 + points(10)[:, :1] * points(10, 1)[:, 0]
    costs -= pyipt.solve(Instance.from_matrix(costs)).length / 10  # the optimum is now about 0
    result = pyipt.solve(Instance.from_matrix(costs))
    assert result.lower_bound == result.length and abs(result.length) < 1e-14


def test_without_a_gap_there_is_no_bound_and_no_import(tmp_path):
    program = """
import sys, numpy, pyipt
result = pyipt.solve(numpy.random.default_rng(0).random((40, 2)))
assert (result.lower_bound, result.gap, result.bounds) == (None, None, ())
assert "highspy" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True)


def test_many_problems_are_proved():
    results = pyipt.solve_many([points(30, seed) for seed in range(4)], workers=2, gap=0)
    assert [result.gap for result in results] == [0] * 4


@pytest.mark.filterwarnings("ignore:the search was stopped before")
@pytest.mark.parametrize("limit", [0, 0.01, 0.3])
def test_a_time_limit_leaves_a_true_bound(tsplib, limit):
    instance = pyipt.read(tsplib / "fl3795.tsp")
    result = solve_verified(instance, gap=0, time_limit=limit)
    assert result.stop_reason == "time_limit"
    assert 0 <= result.lower_bound < 28772 <= result.length
    assert 0 <= pyipt.lower_bound(instance, time_limit=limit) <= 28478


def test_ctrl_c_hands_over_the_bound(monkeypatch):
    add_rows = Programme.add_rows

    def interrupting(lp, *rows):
        if lp.steps:
            _thread.interrupt_main()
            while True:
                lp.halt.check()
        add_rows(lp, *rows)

    exact = pyipt.lower_bound(points(300))
    monkeypatch.setattr(Programme, "add_rows", interrupting)
    with pytest.raises(pyipt.Interrupted) as caught:
        pyipt.lower_bound(points(300))
    assert 0.9 * exact < caught.value.result < exact
    with pytest.raises(pyipt.Interrupted) as caught:
        pyipt.solve(points(300), gap=0)
    assert 0.9 * exact < caught.value.result.lower_bound < exact < caught.value.result.length


def test_highs_stops_in_the_middle_of_a_programme(monkeypatch):
    ends = np.argwhere(np.tri(100, k=-1, dtype=bool)).astype(np.int32)
    costs = np.random.default_rng(0).integers(0, 1000, len(ends))
    lp = Programme(100, 1, halt := Halt())
    lp.load(Snapshot(Columns(ends, costs, np.zeros(len(ends), dtype=bool))))
    checks = iter([halt.set, halt.check])  # the flag is set just as HiGHS begins
    monkeypatch.setattr(halt, "check", lambda: next(checks)())
    with pytest.raises(Halted):
        lp.solve()
    assert lp._highs.getInfoValue("simplex_iteration_count")[1] < 5


def test_the_error_says_whether_no_tour_is_proved():
    costs = nx.to_numpy_array(nx.tutte_graph(), nonedge=np.inf)
    with pytest.raises(pyipt.InfeasibleError, match="not proved"):
        pyipt.solve(costs, seed=0)
    with pytest.raises(pyipt.InfeasibleError, match="it is proved"):
        pyipt.solve(costs, seed=0, gap=0)
    apart = nx.to_numpy_array(nx.barbell_graph(10, 0), nonedge=np.inf)
    with pytest.raises(pyipt.InfeasibleError, match="it is proved"):
        pyipt.lower_bound(apart)


@pytest.mark.parametrize("gap", [-0.1, math.nan, "1%", True])
def test_a_bad_gap_is_refused(gap):
    with pytest.raises(pyipt.InputError, match="gap"):
        pyipt.solve(points(5), gap=gap)


def test_a_gap_in_percent_gets_a_warning():
    with pytest.warns(pyipt.InputWarning, match="200% too long"):
        pyipt.solve(points(5), gap=2)


def test_the_paper_takes_no_gap():
    with pytest.raises(TypeError, match="gap"):
        pyipt.multistart(Instance.from_coords(points(5)), gap=0)


@pytest.mark.parametrize(
    ("length", "bound", "gap"),
    [(110, 100, 0.1), (-100, -110, 0.1), (5, -5, math.inf), (1, 0, math.inf), (0, 0, 0)],
)
def test_the_gap_is_a_share_of_the_optimum(length, bound, gap):
    assert relative_gap(length, bound) == gap


@pytest.mark.parametrize(
    ("gap", "text"), [(0.01, "1%"), (0.012301, "1.24%"), (0, "0%"), (1e-9, "1e-07%")]
)
def test_a_printed_gap_is_rounded_up(gap, text):
    assert percent_up(gap) == text
