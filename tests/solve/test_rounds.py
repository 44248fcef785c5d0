"""Rounds of populations side by side, and the final between their winners."""

import math
from threading import Event
from types import SimpleNamespace

import numpy as np
import pytest

import pyipt
from pyipt._kernels.control import Halted, Stream
from pyipt._run.threads import Team
from pyipt._solve.assembly import Assembly
from pyipt._solve.candidates import with_candidates
from pyipt._solve.elite import Elite
from pyipt._solve.recipe import Recipe
from pyipt._solve.rounds import Rounds
from pyipt._tours.reduction import Reduction
from pyipt._tours.route import Route

POINTS = pyipt.Instance.from_coords(np.random.default_rng(5).random((1500, 2)) * 1e6, "EUC_2D")


@pytest.fixture(scope="module")
def costs():
    return with_candidates(Reduction.of(Route(POINTS)).renumbered().costs)


def winner(costs, seed):
    return Assembly(costs, 8, Stream(seed, 0), Team(1), lambda _: None).run([])


def test_the_final_gains_more_than_a_harvest_of_the_same_winners(costs):
    winners = [winner(costs, seed) for seed in range(12)]
    elite = Elite(costs, winners, Stream(0, 0), Team(1), lambda _: None)
    harvested = elite.champion.energy
    elite.add(winners, [], lambda: math.inf)
    assert elite.champion.energy < harvested < min(state.energy for state in winners)


def test_lanes_give_the_same_tours_however_the_threads_are_timed():
    runs = [pyipt.solve(POINTS, seed=1, workers=3) for _ in range(2)]
    assert runs[0].tour.tolist() == runs[1].tour.tolist()
    assert [length for _, length in runs[0].history] == [length for _, length in runs[1].history]


def test_a_round_that_is_stopped_keeps_the_lane_that_was_done(costs, monkeypatch):
    start, good = sorted((winner(costs, seed) for seed in range(2)), key=lambda s: -s.energy)
    reports, done = [], Event()
    run = SimpleNamespace(seconds=0, time_limit=math.inf, report=reports.append)

    def first_lane_is_stopped(assembly, elders, seconds_left):
        if assembly._report == run.report:
            done.wait(60)
            raise Halted
        done.set()
        return good

    monkeypatch.setattr(Assembly, "run", first_lane_is_stopped)
    with Team(2) as team, pytest.raises(Halted):
        elite = Elite(costs, [start], Stream(0, 0), team, run.report)
        Rounds(costs, Recipe.of(costs), run, team, 0).hold(100, elite, Stream(0, 0))
    assert reports[-1].energy == good.energy
