"""Certificates written by hand: sound ones of each step, and one forgery for each check."""

import json
import math
from fractions import Fraction

import numpy as np
import pytest

import pyipt
from pyipt import InputError, Instance
from pyipt._checker.graph import Graph
from pyipt._checker.reading import Line
from pyipt._checker.refutation import Duals

pytestmark = pytest.mark.filterwarnings("ignore:the costs are the same both ways")
LEAF = {"leaf": True}
# Two triangles of cost 10, joined by three edges of cost 0. The optimum is 40, Held and Karp's
# bound is 30, and the comb whose teeth are the three edges closes the gap.
PRISM = np.where(np.kron(np.eye(2), np.ones((3, 3))), 10, 100)
PRISM[range(6), [3, 4, 5, 0, 1, 2]] = 0
TEETH = [[0, 1], [3, 4], [1, 2], [4, 5], [2, 3], [5, 6]]
GRID = {"exponent": 0, "least": 0, "step": 1, "most": 1000, "bound": 2, "nodes": list(range(6))}


def duals(of_nodes=0, factor=1, **of_cuts):
    """`cut0=5` gives the cut with the number 0 the dual value 5."""
    return {
        "factor": factor,
        "of_nodes": np.broadcast_to(np.array(of_nodes, dtype=object), 6).tolist(),
        "cuts": [int(name[3:]) for name in of_cuts],
        "of_cuts": list(of_cuts.values()),
    }


@pytest.fixture
def shown(tmp_path):
    def verify(bound, *lines, problem=PRISM, fixed=(), **fields):
        if not isinstance(problem, Instance):
            problem = Instance.from_matrix(problem, fixed_edges=fixed, directed=True)
        head = {"format": "pyipt certificate", "version": 1, "cities": 6, "closed": True}
        head |= GRID | {"tour": [0, 1, 2, 5, 4, 3], "bound": bound} | fields
        length = problem.length([0, 1, 2, 5, 4, 3], head["closed"] is True)
        head.setdefault("length", length if length < math.inf else None)
        (tmp_path / "proof").write_text("\n".join(map(json.dumps, [head, *lines])))
        return pyipt.verify(problem, tmp_path / "proof", head["closed"] is True, head.get("start"))

    return verify


def holds_up_to(shown, bound, *lines, **fields):
    with pytest.raises(InputError, match="do not show the bound"):
        shown(bound + 1, *lines, **fields)
    return shown(bound, *lines, **fields)


def test_negative_edges_count_against_the_nodes_values(shown):
    assert holds_up_to(shown, 30, duals(5), LEAF) == 30
    assert holds_up_to(shown, 30, duals(15, factor=3), LEAF) == 30
    assert holds_up_to(shown, 24, duals(4), LEAF) == 24


def test_a_comb_closes_the_gap(shown):
    lines = {"cut": [[0, 3], *TEETH]}, duals(-5, cut0=10), LEAF
    assert holds_up_to(shown, 40, *lines) == 40


# With the border of one triangle crossed twice a tour has four edges of cost 10. To cross it
# oftener it needs an edge of cost 100.
BRANCHING = [{"cut": [[0, 3]]}, {"branch": 0}, duals(5, cut0=-10), LEAF, duals(5, cut0=90), LEAF]


def test_a_branching_closes_the_gap(shown):
    assert holds_up_to(shown, 40, *BRANCHING) == 40


def test_edges_stay_ruled_in_and_out(shown):
    """Below 40 the first values force the three free edges, which the second ones rely on."""
    lines = [{"cut": [[0, 3]]}, duals(5), {"branch": 0}, duals(0, 0, cut0=-1), LEAF]
    assert holds_up_to(shown, 40, *lines, duals(0, 0, cut0=1), LEAF) == 40


