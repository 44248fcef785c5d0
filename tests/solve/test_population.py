"""Populations: their counts of edges, and what each stage gains for a fixed amount of work."""

import math
import pickle
from collections import Counter

import numpy as np
import pytest
from oracles import edges

import pyipt
from pyipt import Instance
from pyipt._kernels import solve as kernels
from pyipt._kernels.control import Stream
from pyipt._solve import listed as with_lists
from pyipt._solve.budget import Budget
from pyipt._solve.features import features_of
from pyipt._solve.params import DEFAULT
from pyipt._solve.plan import plan
from pyipt._solve.population import Drawing, Population
from pyipt._solve.work import advance
from pyipt._tours.reduction import Reduction
from pyipt._tours.route import Route

STEADY = kernels.Cooling(slow=1, fast=1, busy=0, until=0, e_sets=False)


def uniform(n):
    return Instance.from_coords(np.random.default_rng(n).random((n, 2)) * 1e6, "EUC_2D")


def listed(n):
    return with_lists(Reduction.of(Route(uniform(n))).renumbered().costs)


def enrolled(costs, tours):
    members = kernels.Members(costs, tours)
    members.enrol(slice(None), members.counts)
    return members


def population(costs, size):
    tours = np.empty((size, costs.size), dtype=np.int32)
    kernels.make_tours(costs, 1.0, 20, Stream(0, 0), None, tours)
    members = enrolled(costs, tours)
    return members, members.counts


def finished(costs, work):
    return advance(costs, work, lambda: math.inf, lambda effort: False)


def first_population(costs, size, seed, incumbent=None, threads=1, **changes):
    own, rng = plan(features_of(costs), Budget(), DEFAULT), Stream(seed, 0)
    greedy = kernels.greedy(costs, 0, rng)
    known = kernels.descend(costs, greedy)
    tours = finished(costs, Drawing(size, own.first_tours, known, rng)).drawn()
    evolution = own.restart._replace(**changes)
    return Population(tours, evolution, incumbent or greedy, rng, threads=threads)


def decoded(counts):
    places = zip(*np.nonzero(counts), strict=True)
    return {frozenset([i + 1, counts[i, j] >> 10]): counts[i, j] & 1023 for i, j in places}


def counted(members):
    return Counter(
        edge for member in range(len(members.lengths)) for edge in edges(members[member].values)
    )


def test_counts_follow_the_members_also_across_islands():
    members, before = population(listed(300), 12)
    assert decoded(before) == counted(members)
    first = counted(members)
    copies = [before.copy() for _ in range(3)]
    for island, own in enumerate(copies):
        plan = members.no_tabu(), 5, STEADY, 1000.0, Stream(1, island)
        members.evolve(np.arange(island, 12, 3), own, *plan)
    members.take_counts(copies)
    assert decoded(members.counts) == counted(members) != first
    assert members.lengths.tolist() == [members[i].energy for i in range(12)]


def test_counts_follow_a_member_that_is_replaced():
    costs = listed(300)
    members, counts = population(costs, 6)
    newcomer = kernels.greedy(costs, 0, Stream(0, 0))
    members.replace(2, newcomer)
    assert members[2].energy == members.lengths[2] == newcomer.energy
    assert decoded(counts) == counted(members)


def test_no_search_starts_from_the_edges_of_a_known_tour():
    costs, tours = listed(300), np.empty((1, 300), dtype=np.int32)
    greedy, lengths = kernels.greedy(costs, 0, Stream(0, 0)), []
    for known in (greedy, None):
        kernels.make_tours(costs, 0, 20, Stream(0, 0), known, tours)
        lengths.append(costs.canonical(tours[0]).energy)
    assert lengths[0] > 1.05 * lengths[1]


def test_cycles_that_keep_failing_are_remembered():
    members, counts = population(listed(1000), 24)
    tabu = members.no_tabu()
    temperature = 0.3 * members.typical_gain(slice(8), Stream(0, 0))
    members.evolve(np.arange(24), counts, tabu, 20, STEADY, temperature, Stream(1, 0))
    assert ((tabu & 7) >= 3).sum() > 50  # the lowest bits count the failures in a row


