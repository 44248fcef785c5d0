"""The search on a whole problem: its state, its counters, and what uniting two states gains."""

import subprocess
import sys
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

import pyipt
from pyipt._kernels.control import Halt, Halted, Stream
from pyipt._run.run import Run
from pyipt._solve import Means, listed, work
from pyipt._solve.budget import Counters
from pyipt._solve.params import DEFAULT, CuttingParams
from pyipt._solve.population import Drawing, Population
from pyipt._solve.regions import Block
from pyipt._solve.restarts import RestartSearch
from pyipt._solve.schedules import Order, Restarts
from pyipt._solve.search import Start
from pyipt._tours.reduction import Reduction
from pyipt._tours.route import Route

POINTS = pyipt.Instance.from_coords(np.random.default_rng(5).random((1500, 2)) * 1e6, "EUC_2D")
ONE_SMALL = replace(DEFAULT, all_work=1500 * 2)  # a single population of ten


@pytest.fixture(scope="module")
def costs():
    return listed(Reduction.of(Route(POINTS)).renumbered().costs)


def searched(costs, seed, params=ONE_SMALL, saved=None, starts=()):
    search = RestartSearch(costs, Means(Run(None)), params, Start(starts, saved, Stream(seed, 0)))
    search.run()
    return search.state


@pytest.fixture(scope="module")
def states(costs):
    return [searched(costs, seed) for seed in range(30)]


@pytest.fixture
def begun(monkeypatch):
    """The first tours of each population of a search, finals apart."""
    tours, make = [], RestartSearch._population

    def spy(*given):
        population = make(*given)
        tours.append(population.tours.copy())
        return population

    monkeypatch.setattr(RestartSearch, "_population", spy)
    return tours


def test_united_states_add_up_and_their_final_gains_more(costs, states):
    united = states[0]
    for state in states[1:4]:
        united = united.united(state, costs, Stream(0, 0))
    assert (united.counters.populations, united.counters.members) == (4, 40)
    assert len(united.winners) == len(united.runners_up) == 4
    assert united.incumbent.energy < min(state.incumbent.energy for state in states[:4])
    after = searched(costs, 4, saved=united)
    assert (after.counters.populations, after.counters.finals) == (4, 1)
    assert after.incumbent.energy < united.incumbent.energy


def test_counters_add_their_sums_and_keep_their_latest_values():
    total = Counters(members=3, latest_size=3) + Counters(members=5, latest_size=5) + Counters(1)
    assert total == Counters(1, members=8, latest_size=5)


def test_runners_up_let_the_final_gain_more_than_the_winners_alone(costs, states):
    totals = []
    for count in (1, 10):
        few = [replace(state, runners_up=(state.runners_up[0][:count],)) for state in states]
        pairs = [a.united(b, costs, Stream(0, 0)) for a, b in zip(few[::2], few[1::2], strict=True)]
        totals.append(sum(searched(costs, 0, saved=pair).incumbent.energy for pair in pairs))
    assert totals[1] < totals[0] - 0.0002 * states[0].incumbent.energy


def test_several_initial_tours_give_more_than_the_best_of_them(costs, states):
    gains = []
    for first in range(0, 30, 6):
        tours = [state.incumbent for state in states[first : first + 6]]
        best = min(tours, key=lambda state: state.energy)
        alone, together = (searched(costs, 9, starts=starts) for starts in ([best], tours))
        assert together.counters.finals
        gains.append(alone.incumbent.energy - together.incumbent.energy)
    assert sum(gains) > 0 and sorted(gains)[1] >= 0


def test_several_initial_tours_are_one_group_of_runners_up(costs, states):
    start = Start([state.incumbent for state in states[:3]], None, Stream(0, 0))
    search = RestartSearch(costs, Means(Run(None)), ONE_SMALL, start)
    assert [len(group) for group in search.state.runners_up] == [3]


def test_the_schedule_hears_of_the_first_tours_that_are_drawn(costs, monkeypatch):
    told, plan_next = [], Restarts.next
    monkeypatch.setattr(
        Restarts, "next", lambda *given: told.append(given[4:]) or plan_next(*given)
    )
    searched(costs, 0)
    assert told[:2] == [(0,), (10,)]


def test_populations_share_first_tours_for_as_long_as_that_gains(begun, params):
    params(plane_members=10**6)
    pyipt.solve(POINTS.coords[:700], seed=1)
    shared = [len(set(map(bytes, a)) & set(map(bytes, b))) for a, b in pairwise(begun)]
    assert shared[0] > len(begun[0]) / 2 and shared[-1] == 0


def test_threads_give_the_same_tours_however_they_are_timed():
    runs = [pyipt.solve(POINTS, seed=1, workers=3) for _ in range(2)]
    assert runs[0].tour.tolist() == runs[1].tour.tolist()
    assert [length for _, length in runs[0].history] == [length for _, length in runs[1].history]


