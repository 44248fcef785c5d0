"""A programme that would grow too large, and memory that runs out."""

import numpy as np
import pytest
from proof_oracles import check_proof, prove_alone, solve_verified

import pyipt
from pyipt import Instance
from pyipt._bounds import settings
from pyipt._bounds.programme import Programme
from pyipt._tours.route import Route

ANGLES = np.random.default_rng(0).random(1500) * 2 * np.pi


@pytest.fixture
def entries(monkeypatch):
    """Those of the programme's matrix, each time that it is solved. Their limit has no floor."""
    counts, solve = [], Programme.solve
    monkeypatch.setattr(settings, "FEWEST_ENTRIES", 0)
    monkeypatch.setattr(
        Programme, "solve", lambda lp, *a: counts.append(lp._highs.getNumNz()) or solve(lp, *a)
    )
    return counts


@pytest.mark.filterwarnings("error")
def test_a_circle_takes_linear_memory(entries):
    xy = np.c_[np.cos(ANGLES), np.sin(ANGLES)]
    optimum = Instance.from_coords(xy).length(np.argsort(ANGLES))
    assert pyipt.lower_bound(xy) == pytest.approx(optimum, rel=1e-9)
    assert max(entries) <= settings.ENTRIES_PER_NODE * len(xy)


def test_a_line_ends_near_its_bound_when_the_programme_is_full(entries, monkeypatch):
    monkeypatch.setattr(settings, "INITIAL_CUTS_SHARE", 1)
    monkeypatch.setattr(settings, "ENTRIES_PER_NODE", 20)
    x = np.random.default_rng(0).random(3000)
    with pytest.warns(RuntimeWarning, match="not enough memory"):
        assert 0.95 < pyipt.lower_bound(np.c_[x, 0 * x]) / (2 * np.ptp(x)) <= 1
    assert max(entries) <= settings.ENTRIES_PER_NODE * len(x)


def test_edges_that_find_no_room_stay_in_the_proof(monkeypatch):
    """Here the programme takes no more than half of the edges that it is offered."""
    add, fitting, offered = Programme.add_columns, Programme.add_fitting_columns, []

    def note(lp, new):
        offered.append(len(new.ends))
        try:
            return fitting(lp, new)
        finally:
            offered.append(0)

    def refuse(lp, new):
        if offered and len(new.ends) == offered[-1] > 1:
            raise pyipt._kernels.bounds.TooDense
        add(lp, new)

    monkeypatch.setattr(Programme, "add_fitting_columns", note)
    monkeypatch.setattr(Programme, "add_columns", refuse)
    monkeypatch.setattr(settings, "COLUMNS_PER_NODE", 1.2)
    route = Route(Instance.from_coords(np.random.default_rng(0).random((80, 2)) * 1e4, "EUC_2D"))
    check_proof(route, prove_alone(route), pyipt.solve(route.instance, seed=0).length)


@pytest.fixture
def starved(monkeypatch):
    def solve(*_):
        raise MemoryError

    monkeypatch.setattr(Programme, "solve", solve)
    with pytest.warns(RuntimeWarning, match="not enough memory for the proof"):
        yield


def test_a_bound_without_memory_falls_back_on_one_trees(monkeypatch, request):
    xy = np.random.default_rng(0).random((300, 2))
    exact = pyipt.lower_bound(xy)
    request.getfixturevalue("starved")
    assert 0.997 * exact < pyipt.lower_bound(xy) < exact


@pytest.mark.parametrize(("limit", "reason"), [(None, "finished"), (1.0, "time_limit")])
def test_a_proof_without_memory_leaves_the_search_its_tour(starved, limit, reason):
    xy = np.random.default_rng(0).random((100, 2))
    result = solve_verified(xy, gap=1e-6, seed=0, time_limit=limit)
    assert 0 < result.gap < 0.03 and result.stop_reason == reason
    assert result.length <= pyipt.solve(xy, seed=0).length * 1.001