def test_an_edge_that_uses_up_the_slack_exactly_stays(shown):
    """The optimum needs the edge from 0 to 1. Without it, node 0 would be a dead end."""
    costs = np.where(np.roll(np.eye(6), 1, axis=1) + np.roll(np.eye(6), -1, axis=1), 5, 50)
    costs[0, 1] = costs[1, 0] = 8
    for repeats in (1, 2):  # once among all edges, and once more in the list
        lines = [*[duals(5, 2)] * repeats, duals([1, 0, 0, 0, 0, 0], 0), LEAF]
        assert holds_up_to(shown, 33, *lines, problem=costs) == 33


def test_an_edge_is_not_taken_for_being_the_first():
    costs = np.zeros((6, 6), dtype=int)
    costs[0, 1] = costs[1, 0] = 1
    graph = Graph(Instance.from_matrix(costs, directed=True), Line(1, json.dumps(GRID)), True, [])
    assert not Duals(Line(2, json.dumps(duals())), graph, [], set()).narrow(None).taken.any()


@pytest.mark.parametrize(
    "lines",
    [
        [duals(0, 2**62)],
        [duals([-(2**62), -(2**62), 0, 0, 0, 0], 0)],
        [duals([-3 * 2**60, -3 * 2**60, 0, 0, 0, 0], 2**53)],
        [{"cut": [[0, 3], *TEETH]}, duals(0, 0, cut0=2**62)],
        [{"cut": [[0, 3]]}] * 4 + [duals(0, 0, **{f"cut{k}": 2**61 for k in range(4)})],
    ],
)
def test_no_single_kind_of_huge_number_wraps_round(shown, lines, monkeypatch):
    found, reduced = [], Duals._reduced
    monkeypatch.setattr(Duals, "_reduced", lambda *a: found.append(a[0]) or reduced(*a))
    with pytest.raises(InputError, match="do not show"):
        shown(200, *lines, LEAF)
    assert found[0]._of_nodes.dtype == object


