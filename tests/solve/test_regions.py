"""Regions of a large tour: cutting out, putting back, and two that clash."""

import math
from dataclasses import replace

import numpy as np
import pytest
from oracles import edges

import pyipt
from pyipt import Instance
from pyipt._kernels import solve as kernels
from pyipt._kernels.control import Stream
from pyipt._kernels.costs import partners
from pyipt._solve import listed as with_candidates
from pyipt._solve.params import DEFAULT
from pyipt._solve.regions import Block, Region
from pyipt._solve.sweep import Sweep, partition
from pyipt._solve.work import advance
from pyipt._tours.reduction import Reduction
from pyipt._tours.route import Route


def costs_of(xy):
    return Reduction.of(Route(Instance.from_coords(xy, "EUC_2D"))).costs


def quench(costs, state, rng):
    return kernels.descend(with_candidates(costs), state)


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


def swept(costs, state, size, in_hand):
    """A pass of descents with so many regions in hand, and its number of searches."""
    rng, searches, cut = Stream(0, 0), 0, []
    sweep = Sweep(costs, state, partition(costs, size, in_hand, rng))
    while sweep.waiting or cut:
        while sweep.waiting and len(cut) < in_hand:
            cut.append(sweep.cut_out())
        region, part = cut.pop(0)
        sweep.put_back(region, part, quench(part.costs, part.state, rng), rng)
        searches += 1
    return sweep.tour.state(), searches


def test_regions_that_clash_are_mended_or_done_again(start, monkeypatch):
    calls = spy_on_put_back(monkeypatch)
    state, _ = swept(*start, 250, 8)
    fitted = [fits for _, fits in calls]
    assert not all(fitted) and sum(fitted) == len(partition(start[0], 250, 8, Stream(0, 0)))
    assert sorted(state.values) == list(range(1, 2001)) and state.energy < 0.92 * start[1].energy


def test_mending_spares_clashing_regions_a_second_search(monkeypatch):
    costs = costs_of(np.random.default_rng(0).random((16_000, 2)) * 1e6)
    calls = spy_on_put_back(monkeypatch)
    state, searches = swept(costs, kernels.greedy(costs.with_lists(5), 0, Stream(0, 0)), 500, 4)
    assert sorted(state.values) == list(range(1, 16_001))
    fitted = sum(fits for _, fits in calls)  # once for each region
    assert searches - fitted < 0.7 * (len(calls) - fitted)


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


def test_the_regions_in_hand_at_one_time_seldom_share_a_city():
    costs = costs_of(np.random.default_rng(0).random((6000, 2)) * 1e6)
    tour = kernels.LargeTour(costs, kernels.greedy(costs.with_lists(5), 0, Stream(0, 0)))
    regions = [region for seed in range(4) for region in partition(costs, 150, 4, Stream(seed, 0))]
    assert np.bincount(np.concatenate(regions)).tolist() == [4] * 6000
    parts = [tour.cut_out(region) for region in regions]
    touching = [
        any(np.isin(part.cities, later.cities).any() for later in parts[i + 1 : i + 4])
        for i, part in enumerate(parts)
    ]
    assert np.mean(touching) < 0.3


@pytest.mark.parametrize("workers", [1, 2])
def test_many_regions_do_not_each_rewrite_the_whole_tour(workers, params, monkeypatch):
    xy = np.random.default_rng(0).random((2000, 2))
    small = {"region": 40, "last_regional_population": 8}
    params(whole_size=100, most_regions=10, regions_apart=2, **small)
    calls = spy_on_put_back(monkeypatch)
    one, other = (pyipt.solve(xy, seed=0, workers=workers) for _ in "ab")
    assert len(calls) > 4 * 40 and sum(size == 2000 for size, _ in calls) < len(calls) / 4
    assert one.tour.tolist() == other.tour.tolist() and one.length < 0.96 * one.history[0][1]


def test_a_stop_within_a_block_keeps_its_finished_regions(start):
    costs, state = start
    block = Block(0, costs, state, 0, DEFAULT, Stream(0, 0), inner=200)
    advance(costs, block, lambda: math.inf, lambda effort: effort > 600 and costs.halt.set())
    assert not block.done and block.best.energy < 0.99 * state.energy


def test_a_search_that_is_stopped_keeps_what_its_regions_have_gained(params, monkeypatch):
    xy, step, gains = np.random.default_rng(0).random((2000, 2)) * 1e6, Region.step, []
    params(whole_size=100, region=800)

    def stop_at_the_first_gain(region, costs, tools):
        before, effort = region.best, step(region, costs, tools)
        is_fine = region.costs.size > 400  # neither the outline nor a coarse level
        if region.members and is_fine and region.best.energy < before.energy:
            gains.append(before.energy - region.best.energy)
            region.done = False
            costs.halt.set()
        return effort

    monkeypatch.setattr(Region, "step", stop_at_the_first_gain)
    lengths = [length for _, length in pyipt.solve(Instance.from_coords(xy, "EUC_2D")).history]
    assert gains == [lengths[-2] - lengths[-1]]
