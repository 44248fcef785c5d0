"""The certificates that `solve` writes, however it ends and whatever the problem."""

import _thread
import errno
import gzip
import json
import math

import networkx as nx
import numpy as np
import pytest
from proof_oracles import (
    KINDS,
    check_certificate,
    precision,
    prove_alone,
    random_route,
    solve_verified,
)

import pyipt
from pyipt import InputError, Instance
from pyipt._bounds import Proof, _one_tree_bound
from pyipt._bounds.goal import Goal
from pyipt._bounds.separation import Separator
from pyipt._bounds.tree import Tree
from pyipt._tours.route import Route

POINTS = np.random.default_rng(0).random((60, 2))


def of_route(route, **options):
    return solve_verified(route.original, route.closed, route.start, route.end, **options)


def has_tour(route):
    matrix = route.original.matrix
    return matrix is None or np.isfinite(matrix).all()


@pytest.mark.filterwarnings("ignore:the search was stopped before")
@pytest.mark.parametrize("kind", KINDS)
def test_tiny_problems_and_no_time_at_all(kind):
    rng = np.random.default_rng(KINDS.index(kind))
    for size, limit in [(1, None), (2, None), (2, None), (3, None), (8, 0), (8, 0)]:
        if has_tour(route := random_route(kind, size, rng)):
            result = of_route(route, time_limit=limit)
            assert limit == 0 or result.length - result.lower_bound <= precision(
                route, result.length
            )


@pytest.mark.parametrize("kind", KINDS)
def test_the_bound_of_a_one_tree(kind, monkeypatch):
    monkeypatch.setattr(Proof, "branch_and_cut", lambda proof, _: proof._stage(_one_tree_bound))
    rng = np.random.default_rng(KINDS.index(kind))
    for size in (4, 30, 30):
        assert prove_alone(random_route(kind, size, rng)).bounds


def test_a_proof_that_is_cut_short_anywhere(monkeypatch):
    monkeypatch.setattr(Separator, "violated", lambda self, support: [])
    xy = np.random.default_rng(1).random((90, 2)) * 1e4
    route, report, bounds = Route(Instance.from_coords(xy, "EUC_2D")), Goal.report, set()
    best = pyipt.solve(route.instance, seed=0)

    def halting(goal, *arguments):
        if countdown.pop() == 0:
            goal._run.halt.set()
        report(goal, *arguments)

    monkeypatch.setattr(Goal, "report", halting)
    for reports in range(1, 80, 6):
        countdown = list(range(reports))
        bounds.add(prove_alone(route, best.tour).lower_bound)
    assert len(bounds) > 8 and max(bounds) <= best.length


def test_ctrl_c_writes_the_bound_so_far(monkeypatch, tmp_path):
    def interrupting(tree):
        _thread.interrupt_main()
        while True:
            tree._relaxation.lp.halt.check()

    monkeypatch.setattr(Separator, "violated", lambda self, support: [])
    monkeypatch.setattr(Tree, "_part", interrupting)
    with pytest.raises(pyipt.Interrupted) as caught:
        pyipt.solve(POINTS, gap=0, certificate=tmp_path / "proof")
    assert 0 < caught.value.result.gap < 0.02
    check_certificate(Route(Instance.from_coords(POINTS)), tmp_path / "proof", caught.value.result)


@pytest.mark.parametrize("metric", ["euclidean", "manhattan", "haversine", "angular", "EUC_2D"])
@pytest.mark.parametrize("ends", [(True,), (False, 20, 41)], ids=str)
def test_coincident_cities(metric, ends):
    xy = np.tile(np.rint(POINTS[:20] * 80), (2 + (metric != "EUC_2D"), 1))[:45]
    route = Route(
        Instance.from_coords(xy, metric, fixed_edges=[(5, 26)]),
        *[min(e, len(xy) - 1) for e in ends],
    )
    assert of_route(route, seed=0).gap == 0


def test_a_large_globe_in_whole_metres(monkeypatch):
    monkeypatch.setattr("pyipt._tours.stand_in._TABLE_CITIES", 0)
    monkeypatch.setattr("pyipt._bounds.model._GEO_TABLE_CITIES", 0)
    for metric in ("GEO", "GEOM"):
        assert (
            solve_verified(Instance.from_coords(np.rint(POINTS * 60), metric), gap=1e-4).gap <= 1e-4
        )


