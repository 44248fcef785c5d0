"""Branch and cut, against the dynamic programme and against proofs, whose solver is HiGHS."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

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
from pyipt._solve.params import CuttingParams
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
    hopeless, far, near = (turns.allowance(995, 900, 900, gap, 1) for gap in (50, 2, 0.1))
    assert 0 < hopeless < far / 10 and far < near / 2 and near == 1e6


def test_cuts_get_a_trial_before_they_are_judged_by_what_they_have_closed():
    turns, first = Turns(member=100_000), 10**7
    assert turns.allowance(500, first, first, 1, 0) >= first
    slow, quick = (turns.allowance(1000, 5 * first, first, 1, rise) for rise in (0.1, 5))
    assert slow < 0 < quick


def test_a_trial_ends_when_the_cuts_have_tailed_off(monkeypatch):
    turns = Turns(member=10**9, reach=120, params=CuttingParams(small_gap=0, trial=100))
    reduction = Reduction.of(Route(Instance.from_matrix(traffic(100, 0))))
    costs = ascent.list_from_table(reduction.costs, 10, np.zeros(200))
    monkeypatch.setattr(BranchAndCut, "gap", lambda own, tour: np.inf)  # no rise can earn a turn
    turn = Cutting(BranchAndCut(Stream(0, 0)), reduction.state(np.arange(100)), turns, 1)
    seen = []
    while not turn.done:
        seen.append(turn.search.has_tailed_off)
        turn.step(costs, None)
    assert turn.search.has_tailed_off and not any(seen) and not turn.search.is_over


def test_a_tree_that_failed_its_trial_goes_on_once_the_populations_have_stalled(monkeypatch):
    work, take = {}, restarts.RestartSearch.take

    def noted(own, piece):
        stalled = own._plan.restarts.has_stalled(own.state.counters)
        take(own, piece)
        work[stalled] = own._cutting.work
        if stalled and isinstance(piece, Drawing):
            raise TimeoutError

    monkeypatch.setattr(restarts.RestartSearch, "take", noted)
    monkeypatch.setattr(BranchAndCut, "gap", lambda own, tour: 1e9)
    with pytest.raises(TimeoutError):
        pyipt.solve(traffic(200, 0), seed=0, time_limit=600)
    assert work[True] > 2 * work[False] > 0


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


def test_a_penalty_between_small_clusters_does_not_make_every_gap_look_small():
    gaps, cluster = [], np.arange(120) // 4
    for penalty in 10**6, 10**8:
        d = traffic(120, 0)
        d = np.minimum(d, d.T) + penalty * (cluster[:, None] != cluster)
        reduction = Reduction.of(Route(Instance.from_matrix(d)))
        search = searched(ascent.list_from_table(reduction.costs, 10, np.zeros(120)))[0]
        gaps.append(search.gap(reduction.state(np.arange(120))))
    assert gaps[1] == pytest.approx(gaps[0], rel=0.2) and gaps[0] > 1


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


def listed(d):
    costs = Reduction.of(Route(Instance.from_matrix(d))).costs
    return with_candidates(costs, lambda f: plan(f, Budget(), _solve.DEFAULT).set_up).costs


@pytest.mark.parametrize("family", [embeddings, plane])
def test_half_of_the_first_tours_follow_a_guide_and_are_far_shorter(family):
    costs = listed(family(300, 0))
    how = plan(features_of(costs), Budget(), _solve.DEFAULT).first_tours
    search, tour = BranchAndCut(Stream(0, 0)), kernels.greedy(costs, 0, Stream(0, 0))
    while not search.has_branched and not search.is_over and search.work < 10**8:
        tour = search.advance(costs, tour, how.reach, 10**7)

    def excesses(costs, guide):
        drawing = Drawing(40, how, tour, Stream(0, 1), guide)
        advance(costs, drawing, lambda: np.inf, lambda _: False)
        lengths = np.array([costs.canonical(own).energy - tour.energy for own in drawing.drawn()])
        return lengths[:20].mean(), lengths[20:].mean()

    by_trees, plain = excesses(costs, None)
    by_programme, others = excesses(replace(costs, guide=None), search.guide)
    assert by_trees < 0.75 * plain and by_programme < 0.75 * others


def test_first_tours_get_the_solution_of_the_latest_turn(monkeypatch):
    latest, guided, take = [None], [], restarts.RestartSearch.take

    def noted(own, work):
        if isinstance(work, Cutting) and work.search.guide:
            latest.append(work.search.guide.near.tolist())
        elif isinstance(work, Drawing):
            assert (work.guide and work.guide.near.tolist()) == latest[-1]
            guided.append(bool(work.guide))
        take(own, work)

    monkeypatch.setattr(restarts.RestartSearch, "take", noted)
    pyipt.solve(traffic(150, 0), seed=0)
    assert sum(guided) > 1 and not guided[0]


def test_the_first_programme_begins_with_the_cuts_round_clusters():
    costs, search = listed(families(100, 0)), BranchAndCut(Stream(0, 0))
    search.advance(costs, kernels.greedy(costs, 0, Stream(0, 0)), 1, 1)  # too little to find any
    words, sizes = search._arrays.words[: search._counts[3]], []
    while len(words):
        runs, words = words[3 : words[0]].reshape(-1, 2), words[words[0] :]
        sizes.append(int((runs[:, 1] - runs[:, 0] + 1).sum()) // 2)
    assert set(np.bincount(np.random.default_rng(0).integers(5, size=100))) <= set(sizes)


def test_a_tree_with_a_small_gap_goes_on_when_the_populations_have_stalled(ended, monkeypatch):
    few = replace(_solve.DEFAULT, confirmation=100, quiet_tours=10**5, all_work=10**8)
    stingy = CuttingParams(member_work=0, growth=1, step_nodes=0, root_work=1, small_gap=np.inf)
    monkeypatch.setattr(_solve, "DEFAULT", replace(few, cutting=stingy))
    d = plane(150, 0)
    pyipt.solve(d, seed=0)
    monkeypatch.setattr(restarts.RestartSearch, "_last_turn_of_cutting", lambda _: None)
    pyipt.solve(d, seed=0)
    assert [bool(own.exhausted) for own in ended] == [True, False]
    assert ended[0].first_tours == ended[1].first_tours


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
