"""`verify` on real certificates that have been altered, damaged, or brought to another problem."""

import ast
import copy
import gzip
import json
import subprocess
import sys
from contextlib import suppress
from functools import cache
from itertools import combinations
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from proof_oracles import exact_optimum, fractional

import pyipt
from pyipt import InputError, Instance, _checker
from pyipt._bounds.separation import Separator
from pyipt._checker import cuts
from pyipt._checker.reading import Line
from pyipt._tours.route import Route

POINTS = np.random.default_rng(0).random((40, 2))


@cache
def genuine(name):
    """A small problem and the lines of its certificate."""
    costs, route = fractional(1, 9).instance.matrix, {}
    if name == "one-way path":
        costs, route = costs[:7, :7] + np.tri(7) / 3, {"closed": False, "start": 2}
    instance = Instance.from_matrix(costs, fixed_edges=[(0, 1)] * (name == "one-way path"))
    if name == "twins":
        instance = Instance.from_coords(POINTS[[0, 1, 2, 3, 4, 5, 4, 5]])
    violated = (lambda *_: []) if name == "branching" else Separator.violated
    with TemporaryDirectory() as folder, patch.object(Separator, "violated", violated):
        pyipt.solve(instance, gap=0, seed=0, certificate=Path(folder, "proof"), **route)
        return instance, list(map(json.loads, Path(folder, "proof").read_text().splitlines()))


@cache
def optimum(instance, closed, start, end):
    return exact_optimum(Route(instance, closed, start, end))


def check_refused_or_true(instance, lines):
    with TemporaryDirectory() as folder, suppress(InputError):
        Path(folder, "proof").write_text("\n".join(map(json.dumps, lines)))
        found = _checker.check(instance, Path(folder, "proof"))
        assert found.bound <= optimum(instance, found.closed, found.start, found.end)
        return found.bound


NAMES = ["combs", "branching", "one-way path", "twins"]
HEAD = "format version cities closed start end tour length nodes exponent least step most bound"
FIELDS = [*HEAD.split(), "cut", "factor", "of_nodes", "cuts", "of_cuts", "branch", "leaf"]
JUNK = st.sampled_from([None, True, False, "1", 0.5, float("nan"), [], [[]], {}, 2**63, -(10**400)])


