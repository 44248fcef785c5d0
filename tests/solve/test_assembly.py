"""Populations: their counts of edges, and what each stage gains for a fixed amount of work."""

from collections import Counter

import numpy as np
import pytest
from oracles import edges

import pyipt
from pyipt import Instance
from pyipt._kernels import solve as kernels
from pyipt._kernels.control import Stream
from pyipt._run.threads import Team
from pyipt._solve import settings
from pyipt._solve.assembly import Assembly
from pyipt._solve.candidates import with_candidates
from pyipt._tours.reduction import Reduction
from pyipt._tours.route import Route

STEADY = kernels.Cooling(slow=1, fast=1, busy=0, until=0, few_cycles=8)


def uniform(n):
    return Instance.from_coords(np.random.default_rng(n).random((n, 2)) * 1e6, "EUC_2D")


def listed(n):
    return with_candidates(Reduction.of(Route(uniform(n))).renumbered().costs)


def population(costs, size):
    members = kernels.Population(costs, size)
    members.make(slice(size), 1.0, 20, Stream(0, 0))
    members.enrol(slice(size), counts := members.no_counts())
    return members, counts


def decoded(counts):
    places = zip(*np.nonzero(counts), strict=True)
    return {frozenset([i + 1, counts[i, j] >> 10]): counts[i, j] & 1023 for i, j in places}


def counted(members):
    return Counter(edge for order in members.orders for edge in edges(order))


def test_counts_follow_the_members_also_across_islands():
    members, before = population(listed(300), 12)
    assert decoded(before) == counted(members)
    first = counted(members)
    copies = [before.copy() for _ in range(3)]
    for island, own in enumerate(copies):
        plan = members.no_tabu(), 5, STEADY, 1000.0, Stream(1, island)
        members.evolve(np.arange(island, 12, 3), own, *plan)
    for other in copies[1:]:
        kernels.merge_counts(before, other, copies[0])
    assert decoded(copies[0]) == counted(members) != first
    assert members.lengths.tolist() == [members[i].energy for i in range(12)]


def test_counts_follow_a_member_that_is_replaced():
    costs = listed(300)
    members, counts = population(costs, 6)
    newcomer = kernels.greedy(costs, 0, Stream(0, 0))
    members.replace(2, newcomer, counts)
    assert members[2].energy == members.lengths[2] == newcomer.energy
    assert decoded(counts) == counted(members)


def test_no_search_starts_from_the_edges_of_a_known_tour():
    costs, members = listed(300), kernels.Population(listed(300), 1)
    greedy, lengths = kernels.greedy(costs, 0, Stream(0, 0)), []
    for known in (greedy, None):
        members.make(slice(1), 0, 20, Stream(0, 0), known)
        lengths.append(members[0].energy)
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


def test_the_harvest_gains_more_than_ipt_alone():
    instance = uniform(600)
    costs = with_candidates(Reduction.of(Route(instance)).costs)
    members, _ = population(costs, 10)
    merged = costs.tour(members[0])
    for member in range(1, 10):
        merged = pyipt.ipt(instance, merged, costs.tour(members[member]))
    harvest = kernels.merge_tours(costs, members[0], members.orders[1:], Stream(0, 0))
    assert harvest.energy < 0.997 * instance.length(merged)


def test_descents_and_kicks_each_gain():
    costs, rng = listed(1000), Stream(0, 0)
    greedy = kernels.greedy(costs, 0, rng)
    descended = kernels.descend(costs, greedy, 0, rng)
    assert greedy.energy < 1.25 * OPTIMUM
    assert descended.energy < 1.035 * OPTIMUM
    deep, shallow = (kernels.alternate(costs, greedy, reach).energy for reach in (50, 1))
    assert deep < min(1.035 * OPTIMUM, 0.995 * shallow)
    assert kernels.descend(costs, descended, 500, rng).energy < 0.995 * descended.energy


OPTIMUM = 22909747  # of uniform(1000), as far as is known


@pytest.mark.parametrize("workers", [1, 2])
def test_one_population_comes_close_to_the_optimum_of_1000_cities(workers, monkeypatch):
    """Without kicks, which could make up for an evolution that does nothing."""
    monkeypatch.setattr(settings, "POLISH_KICKS", 0)
    with Team(workers) as team:
        winner = Assembly(listed(1000), 48, Stream(0, 0), team, lambda _: None).run([])
    assert winner.energy < 1.002 * OPTIMUM


def test_among_good_tours_e_sets_gain_what_single_cycles_cannot():
    costs = listed(1000)
    assemblies = [Assembly(costs, 8, Stream(s, 0), Team(1), lambda _: None) for s in range(16)]
    winners = [assembly.run([]) for assembly in assemblies]
    gains = np.zeros(2)
    for seed, has_e_sets in np.ndindex(20, 2):
        members = kernels.Population(costs, 16)
        members.orders[:] = [state.values for state in winners]
        members.enrol(slice(16), counts := members.no_counts())
        plan = 5, STEADY._replace(few_cycles=has_e_sets * costs.size), 0, Stream(seed, 0)
        members.evolve(np.arange(16), counts, members.no_tabu(), *plan)
        gains[has_e_sets] += sum(state.energy for state in winners) - members.lengths.sum()
    assert gains[1] > 1.08 * gains[0]


def test_an_elder_is_never_lost():
    costs = listed(300)
    good = Assembly(costs, 48, Stream(0, 0), Team(1), lambda _: None).run([])
    again = Assembly(costs, 4, Stream(1, 0), Team(1), lambda _: None).run([good])
    assert again.energy <= good.energy
