"""Branch and cut, against the dynamic programme and against proofs, whose solver is HiGHS."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np
import pytest

import pyipt
from pyipt import Instance, _solve
from pyipt._kernels import potentials as ascent
from pyipt._kernels import solve as kernels
from pyipt._kernels.control import Halt, Stream
from pyipt._kernels.cutting import BranchAndCut
from pyipt._solve import restarts
from pyipt._solve.budget import Budget
from pyipt._solve.candidates import with_candidates
from pyipt._solve.cutting import Cutting
from pyipt._solve.features import features_of
from pyipt._solve.plan import Features, plan
from pyipt._solve.population import Drawing
from pyipt._solve.schedules import Turns
from pyipt._solve.work import advance
from pyipt._tours import sparse
from pyipt._tours.lean import reduction_of
from pyipt._tours.reduction import Reduction
from pyipt._tours.route import Route

PLENTY = 10**9


def embeddings(n, seed):
    rng = np.random.default_rng(seed)
    x = rng.normal(size=(n // 4, 96))[rng.integers(n // 4, size=n)] + rng.normal(size=(n, 96))
    return np.linalg.norm(x[:, None] - x, axis=2)


def plane(n, seed):
    x = np.random.default_rng(seed).random((n, 2))
    return np.rint(1e4 * np.linalg.norm(x[:, None] - x, axis=2))


def traffic(n, seed):
    return np.rint(plane(n, seed) * np.random.default_rng(seed).uniform(1, 1.1, (n, n)))


def families(n, seed):
    rng = np.random.default_rng(seed)
    family, between = rng.integers(5, size=n), rng.integers(300, 3000, (5, 5)) * (1 - np.eye(5))
    return between[family][:, family] + rng.integers(1, 100, (n, n))


def searched(costs, work=PLENTY, between=lambda search: search):
    """From the cities in their order, with next to no local search: the tree has to do it all."""
    search, tour, steps = BranchAndCut(Stream(0, 0)), costs.state(np.arange(costs.size)), 0
    while not search.is_over:
        search, steps = between(search), steps + 1
        tour = search.advance(costs, tour, 1, work)
    return search, tour, steps


@pytest.mark.parametrize("greatest", [6, 10**6])
@pytest.mark.parametrize("tied", [False, True])
@pytest.mark.parametrize("directed", [False, True])
def test_it_ends_at_the_optimum_of_the_dynamic_programme(directed, tied, greatest):
    for d in np.random.default_rng(0).integers(1, greatest, (30, 11, 11)):
        d = d * directed + np.minimum(d, d.T)  # near symmetry makes many short cycles
        instance = Instance.from_matrix(d, fixed_edges=[(3, 4)] * tied)
        costs = Reduction.of(Route(instance, False, 0, 10) if tied else Route(instance)).costs
        search, best = BranchAndCut(Stream(0, 0)), kernels.exact(costs).energy
        costs = costs.with_lists(3)  # so that most edges have to come from pricing
        tour = kernels.greedy(costs, 0, Stream(0, 0))
        while not search.is_over:
            tour = search.advance(costs, tour, 1, PLENTY)
        assert search.is_exhausted and tour.energy == best


@pytest.mark.parametrize("family, n", [(embeddings, 120), (plane, 150), (traffic, 70)])
def test_its_tree_holds_the_proved_optimum(family, n):
    branched = 0
    for seed in range(6):
        d = family(n, seed)
        reduction = Reduction.of(Route(Instance.from_matrix(d)))
        search, state, _ = searched(reduction.costs.with_lists(4))
        tour = reduction.tour(state)
        best = pyipt.solve(d, gap=0, seed=0).length
        assert d[tour, np.roll(tour, -1)].sum() == pytest.approx(best, rel=1e-12)
        assert search.is_exhausted
        branched += search.has_branched
    assert branched >= 2


def test_it_keeps_to_small_steps_and_goes_on_from_a_copy():
    costs = Reduction.of(Route(Instance.from_matrix(traffic(70, 1)))).costs.with_lists(4)
    whole, best, few = searched(costs)
    step, works = whole.work // 50, []

    def copied(search):
        works.append(search.work)
        return pickle.loads(pickle.dumps(search))

    search, tour, many = searched(costs, step, copied)
    assert search.is_exhausted and tour.energy == best.energy
    assert many > 2 * few and np.median(np.diff(works)) < 3 * step


@pytest.fixture
def ended(monkeypatch):
    """The counters of each search."""
    counters, run = [], restarts.RestartSearch.run
    monkeypatch.setattr(
        restarts.RestartSearch, "run", lambda own: run(own) or counters.append(own.state.counters)
    )
    return counters


@pytest.mark.parametrize("family", [embeddings, families])
@pytest.mark.parametrize("closed", [True, False])
def test_where_the_bound_is_close_it_ends_solve_at_the_optimum(family, closed, ended):
    for seed in range(3):
        d = family(60, seed)
        best = pyipt.solve(d, closed=closed, gap=0, seed=0).length
        assert pyipt.solve(d, closed=closed, seed=seed).length == pytest.approx(best, rel=1e-12)
        assert ended[-1].exhausted and ended[-1].first_tours < 100


def test_it_takes_its_turns_beside_other_workers(ended):
    d = embeddings(300, 0)
    best = pyipt.solve(d, seed=0).length
    with ThreadPoolExecutor(2) as executor:
        for options in ({}, {"executor": executor}):
            first, again = (pyipt.solve(d, seed=1, workers=2, **options) for _ in range(2))
            assert first.length == pytest.approx(best, rel=1e-12) and ended[-1].exhausted
            assert np.array_equal(first.tour, again.tour)


def test_a_search_that_it_has_ended_is_not_done_again(tmp_path, monkeypatch):
    d, path = embeddings(90, 0), tmp_path / "run.npz"
    first = pyipt.solve(d, seed=0, checkpoint=path)
    monkeypatch.delattr(restarts.RestartSearch, "_drawing")
    monkeypatch.delattr(BranchAndCut, "advance")
    assert pyipt.solve(d, checkpoint=path).length == first.length


def test_the_smaller_its_gap_the_more_of_its_earnings_a_tree_may_spend():
    turns = Turns(member=1000, head_start=5000, root=20_000)
    assert turns.allowance(15, 0, 0, 0, 0) == 0  # too little for a first programme
    assert turns.allowance(995, 3000, 0, 0, 0) == 997_000
    hopeless, far, near = (turns.allowance(995, 9000, 9000, gap, None) for gap in (50, 2, 0.1))
    assert 0 < hopeless < far / 10 and far < near / 2 and 0.99e6 < near <= 1e6


def test_cuts_get_a_trial_before_they_are_judged_by_what_they_have_closed():
    turns, first = Turns(member=100_000), 10**7
    assert turns.allowance(500, first, first, 1, 0) >= first
    slow, quick = (turns.allowance(500, 3 * first, first, 1, rise) for rise in (0.1, 5))
    assert slow < 0 < quick


def test_the_gap_is_that_of_any_tour_and_closes_by_cuts():
    costs = Reduction.of(Route(Instance.from_matrix(plane(150, 0)))).costs.with_lists(6)
    start, seen = costs.state(np.arange(costs.size)), []

    def note(search):
        if search.first_work:
            seen.append((search.first_work, search.work, search.rise, search.gap(start)))
        return search

    search, best, _ = searched(costs, between=note)
    first, work, rise, gap = seen[0]
    assert first == work == search.first_work < search.work and rise == 0 < search.rise
    assert search.gap(start) == pytest.approx(gap - search.rise, abs=0.05)
    assert search.gap(best) < 1 and gap > 100


def test_among_many_equal_edges_it_takes_more_until_it_has_seen_enough():
    widths, place = set(), np.minimum(np.arange(85), 45)  # 40 cities share one
    for seed in range(8):
        d = traffic(46, seed)
        instance = Instance.from_matrix(d[place][:, place] + 1)
        reduction = Reduction.of(Route(instance))
        search, state, _ = searched(reduction.costs.with_lists(4))
        assert search.is_exhausted
        assert instance.length(reduction.tour(state)) <= pyipt.solve(d, gap=0, seed=0).length + 85
        widths.add(search._counts[-1])
    assert len(widths) > 1


@pytest.mark.parametrize("family", [embeddings, plane])
def test_first_tours_that_follow_its_solution_are_far_shorter(family):
    costs = Reduction.of(Route(Instance.from_matrix(family(300, 0)))).costs
    costs = with_candidates(costs, lambda f: plan(f, Budget(), _solve.DEFAULT).set_up).costs
    how = plan(features_of(costs), Budget(), _solve.DEFAULT).first_tours
    search, tour = BranchAndCut(Stream(0, 0)), kernels.greedy(costs, 0, Stream(0, 0))
    while not search.is_past_cuts:
        tour = search.advance(costs, tour, how.reach, 10**6)

    def excess(guide):
        drawing = Drawing(20, how, tour, Stream(0, 1), guide)
        advance(costs, drawing, lambda: np.inf, lambda _: False)
        return np.mean([costs.canonical(own).energy - tour.energy for own in drawing.drawn()])

    assert excess(search.guide) < 0.6 * excess(None)


def test_each_turn_guides_the_next_drawing_and_no_other(monkeypatch):
    kinds, take = [], restarts.RestartSearch.take

    def noted(own, work):
        if isinstance(work, Drawing):
            kinds.append("guided" if work.guide else "plain")
        elif isinstance(work, Cutting) and work.search.first_work:
            kinds.append("turn")
        before = own.state.counters.latest_tour_seconds
        if is_guided := isinstance(work, Drawing) and work.guide:
            work.seconds = 1e-9  # which must not pass for the time of the next first tours
        take(own, work)
        assert not is_guided or own.state.counters.latest_tour_seconds >= max(before, 1e-7)

    monkeypatch.setattr(restarts.RestartSearch, "take", noted)
    pyipt.solve(traffic(150, 0), seed=0)
    pairs = set(pairwise(kinds))
    assert {("turn", "guided"), ("guided", "plain")} <= pairs
    assert not pairs & {("turn", "plain"), ("guided", "guided"), ("plain", "guided")}


@pytest.mark.parametrize(
    "features, seconds, has_turns",
    [
        (Features(2000), np.inf, True),
        (Features(2000), 0.5, False),
        (Features(2000, directed=True), np.inf, False),
        (Features(2000, directed=True), 30, True),
        (Features(50_000), np.inf, False),
        (Features(50_000), 10_000, False),
        (Features(100, has_coordinates=True), np.inf, True),
        (Features(100, has_coordinates=True), 10, False),
        (Features(500, has_coordinates=True), np.inf, False),
    ],
)
def test_it_gets_no_turns_where_nothing_would_come_of_them(features, seconds, has_turns):
    assert bool(plan(features, Budget(seconds), _solve.DEFAULT).turns.head_start) == has_turns


def test_it_ends_the_search_on_few_points(ended):
    for seed in range(5):
        xy = np.random.default_rng(seed).random((30, 2))
        best = pyipt.solve(xy, gap=0, seed=0).length
        assert pyipt.solve(xy, seed=seed).length == pytest.approx(best, rel=1e-12)
        assert ended[-1].exhausted and not ended[-1].populations


def test_it_finds_the_edges_of_a_graph_that_its_lists_lack(monkeypatch):
    monkeypatch.setattr(sparse, "SHARE", 2)  # so that a dense one stays a graph
    d = families(40, 0)
    d = np.minimum(d, d.T)
    edges = [(a, b, d[a, b]) for a in range(40) for b in range(a) if (a, b) != (1, 0)]
    instance = Instance.from_edges(edges)
    reduction = reduction_of(Route(instance), Halt())
    assert reduction.costs.has_arcs
    search, state, _ = searched(ascent.list_from_table(reduction.costs, 3, np.zeros(40)))
    best = pyipt.solve(instance, gap=0).length
    assert search.is_exhausted and instance.length(reduction.tour(state)) == best
