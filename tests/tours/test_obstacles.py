"""Why a graph has no tour."""

from itertools import permutations

import networkx as nx
import numpy as np
import pytest

import pyipt
from pyipt import InfeasibleError, Instance
from pyipt._tours import obstacles


@pytest.mark.parametrize(
    ("graph", "route", "cause"),
    [
        (nx.Graph(["ab", "bc", "ca", "xy", "yz", "zx"]), {}, "disconnected, .* 'a' and city 'x'"),
        (nx.Graph(["ab", "bc", "ca", "cd"]), {}, "city 'd' is a dead end"),
        (nx.star_graph(3), {"closed": False}, "node 3 is a dead end"),
        (nx.path_graph(4), {"closed": False, "start": 1}, "node 3 is a dead end"),
        (nx.DiGraph(["ab", "bc", "ac"]), {}, "city 'c' is a dead end, with no edge out"),
        (nx.DiGraph(["ab", "bc", "cb", "ac"]), {}, "city 'a' has no edge into it"),
        (nx.DiGraph(["ab", "ba", "xy", "yx", "ax", "by"]), {}, "no way leads from city 'x'"),
        (nx.DiGraph(["ab", "ba", "xy", "yx", "xa", "yb"]), {}, "no way leads from city 'a'"),
        (nx.grid_2d_graph(3, 3), {}, r"it is proved .* from node \(\d, \d\)"),
    ],
)
def test_the_cause_is_named_with_the_way_out(graph, route, cause):
    with pytest.raises(InfeasibleError, match=f"{cause}.*Revisiting.*recipes"):
        pyipt.solve(graph, **route)


def test_a_hopeless_graph_is_not_searched(monkeypatch):
    monkeypatch.setattr("pyipt.solver.search_route", lambda *_: pytest.fail("the search began"))
    with pytest.raises(InfeasibleError):
        pyipt.solve(nx.path_graph(50), time_limit=3600)


def test_an_obstacle_is_never_claimed_where_a_tour_exists():
    rng, claims = np.random.default_rng(0), 0
    for _ in range(800):
        size, closed = int(rng.integers(1, 6)), bool(rng.integers(2))
        d = np.where(rng.random((size, size)) < 0.55, 1, np.inf)
        instance = Instance.from_matrix(np.maximum(d, d.T) if rng.integers(2) else d, directed=True)
        start = rng.choice([None, 0])
        end = None if closed or size == 1 else rng.choice([None, size - 1])
        if obstacles.find(instance, closed, start, end):
            claims += 1
            for tour in permutations(range(size)):
                fits = start in (None, tour[0]) and end in (None, tour[-1])
                assert not fits or instance.length(tour, closed) == np.inf
    assert claims > 150
