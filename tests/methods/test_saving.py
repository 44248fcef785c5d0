"""However a method is stopped, the same call again ends as an unbroken run does."""

import errno
import os
import signal
import subprocess
import sys
import time
from itertools import count

import numpy as np
import pytest

import pyipt
from pyipt import paper
from pyipt._kernels.control import State
from pyipt._kernels.paper import TourOperations
from pyipt._run.checkpoint import Checkpoint, stored_course
from pyipt._run.checkpoint_file import read_tree
from pyipt.methods._saving import SavingRecord

RNG = np.random.default_rng(0)
POINTS = pyipt.Instance.from_coords(RNG.random((70, 2)))
DIRECTED = pyipt.Instance.from_matrix(RNG.integers(1, 30, (24, 24)))
GRID = pyipt.Instance.from_coords(np.indices((5, 7)).reshape(2, -1).T, fixed_edges=[(3, 20)])
TWO = [RNG.permutation(70) for _ in range(2)]
BRIEF = {"moves": "a", "initial_searches": 1, "returns": 2, "cooling": 0.6}
QUICK = {"sweeps": 2, "patience": 2, "cooling": 0.6}
CASES = [
    (pyipt.multistart, POINTS, {"searches": 8, "archive_size": 4, "moves": "a"}),
    (pyipt.multistart, POINTS, {"searches": 6, "archive_size": 3, "moves": "a", "initial": TWO}),
    (pyipt.multistart, GRID, {"searches": 8, "archive_size": 2, "ipt": False, "workers": 2}),
    (pyipt.multistart, DIRECTED, {"searches": 6, "closed": False, "start": 3, "moves": "b"}),
    (pyipt.thermal_cycling, POINTS, BRIEF),
    (pyipt.thermal_cycling, POINTS, {**BRIEF, "archive_size": 2, "ipt": False, "cycles": 2}),
    (pyipt.thermal_cycling, POINTS, {"moves": "a", "archive_size": 1, "initial": TWO}),
    (pyipt.thermal_cycling, DIRECTED, {**BRIEF, "archive_size": 2, "closed": False}),
    (pyipt.anneal, POINTS, {**QUICK, "runs": 2, "closed": False, "end": 5}),
    (pyipt.anneal, POINTS, {**QUICK, "initial": TWO, "temperature": 0.01, "pruning": None}),
    (pyipt.anneal, DIRECTED, QUICK),
    (pyipt.anneal, GRID, {**QUICK, "runs": 3, "patience": 1, "temperature": 0.5}),
]
cases = pytest.mark.parametrize(("method", "instance", "options"), CASES)
each_method = pytest.mark.parametrize(("method", "instance", "options"), CASES[::4])


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)
    return tmp_path / "run.npz"


def outcome(result):
    trace = {name: column.tolist() for name, column in result.trace.items() if name != "seconds"}
    return result.tour.tolist(), [tour.tolist() for tour in result.archive], trace


class Died(Exception):
    pass


@cases
def test_a_run_that_dies_after_every_step(method, instance, options, path, monkeypatch):
    whole = method(instance, seed=1, **options)
    hold, last = Checkpoint.hold, [None]

    def hold_and_die(checkpoint, make):
        hold(checkpoint, make)
        state = repr({**make(), "seconds": 0})
        if state != last[0]:  # annealing repeats the quench that closes a run
            last[0] = state
            raise Died

    monkeypatch.setattr(Checkpoint, "hold", hold_and_die)
    for deaths in range(1000):
        try:
            result = method(instance, seed=1 if deaths == 0 else None, checkpoint=path, **options)
            break
        except Died:
            pass
    assert outcome(result) == outcome(whole)
    assert [length for _, length in result.history] == [length for _, length in whole.history]
    assert (np.diff(result.trace["seconds"]) >= 0).all()
    steps = whole.trace["searches"] + whole.trace["cycles"] + whole.trace["sweeps"] // 2
    assert deaths > steps.sum()


@each_method
def test_a_held_state_does_not_change_while_the_search_goes_on(
    method, instance, options, path, monkeypatch
):
    held = []
    monkeypatch.setattr(Checkpoint, "hold", lambda _, make: held.append((make, repr(make()))))
    method(instance, seed=1, checkpoint=path, **options)
    assert len(held) > 10
    assert all(repr(make()) == then for make, then in held)


