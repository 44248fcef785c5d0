"""The programs of `validation/` repeat the paper's methods, seed for seed and step by step."""

import functools
import subprocess
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

import pyipt
from pyipt._kernels.paper import TourOperations
from pyipt.methods.archive import Archive
from pyipt.validation import compare

FOLDER = Path(__file__).resolve().parents[2] / "validation"
SETTINGS = {  # the order on the first line, and what stands there for pyipt's default
    "multistart": {"searches": 50, "archive_size": 1, "moves": "d", "ipt": True},
    "thermal_cycling": {"archive_size": 3, "moves": "d", "ipt": True}
    | dict.fromkeys(["temperature", "cooling", "initial_searches", "modifications"], 0)
    | dict.fromkeys(["cycles", "returns"], 0),
    "anneal": {"sweeps": 100, "runs": 1, "pruning": 2.5, "temperature": 0}
    | {"cooling": 0.9, "patience": 10},
}
KINDS = [("EUC_2D", 10_000), ("ATT", 999), ("MAN_2D", 12)]  # the last is full of ties


@pytest.fixture(scope="module")
def call(build):
    program = functools.cache(lambda method: build(FOLDER / f"{method}.f"))
    return lambda method, text: subprocess.run(
        program(method), input=text, text=True, capture_output=True
    )


@pytest.fixture
def cities(file):
    def cities(size, metric="EUC_2D", extent=10_000, seed=0):
        points = np.random.default_rng(seed).integers(0, extent, (size, 2))
        lines = [f"{city} {x} {y}" for city, (x, y) in enumerate(points, start=1)]
        head = f"TYPE: TSP\nDIMENSION: {size}\nEDGE_WEIGHT_TYPE : {metric}\nNODE_COORD_SECTION"
        return file("\n".join([head, *lines, "EOF\n"]), "x.tsp")

    return cities


def check_same_tour(call, method, path, seed, **options):
    """The first line ends with the last option given, so the program's own defaults are tested."""
    last = max((list(SETTINGS[method]).index(name) + 1 for name in options), default=0)
    values = ["0" if v is None else repr(v) for v in (SETTINGS[method] | options).values()]
    ended = call(method, f"{seed} {' '.join(values[:last])}\n{path.read_text()}")
    assert ended.returncode == 0, ended.stdout + ended.stderr
    _, _, length, *tour = ended.stdout.split()
    result = getattr(pyipt, method)(pyipt.read(path), seed=seed, **options)
    assert [int(city) - 1 for city in tour] == result.tour.tolist()
    assert float(length) == result.length
    return ended


def steps(ended):
    """The columns of what the program printed at each temperature."""
    names, *rows = map(str.split, ended.stderr.splitlines())
    return dict(zip(names, np.array(rows, dtype=float).T.tolist(), strict=True))


def spy(monkeypatch, owner, name, note):
    """Call `note` with the outcome and the arguments of each call of a method."""
    method = getattr(owner, name)

    def spying(*arguments):
        outcome = method(*arguments)
        note(outcome, *arguments)
        return outcome

    monkeypatch.setattr(owner, name, spying)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "options",
    [
        {"searches": 8},
        {"searches": 12, "archive_size": 4, "moves": "a"},
        {"searches": 6, "archive_size": 3, "moves": "c"},
        {"searches": 12, "archive_size": 3, "moves": "a", "ipt": False},
    ],
)
def test_multistart(call, cities, kind, options):
    seed = options["searches"]
    check_same_tour(call, "multistart", cities(150, *kind, seed), 2**31 - seed, **options)


@pytest.mark.parametrize(("name", "searches"), [("att532", 10), ("pr2392", 2)])
def test_on_the_papers_instances(call, tsplib, file, name, searches):
    path = tsplib / f"{name}.tsp"
    ended = check_same_tour(call, "multistart", path, 1, searches=searches)
    (run,) = compare(path, file(ended.stdout), repeats=2, searches=1).runs
    assert (run.fault, run.stable, run.stated) == ("", "abcd", run.length)