def test_a_stop_keeps_the_winner_that_was_waiting_for_its_turn(monkeypatch):
    step, winners = Population.step, []

    def only_the_second_goes_on(population, costs, tools):
        if population is begun[0]:
            return 1
        effort = step(population, costs, tools)
        if population.done:
            winners.append(population.winner.energy)
            costs.halt.set()
        return effort

    begun, population = [], RestartSearch._population
    monkeypatch.setattr(
        RestartSearch, "_population", lambda *given: begun.append(population(*given)) or begun[-1]
    )
    monkeypatch.setattr(Population, "step", only_the_second_goes_on)
    assert [pyipt.solve(POINTS, seed=1, workers=2).length] == winners


def test_populations_that_confirm_the_incumbent_end_a_search_sooner(begun, params):
    angles = np.arange(70) * 2 * np.pi / 70
    circle = np.c_[np.cos(angles), np.sin(angles)]  # each of them solves this
    params(plane_members=10**6, cutting=CuttingParams(plane_work=0))  # for many populations
    params(quiet_tours=500)
    assert pyipt.solve(circle, seed=1).length < 2 * np.pi
    confirmed = len(begun)
    params(confirmation=0)
    pyipt.solve(circle, seed=1)
    assert 0 < 2 * confirmed < len(begun) - confirmed


def test_a_search_goes_on_while_it_gains_and_ends_when_that_has_stopped(costs):
    """Tiny populations gain for long, so the end comes neither at once nor at the ceiling."""
    tiny = replace(DEFAULT, promising=0, steady_growth=1, quiet_tours=8, all_work=10**8)
    counters = searched(costs, 1, replace(tiny, plane_members=10**6)).counters
    assert counters.first_tours_at_gain > 3 * tiny.quiet_tours
    quiet = counters.first_tours - counters.first_tours_at_gain
    assert quiet < counters.first_tours_at_gain <= quiet + counters.latest_size


def test_no_first_tour_is_drawn_for_a_population_that_never_begins(costs, begun, monkeypatch):
    drawn, take = set(), RestartSearch.take

    def spy(search, work):
        drawn.update(map(bytes, work.drawn()) if isinstance(work, Drawing) else ())
        take(search, work)

    monkeypatch.setattr(RestartSearch, "take", spy)
    searched(costs, 0, replace(DEFAULT, promising=0.5, quiet_tours=30, plane_members=10**6))
    assert drawn == set(map(bytes, np.vstack(begun)))


def test_a_plain_search_needs_nothing_of_the_proofs():
    code = "import sys, pyipt; pyipt.solve([(i % 7, i * i % 11) for i in range(40)]);"
    code += "print('pyipt._solve' in sys.modules, 'pyipt._bounds' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "True False\n"


def test_a_last_population_shrinks_if_its_first_tours_prove_dearer(costs, begun, monkeypatch):
    """On a clock that counts first tours. After the first population, each takes twice as long."""
    clock, advance = [0.0], work.advance

    def timed(costs, piece, *others):
        before = piece.seconds
        advance(costs, piece, *others)
        if isinstance(piece, Drawing):
            piece.seconds = before + piece.count * (2 if begun else 1)
            clock[0] += piece.seconds
        if len(begun) == 2:
            costs.halt.set()
        return piece

    monkeypatch.setattr(work, "advance", timed)
    monkeypatch.setattr(Means, "seconds_left", lambda _: 110 - clock[0])
    with pytest.raises(Halted):
        searched(replace(costs, halt=Halt()), 0, replace(DEFAULT, ample_rounds=1e9))
    assert clock[0] < 110 and len(begun[1]) > 45


@pytest.mark.parametrize("closed", [True, False])
def test_a_revision_shortens_what_small_populations_have_left(closed, monkeypatch):
    take, lengths = RestartSearch.take, []

    def spy(search, work):
        before = search.state.incumbent.energy
        take(search, work)
        if isinstance(work, Block):
            lengths.extend([before, search.state.incumbent.energy, search.state.counters.finals])
            search.costs.halt.set()

    monkeypatch.setattr(RestartSearch, "take", spy)
    monkeypatch.setattr(Restarts, "next", lambda *_: Order(4))
    instance = pyipt.Instance.from_coords(POINTS.coords, "EUC_2D", fixed_edges=[(0, 1)])
    result = pyipt.solve(instance, closed=closed, seed=0, time_limit=1e4)
    before, after, finals = lengths
    assert result.length == instance.length(result) and after < before and finals > 0
    assert abs(np.diff(np.argsort(result.tour)[:2])) in (1, len(POINTS) - 1)


def test_after_a_population_without_a_gain_the_first_tours_are_more_varied(monkeypatch):
    edges, take = {False: [], True: []}, RestartSearch.take

    def noted(search, work):
        if isinstance(work, Drawing) and work.count >= 16:
            legs = np.stack([tours := work.drawn()[:8], np.roll(tours, 1, axis=1)]).reshape(2, -1)
            is_quiet = search.state.counters.quiet_populations > 0
            edges[is_quiet].append(np.unique(np.sort(legs, axis=0), axis=1).shape[1])
        take(search, work)

    monkeypatch.setattr(RestartSearch, "take", noted)
    monkeypatch.setattr(RestartSearch, "_turn_of_cutting", lambda *_: None)
    xy = np.random.default_rng(0).random((600, 2))
    for seed in range(3):
        pyipt.solve(np.linalg.norm(xy[:, None] - xy, axis=2), seed=seed)
    assert np.mean(edges[True]) > 1.03 * np.mean(edges[False])