@each_method
@pytest.mark.filterwarnings("ignore:the search was stopped before")
def test_a_kernel_that_is_cut_short_leaves_no_mark(method, instance, options, path, monkeypatch):
    """The stop comes within the nth operation, which happens on a better tour than the run's."""
    instance = pyipt.Instance.from_coords(np.random.default_rng(0).random((200, 2)))
    whole, runs = method(instance, seed=1, **options), []
    ends = {name: options[name] for name in {"closed", "end"} & {*options}}
    lucky = pyipt.thermal_cycling(instance, seed=0, initial=whole, **ends)  # on 70 cities they tie
    assert lucky.length < whole.length
    prepared, quench, sweep = paper.prepared, TourOperations.quench, TourOperations.sweep
    new_run, reductions = paper.new_run, []
    monkeypatch.setattr(paper, "new_run", lambda *a: runs.append(new_run(*a)) or runs[-1])
    monkeypatch.setattr(
        paper, "prepared", lambda *a, **k: reductions.append(prepared(*a, **k)) or reductions[-1]
    )

    def cut(state: State):
        if next(calls) != nth:
            return state
        runs[-1]._stop("time_limit")
        return reductions[-1].state(reductions[-1].route.to_cycle(lucky.tour))

    def cut_sweep(*arguments):
        state, lowest, memory = sweep(*arguments)
        return state, cut(lowest), memory

    monkeypatch.setattr(TourOperations, "quench", lambda *a: cut(quench(*a)))
    monkeypatch.setattr(TourOperations, "sweep", cut_sweep)
    for nth in range(2, 12):
        calls = count()
        path.unlink(missing_ok=True)
        stopped = method(instance, seed=1, checkpoint=path, **options)
        lengths = [instance.length(tour, stopped.closed) for tour in stopped.archive]
        assert (lengths == sorted(lengths), nth) == (True, nth)
        calls = count(100)
        assert outcome(method(instance, checkpoint=path, **options)) == outcome(whole)


@each_method
def test_stops_by_the_callback_and_a_finished_file(method, instance, options, path, monkeypatch):
    whole, seen = method(instance, seed=2, **options), []
    for _ in range(len(whole.history) + 1):
        result = method(
            instance, seed=2, checkpoint=path, callback=lambda r: [seen.append(r.length)], **options
        )
        idle = method(instance, checkpoint=path, target=result.length, **options)
        assert (idle.length, idle.history) == (result.length, result.history)
    assert seen == [length for _, length in whole.history]
    before = path.read_bytes()
    monkeypatch.setattr(paper, "prepared", lambda *_, **__: pytest.fail("it was set up again"))
    again = method(instance, checkpoint=path, time_limit=0, **options)
    assert outcome(again) == outcome(result) == outcome(whole)
    assert (again.stop_reason, again.history) == ("finished", result.history)
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        (pyipt.multistart, {"searches": 3}, "searches is 50, but this call's is 3"),
        (pyipt.multistart, {"moves": "b"}, "moves is 'd', but this call's is 'b'"),
        (pyipt.multistart, {"trials": 9}, "trials is 1000"),
        (pyipt.multistart, {"initial": np.arange(24)}, "initial tours"),
        (pyipt.anneal, {}, "method is 'multistart', but this call's is 'anneal'"),
    ],
)
def test_other_settings_are_refused(path, method, options, message):
    pyipt.multistart(DIRECTED, checkpoint=path, workers=2, target=1e9)
    before = path.read_bytes()
    with pytest.raises(pyipt.InputError, match=message):
        method(DIRECTED, checkpoint=path, **options)
    assert path.read_bytes() == before
    assert pyipt.multistart(DIRECTED, checkpoint=path).stop_reason == "finished"


def test_a_full_disk_costs_only_a_warning(path, monkeypatch):
    def full(*arguments, **options):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("pathlib.Path.touch", full)  # not even an empty file can be made
    with pytest.warns(RuntimeWarning, match="No space left") as caught:
        result = pyipt.anneal(POINTS, seed=1, checkpoint=path, **QUICK)
    assert len(caught) == 1
    assert outcome(result) == outcome(pyipt.anneal(POINTS, seed=1, **QUICK))


CHILD = """
import sys, time, numpy as np, pyipt
from pyipt._run import checkpoint
checkpoint._SHARE = 1
instance = pyipt.Instance.from_coords(np.random.default_rng(0).random((70, 2)))
linger = lambda result: time.sleep(0.12)
getattr(pyipt, sys.argv[1])(instance, checkpoint=sys.argv[2], callback=linger, **eval(sys.argv[3]))
"""


@each_method
def test_a_process_that_is_killed(method, instance, options, path):
    call = [sys.executable, "-c", CHILD, method.__name__, path, repr({**options, "seed": 1})]
    with subprocess.Popen(call) as child:
        while child.poll() is None and not path.exists():
            time.sleep(0.005)
        child.kill()
    assert child.returncode == -signal.SIGKILL
    assert stored_course(path)["best"] is not None
    resumed = method(instance, checkpoint=path, **options)
    assert outcome(resumed) == outcome(method(instance, seed=1, **options))
    assert os.listdir(path.parent) == [path.name]


def test_a_method_that_returns_after_a_stop_does_not_count_as_finished(path, monkeypatch):
    """A kernel that was cut short may have made it believe that nothing is left to gain."""
    finish = SavingRecord.finish
    monkeypatch.setattr(
        SavingRecord, "finish", lambda own: (own.run._stop("time_limit"), finish(own))
    )
    instance = pyipt.Instance.from_coords(np.random.default_rng(0).random((30, 2)))
    pyipt.thermal_cycling(instance, seed=1, checkpoint=path)
    with open(path, "rb") as file:
        assert not read_tree(file)["state"]["finished"]