@pytest.mark.parametrize(("seed", "kind"), list(enumerate(KINDS)))
@pytest.mark.parametrize(
    ("size", "options"),
    [
        (30, {}),
        (90, {"archive_size": 1, "moves": "a"}),
        (60, {"archive_size": 1, "moves": "b", "ipt": False}),
        (50, {"archive_size": 5, "moves": "a", "ipt": False, "initial_searches": 8}),
        (120, {"archive_size": 5, "moves": "a", "initial_searches": 2}),
        (
            120,
            {"moves": "a", "temperature": 70.5, "cooling": 0.6, "initial_searches": 1}
            | {"modifications": 7, "cycles": 3, "returns": 4},
        ),
    ],
)
def test_thermal_cycling(call, cities, monkeypatch, seed, kind, size, options):
    temperatures, transcriptions, replacements, archives = [], [], [], []
    spy(monkeypatch, TourOperations, "heat", lambda *facts: temperatures.append(facts[3]))
    spy(monkeypatch, TourOperations, "transcribe", lambda *facts: transcriptions.append(1))
    spy(
        monkeypatch,
        Archive,
        "replace",
        lambda better, archive, *_: (replacements.append(better), archives.append(archive)),
    )
    path = cities(size, *kind, seed)
    printed = steps(check_same_tour(call, "thermal_cycling", path, seed, **options))
    cycles = Counter(temperatures)
    assert printed["TEMPERATURE"] == pytest.approx([0, *cycles], rel=1e-9)
    assert printed["QUENCHES"][1:] == list(cycles.values())
    assert sum(printed["IPTLS"]) == len(transcriptions)
    assert sum(printed["IMPROVED"]) == sum(replacements) * options.get("ipt", True)
    lengths = [state.energy for state in archives[-1].states]
    assert printed["BEST"][-1] == min(lengths)
    assert printed["MEAN"][-1] == pytest.approx(np.mean(lengths), abs=0.005)


@pytest.mark.parametrize(("seed", "kind"), list(enumerate(KINDS)))
@pytest.mark.parametrize(
    ("size", "options"),
    [
        (40, {}),
        (150, {"sweeps": 5, "runs": 3}),
        (90, {"sweeps": 10, "runs": 2, "pruning": None}),
        (90, {"sweeps": 1, "pruning": 1.3, "temperature": 40.0, "cooling": 0.5, "patience": 6}),
    ],
)
def test_annealing(call, cities, monkeypatch, seed, kind, size, options):
    series = []

    def note(outcome, _problem, _state, temperature, sweeps, _stream, memory):
        last, lowest, mean_rank = outcome
        is_same_run = memory is not None
        best = min(lowest.energy, series[-1]["BEST"]) if is_same_run else lowest.energy
        if is_same_run and series[-1]["TEMPERATURE"] == temperature:
            sweeps += series.pop()["SWEEPS"]
        row = {"TEMPERATURE": temperature, "BEST": best, "LAST": last.energy, "SWEEPS": sweeps}
        series.append(row | {"memory": mean_rank})

    spy(monkeypatch, TourOperations, "sweep", note)
    printed = steps(check_same_tour(call, "anneal", cities(size, *kind, seed), seed, **options))
    for name in ("TEMPERATURE", "BEST", "LAST", "SWEEPS"):
        assert printed[name] == pytest.approx([row[name] for row in series], rel=1e-9), name
    for rank, row in zip(printed["MEAN_RANK"], series, strict=True):
        assert rank in (0, pytest.approx(row["memory"], abs=1e-4))
    assert any(printed["MEAN_RANK"]) == (options.get("pruning", 2.5) is not None)


@pytest.mark.parametrize("method", SETTINGS)
@pytest.mark.parametrize(("size", "extent"), [(3, 100), (4, 100), (9, 1)])
def test_problems_in_which_a_quench_gains_little_or_nothing(call, cities, method, size, extent):
    check_same_tour(call, method, cities(size, extent=extent), 1)


@pytest.mark.parametrize(
    ("method", "line", "message"),
    [
        ("multistart", "1 5 6", "NA MUST BE"),
        ("multistart", "1 5 1 'dd'", "UNKNOWN MOVE CLASS"),
        ("thermal_cycling", "", "FIRST LINE"),
        ("thermal_cycling", "NAME: x", "FIRST LINE"),
        ("thermal_cycling", "1 31", "NA MUST BE"),
        ("thermal_cycling", "1 3 'd' T 0 1.0", "COOLING"),
        ("thermal_cycling", "1 3 'd' T 0 0 -1", "NEGATIVE"),
        ("anneal", "1 0", "AT LEAST 1"),
        ("anneal", "1 10 1 2.5 0 1.5", "COOLING"),
        ("anneal", "1 10 1 NaN", "NOT FINITE"),
    ],
)
def test_bad_settings_are_refused(call, cities, method, line, message):
    ended = call(method, f"{line}\n{cities(9).read_text()}")
    assert ended.returncode == 2
    assert message in ended.stdout


def test_the_program_refuses_what_it_cannot_read(call):
    ended = call("multistart", "1 5 1 'd'\nDIMENSION: 5\nNODE_COORD_SECTION\n1 0 0\n")
    assert ended.returncode == 2
    assert "INPUT ENDS" in ended.stdout