@pytest.mark.parametrize("kind", [int, float])
@pytest.mark.parametrize("seed", range(20))
def test_weights_are_those_of_their_definition(kind, seed):
    rng = np.random.default_rng(seed)
    bits, exponent = int(rng.choice([8, 52, 56, 61])), int(rng.integers(-3, 4))
    costs = rng.integers(-(2**bits), 2**bits, (6, 6)) * rng.integers(0, 2, (6, 6))
    costs = (np.triu(costs, 1) + np.triu(costs, 1).T) * (1 if kind is int else 0.25)
    unit, step = Fraction(2) ** exponent, int(rng.choice([1, 7]))
    least = Fraction(costs.min().item()) // unit - int(rng.integers(0, 3))
    bound = min(2 ** (bits + 1) // step, 2**62)
    fields = {"exponent": exponent, "least": least, "step": step, "bound": bound}
    head = Line(1, json.dumps(fields | {"most": 2**62, "nodes": list(range(6))}))
    graph = Graph(Instance.from_matrix(costs, directed=True), head, True, [])
    for node in range(6):
        weights = [(Fraction(cost) / unit - least) // step for cost in costs[node].tolist()]
        expected = [(k, w) for k, w in enumerate(weights) if k > node and w < bound]
        assert (
            list(zip(*(part.tolist() for part in graph.edges_from(node)), strict=True)) == expected
        )


def test_a_fixed_edge_counts_with_its_own_cost(shown):
    assert holds_up_to(shown, 20, duals(5), LEAF, fixed=[(0, 1)]) == 30


def test_sums_beyond_64_bits_do_not_wrap_round(shown):
    assert holds_up_to(shown, 30, duals(5 * 2**59, 2**59), LEAF) == 30
    with pytest.raises(InputError, match="do not show"):
        shown(41, {"cut": [[0, 3]]}, duals(2**62, cut0=2**62), LEAF)


def test_weights_are_rounded_down_exactly(shown):
    for costs, least in (PRISM + 2**62, 2**62), (PRISM - 2**62 - 1, -(2**62) - 1):
        assert holds_up_to(shown, 30, duals(5), LEAF, problem=costs, least=least) == 30 + 6 * least
    assert holds_up_to(shown, 9, duals(3, 2), LEAF, step=3) == 27
    assert holds_up_to(shown, 27, duals(9, 2), LEAF, problem=PRISM * (1 - 2**-53)) == 27
    assert holds_up_to(shown, 30, duals(5), LEAF, problem=PRISM / 1024, exponent=-10) == 30 / 1024
    assert holds_up_to(shown, 18, duals(3), LEAF, most=6) == 18


def test_a_least_that_no_float_holds(shown):
    least, costs = 2**60 - 1, np.full((6, 6), 2.0**60)
    assert holds_up_to(shown, 6, duals(1, 2), LEAF, problem=costs, least=least) == 6 * 2**60
    assert shown(0, duals(), LEAF, problem=costs, least=-(2**2000)) == -math.inf


def test_a_tiny_negative_cost_is_not_taken_for_zero(shown):
    costs = np.full((6, 6), -1e-300)
    with pytest.raises(InputError, match="do not show"):
        shown(6, duals(1, 2), LEAF, problem=costs, exponent=200, least=-1)


def test_only_a_bound_beyond_all_tours_shows_that_there_is_none(shown):
    costs = np.where(PRISM == 10, 10, np.inf)
    lines = {"cut": [[0, 3]]}, duals(0, 0, cut0=1), LEAF
    assert (shown(60, *lines, problem=costs), shown(61, *lines, problem=costs)) == (60, math.inf)


def cut(*sets):
    return [{"cut": list(sets)}, duals(5, cut0=50), LEAF]


FORGERIES = [
    (cut([]), "neither empty nor everything"),
    (cut([0, 6]), "neither empty nor everything"),
    (cut([0, 3, 3, 6]), "ascending"),
    (cut([3, 0]), "ascending"),
    (cut([0]), "even count"),
    (cut([0, 7]), "outside 0 to 6"),
    (cut([-1, 6]), "outside 0 to 6"),
    (cut([0, 3.0]), "whole numbers"),
    (cut(), "odd number of dominoes"),
    (cut([0, 3], *TEETH[:4]), "odd number of dominoes"),
    (cut([0, 3], *TEETH[:5]), "odd number of dominoes"),
    (cut([0, 3], [], [3, 4]), "three parts"),
    (cut([0, 3], [0, 1], []), "three parts"),
    (cut([0, 3], [0, 2], [1, 3]), "three parts"),
    (cut([0, 3], *TEETH[:4], [0, 3], [3, 6]), "three parts"),
    ([{"cut": 5}], "must be one set"),
    ([BRANCHING[0], duals(5, cut0=-10), LEAF], "no upper limit"),
    ([*BRANCHING[:4], duals(5, cut0=-10), LEAF], "no upper limit"),
    ([BRANCHING[0], duals(5, cut0=90), LEAF], "do not show"),
    ([*BRANCHING[:2], duals(5, cut0=90), LEAF, *BRANCHING[4:]], "do not show"),
    ([*BRANCHING[:4], LEAF], "do not show"),
    (BRANCHING[:4], "ends before its leaves cover"),
    (BRANCHING[:5], "ends before its leaves cover"),
    ([], "ends before its leaves cover"),
    ([*BRANCHING, LEAF], "after the last leaf"),
    ([{"cut": [[0, 3], *TEETH]}, *BRANCHING[1:]], "only the border of one set"),
    ([BRANCHING[0], {"branch": 1}], '"branch" is missing, not whole or out of range'),
    ([BRANCHING[0], {"branch": -1}], '"branch" is missing, not whole or out of range'),
    ([duals(5, cut0=1), LEAF], '"cuts" has a number outside'),
    ([duals(5, -1), LEAF], '"factor"'),
    ([duals(2**63), LEAF], '"of_nodes" has a number outside'),
    ([duals(5) | {"of_nodes": [500]}, LEAF], "one dual value for each"),
    ([duals(5) | {"of_cuts": [500]}, LEAF], "one dual value for each"),
    ([{"leaf": False}], "neither a cut"),
    ([LEAF], "do not show"),
]


@pytest.mark.parametrize(("lines", "cause"), FORGERIES)
def test_a_forged_step_is_refused(shown, lines, cause):
    with pytest.raises(InputError, match=cause):
        shown(40, *lines)


def test_a_side_holds_only_within_its_own_subproblem(shown):
    """Back at the outer branching, the inner one's limit is gone."""
    lines = [{"cut": [[0, 3]]}, {"cut": [[0, 2]]}, {"branch": 1}, *BRANCHING[1:]]
    assert shown(40, *lines, *BRANCHING[1:]) == 40
    for unfounded, cause in (duals(5, cut0=-10), "no upper limit"), (BRANCHING[4], "do not show"):
        with pytest.raises(InputError, match=cause):
            shown(40, *lines, unfounded, LEAF)


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"format": "other"}, "no certificate of pyipt"),
        ({"version": 2}, "version 2, which needs a later pyipt"),
        ({"cities": 7}, "for a problem of 7 cities, but this one has 6"),
        ({"length": 39}, "for other costs: here its tour has the length 40"),
        ({"length": 41}, "for other costs"),
        ({"length": "40"}, "for other costs"),
        ({"closed": 1}, "true or false"),
        ({"start": 1}, "only a path has ends"),
        ({"closed": False, "start": 6}, "start"),
        ({"closed": False, "start": 3}, "an end of the path"),
        ({"closed": False, "end": 0}, "an end of the path"),
        ({"closed": False, "end": 6}, '"end" is missing, not whole or out of range'),
        ({"tour": [0, 1, 2, 3, 4, 4]}, "every city once"),
        ({"fixed": [(0, 2)]}, "lacks a fixed edge"),
        ({"problem": PRISM + np.tri(6, dtype=int), "fixed": [(1, 0)]}, "lacks a fixed edge"),
        ({"nodes": [0, 1, 2, 3, 4, 4]}, "distinct"),
        ({"nodes": [0, 1, 2, 3, 4]}, "may not be left out"),
        ({"nodes": [0, 1, 2, 3, 4, 6]}, "outside 0 to 5"),
        ({"least": 1}, 'the cost 0 is below "least"'),
        ({"step": 0}, "step"),
        ({"most": -1}, "most"),
        ({"exponent": 10**9}, "exponent"),
    ],
)
def test_a_forged_head_is_refused(shown, fields, cause):
    with pytest.raises(InputError, match=cause):
        shown(30, duals(5), LEAF, **fields)


