"""Completing a tour, held against enumeration and a literal cheapest insertion."""

from itertools import permutations

import numpy as np
import pytest
from oracles import table

from pyipt import InputError, Instance
from pyipt._tours import insertion
from pyipt._tours.insertion import complete
from pyipt._tours.route import Route


@pytest.fixture
def by_tree(monkeypatch):
    """Even a few points are inserted as many would be."""
    monkeypatch.setattr(insertion, "_FEW", 0)
    monkeypatch.setattr(insertion, "_PAIRS", 0)


def instance_of(kind, n, rng, fixed_edges=()):
    if kind == "points":
        return Instance.from_coords(rng.random((n, 2)), fixed_edges=fixed_edges)
    d = 1 + rng.random((n, n))
    return Instance.from_matrix(d if kind == "directed" else d + d.T, fixed_edges=fixed_edges)


def literal_insertion(d, tour):
    tour = list(tour)
    while missing := set(range(len(d))) - set(tour):
        _, at, city = min(
            (d[a, city] + d[city, b] - d[a, b], at + 1, city)
            for at, (a, b) in enumerate(zip(tour, tour[1:] + tour[:1], strict=True))
            for city in missing
        )
        tour.insert(at, city)
    return tour


@pytest.mark.parametrize("closed", [True, False])
@pytest.mark.parametrize("kind", ["points", "symmetric", "directed"])
def test_the_cheapest_insertion_comes_first(kind, closed):
    rng = np.random.default_rng(0)
    for _ in range(5):
        route = Route(instance_of(kind, 25, rng), closed)
        given = rng.permutation(25)[: rng.integers(3, 25)]
        d = np.pad(table(route.instance), (0, int(not closed)))
        assert complete(route, given).tolist() == literal_insertion(d, route.to_cycle(given))


def tied_route(kind, rng):
    """A small route with fixed edges and perhaps ends, and some of its cities in some order."""
    n, closed = rng.integers(3, 7), rng.random() < 0.5
    possible = rng.permutation(n)
    legs = np.column_stack([possible, np.roll(possible, -1)])[: n - (not closed)]
    fixed = legs[rng.random(len(legs)) < rng.choice([0.3, 0.6, 1])]
    start = int(possible[0]) if rng.random() < 0.5 else None
    end = int(possible[-1]) if rng.random() < 0.5 and not closed else None
    route = Route(instance_of(kind, n, rng, fixed), closed, start, end)
    return route, rng.permutation(n)[: rng.integers(1, n)]


def obeys(route, given, cycle):
    order = route.to_cycle(given).tolist()
    kept = [city for city in cycle if city in order]
    at = kept.index(order[0])
    return kept[at:] + kept[:at] == order and not len(route.missing_edges(np.array(cycle)))


@pytest.mark.parametrize("kind", ["points", "symmetric", "directed"])
def test_a_tour_is_refused_only_if_no_completion_has_the_fixed_edges(kind, by_tree):
    rng, refused = np.random.default_rng(1), 0
    for _ in range(150):
        route, given = tied_route(kind, rng)
        if any(obeys(route, given, [0, *rest]) for rest in permutations(range(1, route.stops))):
            cycle = complete(route, given).tolist()
            assert sorted(cycle) == list(range(route.stops)) and obeys(route, given, cycle)
        else:
            refused += 1
            with pytest.raises(InputError, match=r"fixed edge|does not (start|end) at"):
                complete(route, given)
    assert refused > 10


@pytest.mark.parametrize("fixed", [[(4, 5)], [(4, 5), (5, 1)]])
@pytest.mark.parametrize("way", [1, -1])
def test_a_path_of_fixed_edges_is_turned_the_shorter_way(fixed, way):
    xy = [(0, 0), (9, 0), (9, 9), (0, 9), (3, 0), (6, 0)]
    route = Route(Instance.from_coords(xy, fixed_edges=fixed))
    assert route.length(complete(route, np.arange(4)[::way])) == 36


def test_a_forbidden_edge_is_avoided_at_any_price():
    d = np.ones((5, 5))
    d[4, :4] = d[:4, 4] = np.inf
    d[2, 4] = d[4, 3] = 1e6
    assert complete(Route(Instance.from_matrix(d)), np.arange(4)).tolist() == [0, 1, 2, 4, 3]


def test_a_forbidden_edge_is_the_first_to_be_replaced():
    d = np.ones((5, 5))
    d[1, 2], d[1, 4], d[4, 2] = np.inf, 1e6, 1e6
    assert complete(Route(Instance.from_matrix(d)), np.arange(4)).tolist() == [0, 1, 4, 2, 3]


@pytest.mark.parametrize("metric", ["euclidean", "haversine"])
def test_many_points_go_between_their_neighbours(metric, by_tree):
    """The points lie on a circle, which on the globe crosses the date line."""
    n, rng = 600, np.random.default_rng(2)
    angles = 2 * np.pi * np.arange(n) / n
    xy = np.column_stack([20 * np.sin(angles), 180 + 20 * np.cos(angles)])
    if metric == "haversine":
        xy[xy[:, 1] > 180, 1] -= 360
    route = Route(Instance.from_coords(xy, metric))
    given = np.flatnonzero(rng.random(n) < 0.3)
    assert route.length(complete(route, given)) < 1.02 * route.length(np.arange(n))


@pytest.mark.parametrize("places", [1, 5, 10_000])
def test_the_work_for_many_points_is_about_linear(monkeypatch, places):
    n, rng, priced = 5000, np.random.default_rng(3), []
    xy = rng.random((places, 2))[rng.integers(places, size=n)]
    route, costs = Route(Instance.from_coords(xy)), Instance._costs

    def counted(*arguments):
        priced.append((result := costs(*arguments)).size)
        return result

    monkeypatch.setattr(Instance, "_costs", counted)
    assert sorted(complete(route, np.arange(3))) == list(range(n))
    assert n < sum(priced) < 200 * n