def altered(value, data):
    """`value` with one number or one item changed somewhere inside it."""
    if isinstance(value, list) and value and data.draw(st.integers(0, 9)):
        k = data.draw(st.integers(0, len(value) - 1))
        middle = data.draw(st.sampled_from([[], [value[k]] * 2, None, None, None]))
        return (
            value[:k] + ([altered(value[k], data)] if middle is None else middle) + value[k + 1 :]
        )
    if type(value) is int:
        near = st.sampled_from([value + 1, value - 1, -value, 2 * value, value // 2, 0])
        return data.draw(st.one_of(near, near, st.integers(-(2**62), 2**62), JUNK))
    return data.draw(st.one_of(st.integers(0, 9), JUNK))


def test_the_genuine_certificates_hold_and_have_every_field():
    for instance, lines in map(genuine, NAMES):
        assert check_refused_or_true(instance, lines) == pytest.approx(lines[0]["length"], 1e-9)
    lines = [line for name in NAMES for line in genuine(name)[1]]
    assert {field for line in lines for field in line} == set(FIELDS)
    assert any(len(line.get("cut", ())) > 1 for line in lines)


@pytest.mark.parametrize("field", FIELDS)
@settings(max_examples=40)
@given(data=st.data())
def test_an_altered_field_never_shows_a_false_bound(field, data):
    """Half of the time the claim is also raised past the optimum, so that it must be refused."""
    places = [(n, k) for n in NAMES for k, line in enumerate(genuine(n)[1]) if field in line]
    name, place = data.draw(st.sampled_from(places))
    instance, lines = genuine(name)
    lines = copy.deepcopy(lines)
    if data.draw(st.booleans()):
        lines[0]["bound"] += 1 + lines[0]["bound"] // 10**8
    lines[place][field] = altered(lines[place][field], data)
    check_refused_or_true(instance, lines)


@pytest.mark.parametrize("name", NAMES)
def test_a_line_that_is_dropped_or_moved_never_shows_a_false_bound(name):
    instance, (head, *lines) = genuine(name)
    head = head | {"bound": head["bound"] + 1 + head["bound"] // 10**8}
    for k in range(len(lines)):
        rest = lines[:k] + lines[k + 1 :]
        for changed in rest, [lines[k], *rest], [*rest, lines[k]], lines[:k]:
            assert check_refused_or_true(instance, [head, *changed]) is None


@pytest.mark.parametrize("name", ["combs", "branching"])
def test_any_one_edge_that_becomes_cheaper_is_noticed(name):
    instance, lines = genuine(name)
    outcomes = set()
    for a, b in combinations(range(9), 2):
        costs = instance.matrix.copy()
        costs[a, b] = costs[b, a] = max(costs[a, b] - 350, lines[0]["least"])
        other = Instance.from_matrix(costs, directed=True)
        head = lines[0] | {"length": other.length(lines[0]["tour"])}
        outcomes.add(check_refused_or_true(other, [head, *lines[1:]]))
    assert outcomes == {None, lines[0]["length"]}


def test_charges_and_their_estimates_follow_the_definition(monkeypatch):
    monkeypatch.setattr(cuts, "_EDGES_AT_ONCE", 70)
    rng, size = np.random.default_rng(0), 20
    ends, found, counts = np.array(list(combinations(range(size), 2))), [], []
    for dominoes in (0, 0, 1, 3, 5):
        handle, parts = (
            rng.permutation(size) < 7,
            [rng.permutation(size) % 3 for _ in range(dominoes)],
        )
        sets = [handle, *(part == side for part in parts for side in (0, 1))]
        marks = [np.flatnonzero(np.diff(inside, prepend=0, append=0)).tolist() for inside in sets]
        found.append(cuts.read_cut(Line(1, json.dumps({"cut": marks})), size))
        odd = np.not_equal(*handle[ends.T]) + sum(p[ends].sum(axis=1) == 1 for p in parts)
        counts.append(odd % 2 + sum(np.not_equal(*part[ends.T]) for part in parts))
    duals = np.array([-3, 5, 7, 11, 13])
    assert cuts.charges(size, ends, found, duals).tolist() == (duals @ counts).tolist()
    for count, excess in (2, 0), (5, 1):
        estimates = np.array(list(cuts.crossings(size, found[:count], duals[:count])))[*ends.T]
        surplus = estimates - duals[:count] @ counts[:count]
        assert surplus.min() >= 0 and surplus.any() == excess


@pytest.fixture(scope="module")
def proof(tmp_path_factory):
    path = tmp_path_factory.mktemp("proof") / "proof.gz"
    pyipt.solve(POINTS, gap=0, seed=0, certificate=path)
    return path


def test_another_problem_is_named(proof):
    with pytest.raises(
        InputError, match=r"proof\.gz is refused: .* of 40 cities, but this one has 39"
    ):
        pyipt.verify(POINTS[1:], proof)
    with pytest.raises(InputError, match="for other costs"):
        pyipt.verify(POINTS * 0.999999, proof)


@pytest.mark.filterwarnings("error")
def test_another_route_is_named(proof, tmp_path):
    assert pyipt.verify(POINTS, proof, start=3) == pyipt.verify(POINTS, proof, closed=True)
    with pytest.raises(InputError, match="it is for a closed tour"):
        pyipt.verify(POINTS, proof, closed=False)
    places, path = dict(zip("abcdef", POINTS.tolist(), strict=False)), tmp_path / "path"
    length = pyipt.solve(places, closed=False, start="c", gap=0, certificate=path).length
    assert pyipt.verify(places, path, start="c") == pytest.approx(length, 1e-9)
    words = "an open path from city 'c' to any city"
    with pytest.warns(pyipt.InputWarning, match=words):
        pyipt.verify(places, path)
    for route in {"closed": True}, {"closed": False}, {"start": "a"}, {"start": "c", "end": "a"}:
        with pytest.raises(InputError, match=words):
            pyipt.verify(places, path, **route)


def test_malformed_and_huge_files(proof, file):
    packed, text = proof.read_bytes(), gzip.decompress(proof.read_bytes())
    head = text.partition(b"\n")[0] + b"\n"
    for content, cause in [
        (b"", "no certificate of pyipt"),
        (b"NAME: a tour\n", "line 1: this is no JSON object"),
        (b"\x80\x04\x95 a pickle", "no JSON object"),
        (b"[" * 100_000, "no JSON object"),
        (b'{"bound": ' + b"9" * 10_000 + b"}", "no JSON object"),
        (text[: len(head) + 5], "line 2: this is no JSON object"),
        (packed[:-3], "damaged or cut short"),
        (packed[:-8] + bytes(8), "damaged or cut short"),
        (packed[:10] + b"\xff" * 50, "damaged or cut short"),
        (head + bytes(2_000_000), "line 2 is too long for 40 cities"),
        (gzip.compress(head + (b" " * 1000 + b"\n") * 20_000), "unpacks to far more"),
    ]:
        with pytest.raises(InputError, match=cause):
            pyipt.verify(POINTS, file(content))
    assert pyipt.verify(POINTS, file(text.replace(b"\n", b"\r\n\r\n"))) == pyipt.verify(
        POINTS, proof
    )


def test_a_length_may_differ_in_its_last_bits_only_for_computed_distances(proof, file):
    head, *lines = gzip.decompress(proof.read_bytes()).decode().splitlines()
    head = json.loads(head)
    head["length"] *= 1 + 1e-14
    assert pyipt.verify(POINTS, file("\n".join([json.dumps(head), *lines]))) > 4


def test_even_a_tiny_problems_file_must_be_whole(tmp_path):
    pyipt.solve(
        Instance.from_coords(POINTS[:2]), gap=0, certificate=(path := tmp_path / "proof.gz")
    )
    path.write_bytes(path.read_bytes()[:-3])
    with pytest.raises(InputError, match="damaged"):
        pyipt.verify(Instance.from_coords(POINTS[:2]), path)


def test_too_many_edges_are_refused_before_they_fill_the_memory(proof, monkeypatch):
    monkeypatch.setattr("pyipt._checker.refutation._LISTED_EDGES", 5)
    monkeypatch.setattr("pyipt._checker.refutation._EDGES_PER_NODE", 0)
    with pytest.raises(InputError, match="too many edges"):
        pyipt.verify(POINTS, proof)


def test_the_checker_stands_alone():
    sources = [path.read_text() for path in Path(_checker.__file__).parent.glob("*.py")]
    nodes = [node for source in sources for node in ast.walk(ast.parse(source))]
    names = {a.name for node in nodes if isinstance(node, ast.Import) for a in node.names}
    for node in nodes:
        if isinstance(node, ast.ImportFrom):
            names |= {
                f"pyipt.{a.name}" if node.module == "pyipt" else node.module for a in node.names
            }
    foreign = {n for n in names if n.partition(".")[0] not in {*sys.stdlib_module_names, "numpy"}}
    own = {name for name in foreign if name.startswith("pyipt._checker.")}
    assert foreign - own == {"pyipt.errors", "pyipt.instance", "pyipt.metrics"}


def test_a_check_needs_neither_highs_nor_a_kernel(proof, tmp_path):
    program = f"""
import sys, numpy, pyipt
sys.modules["highspy"] = None
for module in list(sys.modules.values()):
    if getattr(module, "__name__", "").startswith("pyipt._kernels"):
        for name in [name for name in vars(module) if name.endswith("_api")]:
            delattr(module, name)
assert pyipt.verify(numpy.random.default_rng(0).random((40, 2)), {str(proof)!r}) > 4
"""
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True)