def test_cities_are_left_out_only_where_no_detour_pays(shown):
    xy, lines = np.arange(12).reshape(6, 2) ** 2 / 3, [duals() | {"of_nodes": [0] * 3}, LEAF]
    plain = {"nodes": [0, 1, 2], "least": 1}
    assert 3 - 1e-9 < shown(0, *lines, problem=Instance.from_coords(xy), **plain) < 3
    assert shown(0, *lines, problem=Instance.from_coords(xy * 3, "manhattan"), **plain) == 3
    for metric, points in ("manhattan", xy), ("euclidean", xy * 3), ("chebyshev", xy * 3 * 2**50):
        margin = 3 - shown(0, *lines, problem=Instance.from_coords(points, metric), **plain)
        assert 2**-50 < margin / np.ptp(points) < 2**-40
    for problem, fields in [
        (Instance.from_coords(xy, "EUC_2D"), {}),
        (Instance.from_coords(xy, fixed_edges=[(4, 5)]), {}),
        (Instance.from_coords(xy), {"closed": False}),
    ]:
        with pytest.raises(InputError, match="may not be left out"):
            shown(0, *lines, problem=problem, **plain, **fields)
    with pytest.raises(InputError, match="three or more"):
        shown(0, *lines, problem=Instance.from_coords(xy), nodes=[0, 1])