def test_costs_that_differ_by_noise():
    costs = np.linalg.norm(POINTS[:20, None] - POINTS[:20], axis=2)
    costs *= 1 + 1e-10 * np.random.default_rng(0).random(costs.shape)
    instance = Instance.from_matrix(costs, fixed_edges=[(0, 1), (3, 2)])
    assert instance.symmetric and solve_verified(instance).gap < 1e-9


NO_TOUR = {
    "Petersen": (nx.petersen_graph(), {}),
    "Tutte": (nx.tutte_graph(), {}),
    "disconnected": (nx.Graph(["ab", "bc", "ca", "xy", "yz", "zx"]), {}),
    "dead end": (nx.path_graph(30), {"closed": False, "start": 1}),
    "one way": (nx.DiGraph(["ab", "ba", "xy", "yx", "ax", "by"]), {}),
    "two cities": (nx.DiGraph(["ab"]), {}),
    "no edges": (nx.empty_graph(5), {}),
    "no edges for a path": (nx.empty_graph(5), {"closed": False}),
    "fixed and absent": (Instance.from_edges(nx.wheel_graph(9), fixed_edges=[(1, 4)]), {}),
}


@pytest.mark.parametrize("name", NO_TOUR)
def test_that_there_is_no_tour(name, tmp_path):
    (problem, route), path = NO_TOUR[name], tmp_path / "proof.gz"
    with pytest.raises(pyipt.InfeasibleError, match="it is proved"):
        pyipt.solve(problem, gap=0, certificate=path, **route)
    assert pyipt.verify(problem, path, **route) == math.inf


def test_a_certificate_changes_neither_tour_nor_proof():
    plain, certified = pyipt.solve(POINTS, gap=0, seed=1), solve_verified(POINTS, seed=1)
    assert plain.tour.tolist() == certified.tour.tolist()
    assert [bound for _, bound in plain.bounds] == [bound for _, bound in certified.bounds]


def test_only_a_certificate_keeps_the_evidence(monkeypatch):
    trees, search = [], Tree.search
    monkeypatch.setattr(Tree, "search", lambda tree: trees.append(tree) or search(tree))
    pyipt.solve(POINTS, gap=0, seed=1)
    assert [tree._root for tree in trees] == [None]


@pytest.mark.parametrize(("name", "opener"), [("proof.gz", gzip.open), ("proof.jsonl", open)])
def test_the_file_is_lines_of_json(tmp_path, name, opener):
    result = pyipt.solve(POINTS, closed=False, start=4, gap=0, certificate=tmp_path / name)
    with opener(tmp_path / name, "rt") as file:
        head, *lines = map(json.loads, file)
    assert (head["format"], head["version"], lines[-1]) == ("pyipt certificate", 1, {"leaf": True})
    assert (head["closed"], head["start"], head["end"]) == (False, 4, None)
    assert (head["tour"], head["length"]) == (result.tour.tolist(), result.length)


def test_what_cannot_be_written_is_refused_before_the_search(tmp_path, file, monkeypatch):
    monkeypatch.setattr("pyipt._bounds.solve_and_prove", lambda *_: pytest.fail("the search began"))
    with pytest.raises(InputError, match="needs a gap"):
        pyipt.solve(POINTS, certificate=tmp_path / "proof")
    with pytest.raises(InputError, match="name of a file, not True"):
        pyipt.solve(POINTS, gap=0, certificate=True)
    with pytest.raises(FileNotFoundError):
        pyipt.solve(POINTS, gap=0, certificate=tmp_path / "nowhere" / "proof")
    with pytest.raises(InputError, match="would overwrite the problem"):
        pyipt.solve(path := file("0 0\n1 1\n2 0\n3 5\n"), gap=0, certificate=str(path))


def test_a_full_disk_costs_neither_the_tour_nor_the_old_file(file, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = file("the old proof")
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(OSError, match="No space") as caught:
        pyipt.solve(POINTS, gap=0, certificate=path)
    assert caught.value.result.gap == 0
    assert [(each, each.read_text()) for each in path.parent.iterdir()] == [(path, "the old proof")]
