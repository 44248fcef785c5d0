"""Rounds of populations side by side, and the final between their winners."""

import math
from threading import Event, Lock
from types import SimpleNamespace

import numpy as np
import pytest

import pyipt
from pyipt._kernels.control import Halted, Stream
from pyipt._run.threads import Team
from pyipt._solve import settings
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


def elite_of(costs, minima):
    return Elite(costs, minima, Stream(0, 0), Team(1), lambda _: None)


def test_runners_up_let_the_final_gain_more_than_the_winners_alone(costs):
    assemblies = [Assembly(costs, 10, Stream(s, 0), Team(1), lambda _: None) for s in range(12)]
    outcomes = [(assembly.run([]), assembly) for assembly in assemblies]
    totals = []
    for count in (1, 10):
        totals.append(0)
        for pair in zip(outcomes[::2], outcomes[1::2], strict=True):
            elite = elite_of(costs, [pair[0][0]])
            for best, assembly in pair:
                elite.add(best, assembly.leaders(count), lambda: math.inf)
            totals[-1] += elite.champion.energy
    assert totals[1] < totals[0] - 0.0005 * elite.champion.energy


def test_united_elites_gain_more_than_a_harvest_of_their_champions(costs):
    lanes = []
    for seed in range(4):
        assembly = Assembly(costs, 8, Stream(seed, 0), Team(1), lambda _: None)
        lanes.append(elite_of(costs, [best := assembly.run([])]))
        lanes[-1].add(best, assembly.leaders(8), lambda: math.inf)
    elite = elite_of(costs, [lane.champion for lane in lanes])
    for _ in range(20):  # until the harvest has nothing more to gain
        elite.offer([lane.champion for lane in lanes])
    harvested = elite.champion.energy
    elite.unite(lanes, lambda: math.inf)
    assert elite.populations == 4 and elite.champion.energy < harvested


@pytest.mark.parametrize(
    ("n", "workers", "sizes", "distinct"),
    [
        (1000, 1, [50] * 5, 50 + 4 * 10),
        (1000, 2, [62] * 4, 49 + 4 * 13),  # the lanes share 49 from the start
        (1000, 8, [50] * 5, 40 + 5 * 10),
        (400, 2, [50] * 2, 100),  # too few cities to keep any
    ],
)
def test_populations_share_the_members_and_most_first_tours(
    n, workers, sizes, distinct, monkeypatch
):
    drawn, run = [], Assembly.run

    def spy(assembly, *arguments):
        drawn.append(assembly.tours())
        return run(assembly, *arguments)

    monkeypatch.setattr(Assembly, "run", spy)
    pyipt.solve(POINTS.coords[:n], seed=1, workers=workers)
    assert [len(tours) for tours in drawn] == sizes
    assert len(np.unique(np.vstack(drawn), axis=0)) == distinct


@pytest.mark.parametrize(
    ("halving_cities", "earlier", "sizes"),
    [(1000, 1, [55, 55]), (1000, 2, [110]), (2000, 1, [110])],
)
def test_a_large_problems_only_population_is_split_for_a_final(
    costs, halving_cities, earlier, sizes, monkeypatch
):
    start, drawn = winner(costs, 0), []
    monkeypatch.setattr(settings, "HALVING_CITIES", halving_cities)
    monkeypatch.setattr(Assembly, "run", lambda own, *_: drawn.append(len(own.tours())) or start)
    monkeypatch.setattr(Elite, "add", lambda *_: None)
    run = SimpleNamespace(seconds=0, time_limit=10, report=lambda _: None)
    rounds, elite = Rounds(costs, Recipe.of(costs), run, Team(1), 1), elite_of(costs, [start])
    plan, elite.populations = iter(rounds.pace), earlier
    run.seconds = next(plan) / 13  # at this pace, the time leaves room for one more round only
    next(plan)
    rounds.hold(110, elite, Stream(0, 0))
    assert drawn == sizes


def test_lanes_give_the_same_tours_however_the_threads_are_timed():
    runs = [pyipt.solve(POINTS, seed=1, workers=3) for _ in range(2)]
    assert runs[0].tour.tolist() == runs[1].tour.tolist()
    assert [length for _, length in runs[0].history] == [length for _, length in runs[1].history]


def test_a_round_that_is_stopped_keeps_the_population_that_was_done(costs, monkeypatch):
    start, good = sorted((winner(costs, seed) for seed in range(2)), key=lambda s: -s.energy)
    reports, done, reached = [], Event(), Lock()
    run = SimpleNamespace(seconds=0, time_limit=math.inf, report=reports.append)

    def first_lane_is_stopped(assembly, elders, seconds_left):
        if assembly._report == run.report:
            done.wait(60)
            raise Halted
        if not reached.acquire(blocking=False):  # the other is stopped in its second turn
            done.set()
            raise Halted
        return good

    monkeypatch.setattr(Assembly, "run", first_lane_is_stopped)
    with Team(2) as team, pytest.raises(Halted):
        elite = Elite(costs, [start], Stream(0, 0), team, run.report)
        Rounds(costs, Recipe.of(costs), run, team, 0).hold(220, elite, Stream(0, 0))
    assert reports[-1].energy <= good.energy < start.energy


@pytest.mark.parametrize(
    ("n", "agreeing", "workers", "populations"),
    [(30, True, 1, 1), (70, True, 1, 2), (70, False, 1, 3), (70, True, 2, 4), (260, True, 1, 3)],
)
def test_a_population_that_confirms_the_champion_ends_a_small_search(
    n, agreeing, workers, populations, monkeypatch
):
    clockwise = (np.arange(n) - np.arange(n)[:, np.newaxis]) % n  # every population solves this
    winners, run = [], Assembly.run

    def spy(assembly, *arguments):
        winners.append(run(assembly, *arguments))
        zigzag = np.arange(2 * n).reshape(n, 2)[np.r_[0:n:2, 1:n:2]].ravel()
        return winners[-1] if agreeing else assembly._costs.state(zigzag)

    monkeypatch.setattr(Assembly, "run", spy)
    result = pyipt.solve(clockwise, seed=1, workers=workers)
    assert len(winners) == populations
    assert result.length == n and result.stop_reason == "finished"
