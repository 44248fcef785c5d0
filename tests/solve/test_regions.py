"""Regions of a large tour: cutting out, putting back, and two that clash."""

from dataclasses import replace

import numpy as np
import pytest
from oracles import edges

from pyipt import Instance
from pyipt._kernels import solve as kernels
from pyipt._kernels.control import Halted, Stream
from pyipt._kernels.costs import partners
from pyipt._solve import regions
from pyipt._solve.candidates import with_candidates
from pyipt._tours.reduction import Reduction
from pyipt._tours.route import Route


def costs_of(xy):
    return Reduction.of(Route(Instance.from_coords(xy, "EUC_2D"))).costs


def quench(costs, state, rng):
    return kernels.descend(with_candidates(costs), state, 0, rng)


def reconnected(part, cut, joined):
    """The part's tour with these edges, given by the whole tour's cities, exchanged."""
    cities = (part.cities - 1).tolist()
    pairs = edges(np.array(cities)[part.state.values - 1])
    pairs = pairs - set(map(frozenset, cut)) | set(map(frozenset, joined))
    tour = [cities[0]]
    while len(tour) < len(cities):
        tour.append(next(c for c in cities if c not in tour and frozenset([c, tour[-1]]) in pairs))
    return part.costs.state(np.array([cities.index(city) for city in tour]))


def test_two_reversals_that_overlap_clash_and_change_nothing():
    costs = costs_of(np.random.default_rng(0).random((40, 2)) * 1000)
    tour = kernels.LargeTour(costs, costs.state(np.arange(40)))
    first, second = (
        tour.cut_out(np.array(region)) for region in ([0, 1, 20, 21], [10, 11, 30, 31])
    )
    assert tour.put_back(first, reconnected(first, [(0, 1), (20, 21)], [(0, 20), (1, 21)]))
    after = [0, *range(20, 0, -1), *range(21, 40)]
    assert edges(costs.tour(tour.state())) == edges(after)
    # On its own this is a tour too; after the other reversal it would leave two subtours.
    clashing = reconnected(second, [(10, 11), (30, 31)], [(10, 30), (11, 31)])
    assert not tour.put_back(second, clashing)
    assert not tour.put_back(first, first.state)  # its old edges are gone
    assert edges(costs.tour(tour.state())) == edges(after)


@pytest.fixture
def start():
    costs = costs_of(np.random.default_rng(0).random((2000, 2)) * 1e6)
    return costs, kernels.greedy(costs.with_lists(5), 0, Stream(0, 0))


def spy_on_put_back(monkeypatch):
    """The size of the tour at each call, and whether the region fitted."""
    calls, put_back = [], kernels.LargeTour.put_back

    def spy(tour, part, state):
        calls.append((len(tour.state().values), put_back(tour, part, state)))
        return calls[-1][1]

    monkeypatch.setattr(kernels.LargeTour, "put_back", spy)
    return calls


def test_regions_that_clash_are_mended_or_done_again(start, monkeypatch):
    calls = spy_on_put_back(monkeypatch)
    state = regions.improve_regions(*start, 250, quench, Stream(0, 0), 4, lambda _: None)
    fitted = [fits for _, fits in calls]
    assert not all(fitted) and all(fitted[i + 1] for i, fits in enumerate(fitted) if not fits)
    assert sorted(state.values) == list(range(1, 2001)) and state.energy < 0.92 * start[1].energy


def test_mending_spares_clashing_regions_a_second_search(monkeypatch):
    costs = costs_of(np.random.default_rng(0).random((16_000, 2)) * 1e6)
    start = kernels.greedy(costs.with_lists(5), 0, Stream(0, 0))
    calls, searches = spy_on_put_back(monkeypatch), []

    def improve(*arguments):
        searches.append(0)
        return quench(*arguments)

    state = regions.improve_regions(costs, start, 500, improve, Stream(0, 0), 2, lambda _: None)
    assert sorted(state.values) == list(range(1, 16_001))
    fitted = sum(fits for _, fits in calls)  # once for each region
    assert len(searches) - fitted < 0.7 * (len(calls) - fitted)


def test_a_transplant_never_cuts_a_fixed_edge_and_keeps_the_other_gains(start):
    costs, state = start
    source = kernels.Part(costs, state, np.arange(1, 2001, dtype=np.int32))
    better = quench(costs, state, Stream(0, 0))
    tied = min(map(sorted, edges(costs.tour(state)) - edges(costs.tour(better))))
    fixed = with_candidates(replace(costs, fixed=partners(2000, np.array([tied]))))
    target = kernels.Part(fixed, fixed.canonical(state.values), source.cities)
    mended = kernels.transplant(source, better, target, Stream(0, 0))
    assert frozenset(tied) in edges(costs.tour(mended))
    assert target.state.energy - mended.energy > 0.3 * (state.energy - better.energy)


@pytest.fixture
def districts(monkeypatch):
    monkeypatch.setattr(regions, "_MOST_REGIONS", 10)
    monkeypatch.setattr(regions, "_DISTRICTS", 5)


def test_threads_take_whole_districts_and_give_the_same_tour_each_time(
    start, districts, monkeypatch
):
    monkeypatch.setattr(regions, "REGIONS_APART", 2)
    shared_out, in_order = [], regions.in_order

    def spy(function, items, workers, ahead):
        shared_out.append(workers)
        return in_order(function, items, workers, ahead)

    monkeypatch.setattr(regions, "in_order", spy)
    one, other = (
        regions.improve_regions(*start, 60, quench, Stream(0, 0), 2, lambda _: None) for _ in "ab"
    )
    assert shared_out[:5] == [2, 1, 1, 1, 1]
    assert one.same_as(other) and one.energy < 0.96 * start[1].energy
    assert sorted(one.values) == list(range(1, 2001))


def test_the_regions_in_hand_at_one_time_seldom_share_a_city(monkeypatch):
    costs = costs_of(np.random.default_rng(0).random((6000, 2)) * 1e6)
    start = kernels.greedy(costs.with_lists(5), 0, Stream(0, 0))
    parts, cut_out = [], kernels.LargeTour.cut_out

    def spy(tour, region):
        parts.append(cut_out(tour, region))
        return parts[-1]

    monkeypatch.setattr(kernels.LargeTour, "cut_out", spy)
    for seed in range(4):
        regions.improve_regions(
            costs, start, 150, lambda _, state, rng: state, Stream(seed, 0), 2, lambda _: None
        )
    touching = [
        any(np.isin(part.cities, later.cities).any() for later in parts[i + 1 : i + 4])
        for i, part in enumerate(parts)
    ]
    assert np.mean(touching) < 0.3


def test_many_regions_do_not_each_rewrite_the_whole_tour(start, districts, monkeypatch):
    calls = spy_on_put_back(monkeypatch)
    state = regions.improve_regions(*start, 40, quench, Stream(0, 0), 1, lambda _: None)
    assert len(calls) > 40 and sum(size == 2000 for size, _ in calls) <= 8
    assert state.energy < 0.96 * start[1].energy


def test_a_stop_within_a_district_keeps_its_finished_regions(start, districts):
    gains, reports = [], []

    def improve(costs, state, rng):
        better = quench(costs, state, rng)
        gains.append(state.energy - better.energy)
        if len(gains) == 3:
            costs.halt.set()
        return better

    with pytest.raises(Halted):
        regions.improve_regions(*start, 60, improve, Stream(0, 0), 1, reports.append)
    assert reports[-1].energy == start[1].energy - sum(gains) < start[1].energy
