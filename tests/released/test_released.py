"""What earlier releases offered and wrote still serves.

The folders `1` and `2` hold those format versions, exactly as commits 5372e9f and fe35f91 wrote
them; never write them anew. Each `names.txt` lists that commit's modules, with the names that they
defined. That of `2` leaves out the modules with a leading underscore.
"""

import json
import pickle
import shutil
import subprocess
import sys
from dataclasses import replace
from importlib import import_module, metadata
from pathlib import Path

import numpy as np
import pytest

import pyipt
from pyipt.validation import curves, runner, select, validate

FIRST, SECOND = FOLDERS = [Path(__file__).with_name(version) for version in "12"]
NAMES = {
    (folder.name, module): names
    for folder in FOLDERS
    for module, *names in map(str.split, (folder / "names.txt").read_text().splitlines())
}
each_version = pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)


def run(program, folder):
    done = subprocess.run([sys.executable, "-c", program], cwd=folder, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()


@pytest.mark.parametrize(("version", "path"), NAMES)
def test_every_name_is_still_at_its_path(version, path):
    module = import_module(path)
    assert [name for name in NAMES[version, path] if not hasattr(module, name)] == []


def test_old_paths_serve_in_every_form_of_import(tmp_path):
    program = """
import pyipt
assert pyipt.route.Route and pyipt.methods.run.Run and pyipt.formats.cells.split
assert pyipt.validation.paper.RUNS == 20
from pyipt import scaling
from pyipt.methods.problem import *
assert Problem.quench and scaling.scale_points
assert pyipt.state_search.StateResult is pyipt.ising.StateResult
assert not hasattr(pyipt, "nothing") and not hasattr(scaling, "nothing")
"""
    run(program, tmp_path)


def test_a_value_set_at_an_old_path_takes_effect(monkeypatch):
    monkeypatch.setattr("pyipt.methods.parallel.MAX_WORKERS", 2)
    with pytest.raises(pyipt.InputError, match="at most 2"):
        pyipt.solve([[0, 0]], workers=3)


def test_the_version_and_the_pictures_cost_no_import(tmp_path):
    assert pyipt.__version__ == metadata.version("pyipt")
    program = """
import sys, pyipt
assert not {"pyipt.plot", "matplotlib", "scipy", "pandas", "networkx"} & set(sys.modules)
assert pyipt.plot.plot_tour
"""
    run(program, tmp_path)


@pytest.fixture(scope="module")
def old():
    return pickle.loads((FIRST / "objects.pickle").read_bytes())


def test_pickled_instances(old):
    points, matrix = old["points"], old["matrix"]
    assert (points.name, points.metric) == ("rectangle", "EUC_2D")
    assert points.fixed_edges.tolist() == [[0, 2]]
    assert (pyipt.solve(points).length, pyipt.solve(matrix).length) == (14, 7)
    assert not matrix.symmetric and matrix.matrix[2, 1] == np.inf and matrix.coords[1, 0] == 1


def test_old_pickles_have_no_labels(old):
    assert [old[key].labels for key in ("points", "matrix", "result")] == [None] * 3
    assert pyipt.solve(old["points"], start=2).labels is None


def test_pickled_results(old):
    for result in (old["result"], old["interrupted"].result):
        assert (result.tour.tolist(), result.length, result.seed) == ([0, 2, 1, 3], 14, 7)
        assert (result.stop_reason, result.closed, result.history[-1][1]) == ("finished", True, 14)
        assert "length=14" in repr(result)
        assert (result.lower_bound, result.gap, result.bounds) == (None, None, ())
    assert old["glass"].energy(old["state"].state) == old["state"].energy == -2.75


def test_pickled_validation(old):
    (finding,) = old["findings"]
    assert (finding.row.instance, finding.sample.mean) == ("pcb442", 50811.5)
    assert old["comparison"].verdict == "agrees" and "multistart" in str(old["comparison"])


@pytest.fixture(scope="module")
def second():
    return pickle.loads((SECOND / "objects.pickle").read_bytes())


def test_pickled_instances_keep_their_labels_and_metrics(second):
    points, matrix, graph, sky = (second[key] for key in ("points", "matrix", "graph", "sky"))
    assert (points.name, points.metric, points.labels) == ("rectangle", "EUC_2D", tuple("ABCD"))
    assert points.fixed_edges.tolist() == [[0, 2]]
    assert not matrix.symmetric and matrix.matrix[2, 1] == np.inf and matrix.coords[1, 0] == 1
    assert pyipt.solve(graph, start=30).labels == [30, 20, 10, 40]
    lengths = [pyipt.solve(each).length for each in (points, matrix, graph, sky)]
    assert lengths == pytest.approx([14, 7, 18, 270])


def test_pickled_results_keep_their_labels_and_bounds(second):
    for result in (second["result"], second["interrupted"].result):
        assert (result.tour.tolist(), result.labels) == ([0, 2, 1, 3], list("ACBD"))
        assert (result.length, result.seed, result.stop_reason) == (14, 7, "gap")
        assert (result.lower_bound, result.gap, result.bounds[-1][1]) == (14, 0, 14)
    path, cycled = second["path"], second["cycled"]
    assert (path.closed, path.labels, second["points"].length(path)) == (False, list("BDAC"), 10)
    assert (cycled.history[-1][1], cycled.gap, cycled.archive, cycled.trace) == (14, None, (), None)
    assert [result.length for result in second["many"]] == [14, 7, 18]
    assert isinstance(second["error"], pyipt.InfeasibleError) and "dead end" in str(second["error"])


def test_a_pickled_result_starts_a_larger_problem(second):
    places = {"E": (1, -1), "D": (0, 4), "C": (3, 0), "B": (3, 4), "A": (0, 0)}
    assert pyipt.solve(places, initial=second["result"], start="A").labels == list("AECBD")


def test_a_pickled_spin_glass_can_be_solved(second):
    glass, state = second["glass"], second["state"]
    assert glass.energy(state.state) == state.energy == pyipt.ising.solve(glass).energy == -2.75
    assert (state.archive, state.trace) == ((), None)


def test_a_pickled_comparison_keeps_its_bound(second):
    (finding,), comparison = second["findings"], second["comparison"]
    assert (finding.row.instance, finding.sample.mean) == ("pcb442", 50786.5)
    assert [(run.length, run.excess) for run in comparison.runs] == [(14, 0), (16, 2 / 14)]
    assert (comparison.verdict, comparison.lower_bound) == ("agrees", 14)
    assert "multistart(searches=2)" in str(comparison)


@each_version
@pytest.mark.parametrize("name", ["result.tour", "result.json"])
def test_tours_and_json_results(folder, name):
    assert pyipt.read_tour(folder / name).tolist() == [0, 2, 1, 3]


@pytest.mark.parametrize("name", ["from_zero.tour", "merged.json"])
def test_tours_from_other_writers(name):
    assert pyipt.read_tour(SECOND / name).tolist() == [0, 2, 1, 3]


@each_version
@pytest.mark.parametrize("name", ["result.tour", "result.json", "route.csv"])
def test_the_command_takes_its_old_output(command, folder, name):
    status, out, _ = command(f"merge {folder / 'cities.csv'} {folder / name}")
    assert status == 0 and "A -> C -> B -> D" in out


@pytest.mark.parametrize("name", ["path.tour", "path.json", "path.csv"])
def test_the_command_starts_from_an_old_path(command, name):
    ends = "--open --start B --end D"  # a path that is misread does not have them
    status, out, err = command(f"solve {SECOND / 'cities.csv'} {ends} --initial {SECOND / name}")
    assert (status, err) == (0, "") and "B -> C -> A -> D" in out


def test_written_routes_open_as_problems():
    assert pyipt.read(SECOND / "route.tsv").labels == tuple("ACBD")
    stated = json.loads((SECOND / "random.json").read_text())["length"]
    assert pyipt.read(SECOND / "random.csv").length(range(6)) == pytest.approx(stated, rel=1e-14)


@pytest.mark.parametrize("last_line_ended", [True, False])
def test_a_record_of_runs(tsplib, tmp_path, monkeypatch, last_line_ended):
    path = Path(shutil.copy(FIRST / "runs.csv", tmp_path))
    whole = path.read_bytes()
    path.write_bytes(whole if last_line_ended else whole.rstrip())
    monkeypatch.setattr(runner, "perform", lambda job: pytest.fail("a run was made again"))
    with pytest.warns(UserWarning, match="runs of pyipt 0.1.0"):
        (finding,) = validate(select(["I"], ["pcb442"], [50], [1]), 2, output=path, data=tsplib)
    assert (finding.sample.low, finding.sample.high) == (50785, 50838)
    assert path.read_bytes() == whole


@pytest.fixture
def records(tmp_path, monkeypatch):
    """A copy of the second folder, to which no run may be added."""
    monkeypatch.setattr(runner, "perform", lambda job: pytest.fail("a run was made again"))
    monkeypatch.setattr("pyipt.validation.records.__version__", "0.3.0")
    yield (copy := shutil.copytree(SECOND, tmp_path / "2"))
    assert all((copy / path.name).read_bytes() == path.read_bytes() for path in SECOND.iterdir())


def test_records_of_both_tables(tsplib, records):
    rows = select(["I"], ["pcb442"], [50], [1])
    (finding,) = validate(rows, 2, output=records / "runs.csv", data=tsplib)
    assert (finding.sample.low, finding.sample.high) == (50778, 50795)
    rows = select(["II"], ["pcb442"], [], [3])
    (finding,) = validate(rows, 1, output=records / "cycling.csv", data=tsplib)
    assert (finding.sample.low, finding.effort) == (50778, pytest.approx(1.337601 / 0.277692))


def test_a_record_of_the_figures(tsplib, records, monkeypatch):
    plan = replace(curves.PLANS["annealing"], values=(1, 5))  # all that the record holds
    monkeypatch.setattr(curves, "PLANS", {"annealing": plan})
    monkeypatch.setattr(curves, "POOLED", ())
    points = curves.measure(2, output=records / "figures.csv", data=tsplib)["annealing"]
    assert [point.excesses.tolist() for point in points] == [[1608, 1567], [775, 762]]
