"""The library for FORTRAN 77, built without Python, against the package."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import pyipt
from pyipt._kernels.control import Stream
from pyipt._kernels.paper import TourOperations, with_paper_lists
from pyipt._tours.reduction import Reduction
from pyipt._tours.route import Route


@pytest.fixture(scope="module")
def calls(build):
    return build(Path(__file__).with_name("calls.f"))


def test_only_the_folders_that_it_needs_are_built(library):
    objects = [path.name.split("_") for path in (library / "build").rglob("fortran_*.o")]
    assert {parts[1] for parts in objects} == {"core", "tours", "paper", "legacy"}


@pytest.mark.parametrize("metric", ["EUC_2D", "CEIL_2D", "MAX_2D", "EXPLICIT"])
def test_each_routine(calls, metric):
    random = np.random.default_rng(5)
    if metric == "EXPLICIT":
        half = random.integers(100, 900, (80, 80))
        instance = pyipt.Instance.from_matrix(data := half + half.T)
    else:
        instance = pyipt.Instance.from_coords(data := random.random((80, 2)) * 3000, metric)
    a, b = (pyipt.local_search(instance, random.permutation(80), "a") for _ in range(2))
    a, b = np.roll(a, 5), b[::-1]
    text = "\n".join(map(str, [80, f"'{metric}'", *(a + 1), *(b + 1), *data.ravel()]))
    output = subprocess.run(calls, input=text, text=True, capture_output=True, check=True).stdout
    lines = {name: list(map(int, rest)) for name, *rest in map(str.split, output.splitlines())}

    costs = with_paper_lists(Reduction.of(Route(instance)).costs)
    problem, stream = TourOperations(costs, "c"), Stream(7, 3)
    shuffled = problem.random_state(stream)
    heated = problem.heat(problem.quench(shuffled), 200, 9, stream)
    drawn = stream.below(1000) + 1
    ranked = TourOperations(costs.with_lists(70), "a", pruning=1)
    last, lowest, mean_rank = ranked.sweep(heated, 150, 6, stream, 40)
    expected = {
        "length": a,
        "ipt": pyipt.ipt(instance, a, b),
        "iptls": pyipt.iptls(instance, a, b),
        "random": costs.tour(shuffled),
        "search": pyipt.local_search(instance, costs.tour(shuffled), "c"),
        "heat": costs.tour(heated),
        "last": costs.tour(last),
        "lowest": costs.tour(lowest),
    }
    for name, tour in expected.items():
        assert lines[name] == [0, instance.length(tour), *(tour + 1)], name
    assert lines["heat"][1] > lines["search"][1]

    assert lines["drawn"][:2] == [0, drawn]
    assert lines["rank"][:2] == [0, round(1e6 * mean_rank)]

    refused = {"unseeded": -5, "cold": -3, "class": -3, "size": -2, "repeated": -5, "outside": -3}
    refused |= {"bound": -1, "ranks": -3, "room": -5, "reach": -5, "frost": -3}
    for name, info in refused.items():
        assert lines[name] == [info, *lines["last"][1:]], name
    infos = [lines[name][0] for name in ("empty", "small", "data")]
    assert infos == ([-2, -5, -2] if metric == "EXPLICIT" else [-2, -6, -4])


@pytest.mark.skipif(sys.platform != "linux", reason="limits another process's memory")
def test_a_lack_of_memory_is_an_info_and_changes_nothing(build):
    resource = pytest.importorskip("resource")
    program = build(Path(__file__).with_name("starved.f"))
    # No buffer holds back the first line, and freed memory goes back to the system.
    plain = {"GFORTRAN_UNBUFFERED_PRECONNECTED": "y", "MALLOC_MMAP_THRESHOLD_": "65536"}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(program, env=plain, **pipes) as run:
        assert run.stdout.readline().split() == ["0"]
        pages = int(Path(f"/proc/{run.pid}/statm").read_text().split()[0])
        room = pages * resource.getpagesize() + 2**16
        resource.prlimit(run.pid, resource.RLIMIT_AS, (room, room))
        assert run.communicate("\n", timeout=60)[0].split() == ["1"] * 8 + ["T"]
    assert run.returncode == 0
