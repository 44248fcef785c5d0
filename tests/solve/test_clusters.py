"""Costs with two scales: alpha-nearness, the clusters' potentials, and the coarse search."""

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial.distance import cdist

import pyipt
from pyipt import Instance
from pyipt._kernels import potentials as ascent
from pyipt._kernels import solve as kernels
from pyipt._kernels.control import Halt
from pyipt._solve.budget import Budget
from pyipt._solve.candidates import with_candidates
from pyipt._solve.params import DEFAULT
from pyipt._solve.plan import plan
from pyipt._tours import lean
from pyipt._tours.reduction import Reduction
from pyipt._tours.route import Route


def reduction_of(d, **options):
    return Reduction.of(Route(Instance.from_matrix(d, **options)))


def families(n, count, directed, seed=0, least=300):
    """Costs that are dear between families and cheap within; those between, and the families."""
    rng = np.random.default_rng(seed)
    family, between = np.arange(n) % count, rng.integers(least, 3000, (count, count))
    d = rng.integers(1, 100, (n, n))
    if not directed:
        d, between = np.minimum(d, d.T), np.minimum(between, between.T)
    np.fill_diagonal(between, 0)
    d = d + between[family][:, family]
    np.fill_diagonal(d, 0)
    return d, between, family


def reduced_costs(costs, potentials):
    own = potentials.reshape(costs.cities, -1)
    return costs.table - own[:, -1:] - own[:, 0] + np.diag([np.inf] * costs.cities)