def test_heat_keeps_variety_and_cold_spends_it():
    outcomes = []
    for factor in (100, 0):
        members, counts = population(listed(300), 12)
        temperature = factor * members.typical_gain(slice(8), Stream(0, 0))
        plan = members.no_tabu(), 20, STEADY, temperature, Stream(1, 0)
        members.evolve(np.arange(12), counts, *plan)
        outcomes.append((len(counted(members)), members.lengths.mean()))
    (hot_edges, hot_length), (cold_edges, cold_length) = outcomes
    assert hot_edges > 1.3 * cold_edges and hot_length > cold_length


def test_merging_gains_more_than_ipt_alone():
    instance = uniform(600)
    costs = with_lists(Reduction.of(Route(instance)).costs)
    members, _ = population(costs, 10)
    merged = costs.tour(members[0])
    for member in range(1, 10):
        merged = pyipt.ipt(instance, merged, costs.tour(members[member]))
    donors = np.array([members[member].values for member in range(1, 10)])
    assert kernels.merge_tours(
        costs, members[0], donors, Stream(0, 0)
    ).energy < 0.997 * instance.length(merged)


def test_both_descents_gain():
    costs, rng = listed(1000), Stream(0, 0)
    greedy = kernels.greedy(costs, 0, rng)
    descended = kernels.descend(costs, greedy)
    assert greedy.energy < 1.25 * OPTIMUM
    assert descended.energy < 1.035 * OPTIMUM
    deep, shallow = (kernels.alternate(costs, greedy, reach).energy for reach in (50, 1))
    assert deep < min(1.035 * OPTIMUM, 0.995 * shallow)


OPTIMUM = 22909747  # of uniform(1000), as far as is known


@pytest.mark.parametrize("workers", [1, 2])
def test_one_population_comes_close_to_the_optimum_of_1000_cities(workers):
    """Without the polish, which could make up for an evolution that does nothing."""
    members = first_population(listed(1000), 48, 0, threads=workers, polish_reach=0)
    assert finished(listed(1000), members).winner.energy < 1.002 * OPTIMUM


def test_among_good_tours_e_sets_gain_what_single_cycles_cannot():
    costs = listed(1000)
    winners = [finished(costs, first_population(costs, 8, seed)).winner for seed in range(64)]
    gains = np.zeros(2)
    for seed, has_e_sets in np.ndindex(40, 2):
        some = [winners[i] for i in np.random.default_rng(seed).permutation(64)[:16]]
        members = enrolled(costs, np.array([state.values for state in some]))
        plan = 5, STEADY._replace(e_sets=has_e_sets), 0, Stream(seed, 0)
        members.evolve(np.arange(16), members.counts, members.no_tabu(), *plan)
        gains[has_e_sets] += sum(state.energy for state in some) - members.lengths.sum()
    assert gains[1] > 1.04 * gains[0]


def test_an_incumbent_that_is_taken_in_is_never_lost():
    costs = listed(1000)
    good = finished(costs, first_population(costs, 48, 0)).winner
    alone, joined = (
        finished(costs, first_population(costs, 4, 1, good, takes_incumbent=takes)).winner
        for takes in (False, True)
    )
    assert joined.energy <= good.energy < alone.energy


def test_a_population_that_travels_after_every_step_does_as_well():
    costs = listed(1000)
    members, slices = first_population(costs, 48, 0, polish_reach=0), 0
    while not members.done:
        members = pickle.loads(pickle.dumps(members.detached()))
        advance(costs, members, lambda: math.inf, lambda effort: effort > 48_000)
        slices += 1
    assert slices > 5 and members.winner.energy < 1.002 * OPTIMUM


def test_a_population_cools_faster_when_the_time_runs_out():
    costs = listed(1000)
    hurried = first_population(costs, 48, 0)
    advance(costs, hurried, lambda: 25 - hurried.generations, lambda effort: False)
    assert hurried.generations <= 25 < finished(costs, first_population(costs, 48, 0)).generations