@pytest.mark.parametrize("directed", [False, True])
def test_alpha_is_what_an_edge_would_add_to_the_spanning_tree(directed):
    costs = reduction_of(families(40, 5, directed)[0]).costs
    potentials = -100 * np.random.default_rng(1).random(costs.size)
    weights = reduced_costs(costs, potentials)
    dearest = np.minimum(weights, weights.T)
    tree = ascent.find_linkage(costs, potentials)
    assert tree.heights.sum() == pytest.approx(minimum_spanning_tree(np.triu(dearest, 1)).sum())
    for via in range(40):
        dearest = np.minimum(dearest, np.maximum(dearest[:, [via]], dearest[via]))
    near, alphas = ascent.list_by_alpha(costs, 6, tree).lists()
    near, alphas = near[directed :: 1 + directed, directed:], alphas[directed :: 1 + directed]
    listed = np.take_along_axis(weights - dearest, near // (1 + directed), axis=1)
    assert listed == pytest.approx(np.sort(weights - dearest)[:, : 6 - directed], abs=1e-6)
    assert alphas[:, directed:] == pytest.approx(listed, abs=1)


@pytest.mark.parametrize("directed", [False, True])
def test_the_trees_bound_is_below_the_shortest_tour_with_fixed_edges_too(directed):
    d = families(12, 3, directed)[0]
    costs = reduction_of(d, fixed_edges=[(0, 3), (3, 6)]).costs
    best = pyipt.solve(Instance.from_matrix(d, fixed_edges=[(0, 3), (3, 6)])).length
    free = best - d[0, 3] - d[3, 6] - 10 * d[d > 0].min()  # the table counts from its least entry
    bound = ascent.find_linkage(costs, np.zeros(costs.size)).bound
    assert 0.3 * free < bound <= free
    assert ascent.find_linkage(costs, np.full(costs.size, -7.0)).bound == pytest.approx(bound)


def test_kept_candidates_stay_and_the_cheapest_others_join_them():
    d, _, family = families(120, 8, directed=False)
    costs, zeros = reduction_of(d).costs, np.zeros(120)
    by_alpha = ascent.list_by_alpha(costs, 3, ascent.find_linkage(costs, zeros))
    near = ascent.list_from_table(by_alpha, 7, zeros, keep=True).lists()[0]
    for city, (own, kept) in enumerate(zip(near, by_alpha.lists()[0], strict=True)):
        others = np.setdiff1d(np.arange(120), [city, *kept])
        assert set(kept) < set(own)
        assert sorted(d[city, np.setdiff1d(own, kept)]) == sorted(d[city, others])[:4]
    assert len(set(family[(family[near] != family[:, None]).any(axis=1)])) == 8


def test_the_auction_comes_close_to_the_assignments_dual_values():
    """Jobs that may not wait between machines: the ascent alone stays far from these."""
    times = np.random.default_rng(0).integers(1, 1000, (200, 10))
    done = times.cumsum(axis=1)
    costs = reduction_of(np.array([(job - done + times).max(axis=1) for job in done])).costs
    table = reduced_costs(costs, np.zeros(400))
    best = table[linear_sum_assignment(table)].sum()
    plain, bid = (
        ascent.find_linkage(costs, p).bound for p in (np.zeros(400), ascent.auction(costs))
    )
    assert plain < 0.5 * best and bid > 0.97 * best


def gap_to_the_programmes_bound(d):
    """That of the trees on the reduced table, as a share of the usual cost within a family."""
    costs = reduction_of(d).costs
    listed, order = with_candidates(costs, lambda f: plan(f, Budget(), DEFAULT).set_up)
    tour = np.arange(costs.size)
    offset = listed.state(tour).energy / listed.scale - listed_length(d, order)
    bound = ascent.find_linkage(listed, np.zeros(costs.size)).bound / listed.scale - offset
    return (float(pyipt.lower_bound(d)) - bound) / 50


def listed_length(d, order):
    cities = order if len(order) == len(d) else order[::2] // 2
    return d[cities, np.roll(cities, -1)].sum()


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("amounts", [0, 2000], ids=["plain", "with amounts for each city"])
@pytest.mark.parametrize("directed", [False, True])
def test_the_ascent_comes_within_a_few_short_edges_of_its_bound(directed, amounts, seed):
    """A link between families costs as much as 30 of those."""
    d = families(120, 8, directed, seed)[0]
    leaving, entering = np.random.default_rng(seed).integers(0, amounts + 1, (2, 120))
    d = d + leaving[:, None] + (entering if directed else leaving)
    np.fill_diagonal(d, 0)
    assert gap_to_the_programmes_bound(d) < 6


def test_a_huge_penalty_between_clusters_does_not_throw_the_ascent():
    d, _, family = families(120, 8, directed=False)
    assert gap_to_the_programmes_bound(d + 10**9 * (family[:, None] != family)) < 6


def test_the_reduced_table_keeps_potentials_whose_halves_lie_far_apart():
    costs = reduction_of(families(40, 5, directed=True)[0]).costs.with_lists(6)
    potentials = ascent.auction(costs) + np.tile([-1e6, 1e6], 40)
    wanted = reduced_costs(costs, potentials)
    new = ascent.reduced(costs, potentials, np.arange(80))
    assert np.ptp((new.table / new.scale - wanted)[~np.eye(40, dtype=bool)]) < 0.1


@pytest.mark.parametrize("absent", [10**5, np.inf], ids=["table", "graph"])
@pytest.mark.parametrize("directed", [False, True])
def test_a_cluster_moves_into_the_link_between_two_others_by_another_door(directed, absent):
    """Rings of cheap edges. The second is better visited after the fifth, from its middle."""
    cities = np.arange(300)
    d = np.full((300, 300), float(absent))
    d[cities, cities - cities % 6 + (cities + 1) % 6] = 1
    d[cities[5::6], np.roll(cities[::6], -1)] = 2000
    d[5, 12], d[29, 9], d[8, 30] = 2000, 1950, 1950
    instance = Instance.from_matrix(d if directed else np.minimum(d, d.T))
    reduction = lean.reduction_of(Route(instance), Halt())
    assert reduction.costs.has_arcs == (absent == np.inf)
    costs = ascent.list_from_table(reduction.costs, 4, np.zeros(reduction.costs.size))
    tour = reduction.tour(kernels.alternate(costs, reduction.state(cities), 20))
    assert instance.length(tour) == instance.length(cities) - 100


@pytest.mark.parametrize("directed", [False, True])
def test_paths_that_close_clusters_on_themselves_do_not_crowd_out_a_real_gain(directed):
    """Rings of cheap edges, of which ten are better visited after the next ten."""
    cities = np.arange(300)
    d = np.full((300, 300), 3000)
    d[cities, cities - cities % 6 + (cities + 1) % 6] = 1
    d[cities[5::6], np.roll(cities[::6], -1)] = 2000
    d[59, 120], d[179, 60], d[119, 180] = 1990, 1990, 1990
    instance = Instance.from_matrix(d if directed else np.minimum(d, d.T))
    reduction = Reduction.of(Route(instance))
    costs = ascent.list_from_table(reduction.costs, 4, np.zeros(reduction.costs.size))
    tour = reduction.tour(kernels.alternate(costs, reduction.state(cities), 20))
    assert instance.length(tour) == instance.length(cities) - 30


@pytest.mark.parametrize("backwards", [False, True])
@pytest.mark.parametrize("seed, count", [(0, 12), (1, 12), (2, 12), (3, 200)])
def test_the_doors_of_all_stretches_change_together(seed, count, backwards):
    """Rings of free arcs, in their best order; no single ring gains by another door."""
    cities, rings = np.arange(5 * count), np.arange(count)
    ring, place = np.divmod(cities, 5)
    doors = np.random.default_rng(seed).integers(1, 5, count)
    d = np.full((len(cities), len(cities)), 10**5)
    d[cities, 5 * ring + (place + 1) % 5] = 1
    starts = [5 * rings, 5 * rings + np.where(rings % (count - 1) % 4, doors, 0)]
    for firsts, cost in zip(starts, (2000, 1900), strict=True):
        d[5 * rings + (firsts - 1) % 5, np.roll(firsts, -1)] = cost
    reduction = reduction_of(d)
    costs, start = reduction.costs.with_lists(2), reduction.state(cities)
    start = start._replace(values=start.values[:: -1 if backwards else 1].copy())
    tour = reduction.tour(kernels.descend_on_all_scales(costs, start, 1))
    assert d[tour, np.roll(tour, -1)].sum() == count * (4 + 1900)


@pytest.mark.parametrize("backwards", [False, True])
@pytest.mark.parametrize("directed", [False, True])
def test_the_coarse_search_orders_clusters_that_the_lists_do_not_link(directed, backwards):
    d, between, family = families(300, 20, directed)
    reduction = reduction_of(d, fixed_edges=[(0, 20)])
    costs = reduction.costs.with_lists(8)
    stuck = kernels.alternate(costs, reduction.state(np.argsort(family, kind="stable")), 20)
    start = stuck._replace(values=stuck.values[:: -1 if backwards else 1].copy())
    coarse = kernels.descend_on_all_scales(costs, start, 20)
    reduction.route.checked_cycle(tour := reduction.tour(coarse))
    links = between[family[tour], np.roll(family[tour], -1)].sum()
    assert links < 1.15 * pyipt.solve(between, seed=0).length < stuck.energy - coarse.energy + links


def test_the_coarse_search_knows_the_links_under_any_potentials():
    d, between, family = families(300, 20, directed=False)
    amounts = np.random.default_rng(0).integers(0, 10**5, 20)[family]
    reduction = reduction_of(d + amounts + amounts[:, None])
    near = reduction_of(d).costs.with_lists(8).near
    costs, start = reduction.costs.with_neighbours(near), np.argsort(family, kind="stable")
    stuck = kernels.alternate(costs, reduction.state(start), 20)
    tour = reduction.tour(kernels.descend_on_all_scales(costs, stuck, 20))
    assert between[family[tour], np.roll(family[tour], -1)].sum() < 0.7 * between.mean() * 20


def test_a_directed_stretch_keeps_its_direction_when_their_order_is_reversed():
    """One-way streets, whose ends lie together on a circle; the tour has a crossing."""
    street, angles = np.arange(160) // 4, np.arange(160) // 4 * np.pi / 20
    xy = np.c_[np.cos(angles), np.sin(angles)]
    d = np.where(street[:, None] == street, 10**6, 10**4 + np.rint(1e4 * cdist(xy, xy))).astype(int)
    d[np.arange(160) % 4 < 3, np.flatnonzero(np.arange(160) % 4 < 3) + 1] = 1
    reduction = reduction_of(d)
    crossed = np.arange(160).reshape(40, 4)[np.r_[:10, 29:9:-1, 30:40]].ravel()
    costs = reduction.costs.with_lists(4)
    tour = reduction.tour(kernels.descend_on_all_scales(costs, reduction.state(crossed), 1))
    assert set(np.diff(street[tour][::4]) % 40) in ({1}, {39})


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("seed", range(2))
def test_clusters_within_clusters_come_in_the_best_order_on_both_scales(seed, directed):
    inner, _, _ = families(192, 48, directed, seed, least=1800)  # so no cluster is a short cut
    _, between, region = families(192, 8, directed, seed + 10, least=1800)
    d = inner + 10**4 * between[region][:, region]
    tour = pyipt.solve(d, seed=seed).tour
    assert between[region[tour], np.roll(region[tour], -1)].sum() == pyipt.solve(between).length
    assert (np.diff(tour % 48, append=tour[0] % 48) != 0).sum() == 48
