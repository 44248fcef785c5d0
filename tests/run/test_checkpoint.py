"""The mechanism of checkpoints, under searches that do only what a test needs."""

import errno
import json
import math
import os
import signal
import threading
import time
import warnings

import numpy as np
import pytest

import pyipt
from pyipt._run import checkpoint, checkpoint_file
from pyipt._tours.driver import attach_checkpoint, new_run, run_search, solution
from pyipt._tours.identity import identity
from pyipt._tours.route import Route

POINTS = np.array([[0, 0], [1, 0], [2, 0], [2, 1], [1, 1], [0, 1.0]])
ROUTE = Route(pyipt.Instance.from_coords(POINTS))
LONG, SHORT = np.array([0, 2, 4, 1, 3, 5]), np.arange(6)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run"


@pytest.fixture
def eager(monkeypatch):
    """Writes are due at every look."""
    monkeypatch.setattr("pyipt._run.run._TICK", 0.002)
    monkeypatch.setattr(checkpoint, "_FIRST_INTERVAL", 0)
    monkeypatch.setattr(checkpoint, "_INTERVAL", 0)
    monkeypatch.setattr(checkpoint, "_SHARE", math.inf)


def attached(path, route=ROUTE, method="m", settings=None, given=(), **common):
    run = new_run(route.closed, common)
    attach_checkpoint(run, path, route, method, settings or {"size": 3}, given)
    return run


def call(path, search=lambda run: None, **options):
    run = attached(path, **options)
    return run_search(options.get("route", ROUTE), run, lambda: search(run))


def find(tour, state=None):
    def search(run):
        if state is not None:
            run.checkpoint.hold(lambda: state)
        run.offer(solution(ROUTE, tour))

    return search


def until(condition):
    deadline = time.monotonic() + 20
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


def test_a_state_comes_back_exactly(path):
    plain = [None, True, 1, 2**70, 0.1, -0.0, 1.0, math.inf, -math.inf, "\xe9", {"array": "0"}, []]
    arrays = [np.int32([[1, 2], [3, 4]]).T, np.empty((0, 2)), np.array(True), np.arange(9)[::2]]
    assert attached(path).checkpoint.restored is None
    call(path, find(LONG, {"plain": plain, "arrays": arrays}))
    call(path, find(SHORT))  # which holds nothing, and so leaves the state
    state = attached(path).checkpoint.restored
    assert repr(state["plain"]) == repr(plain)
    for old, new in zip(arrays, state["arrays"], strict=True):
        np.testing.assert_array_equal(new, old, strict=True)
    assert os.listdir(path.parent) == ["run"]
    with np.load(path, allow_pickle=False) as members:
        assert json.loads(members["header"].item(), parse_constant=pytest.fail)["version"] == 1


def test_seed_clock_history_and_tour_go_on(path):
    first = call(path, lambda run: (time.sleep(0.05), find(LONG)(run)))
    idle = call(path, lambda run: time.sleep(0.01), time_limit=0)
    assert (idle.seed, idle.history, idle.length) == (first.seed, first.history, first.length)
    second = call(path, find(SHORT))
    assert second.history[0] == first.history[0]
    assert 0.05 <= second.history[0][0] < second.history[1][0] <= second.seconds
    assert call(path, find(LONG)).length == 6
    assert call(path, target=6).stop_reason == "target"
    run = attached(path)
    assert run.total_seconds - 0.05 > run.seconds - 0.001


def test_lengths_beyond_64_bits_stay_exact(path):
    route = Route(pyipt.Instance.from_matrix(np.full((6, 6), 2**62 + 1)))
    call(path, lambda run: run.offer(solution(route, SHORT)), route=route)
    assert call(path, route=route).history[0][1] == 6 * (2**62 + 1)


def test_an_arbitrary_tour_is_not_kept(path):
    with pytest.warns(RuntimeWarning, match="arbitrary"):
        assert call(path).length == 6
    assert call(path, find(LONG)).length > 6


@pytest.mark.parametrize("stop", ["time_limit", "target", "callback", "ctrl-c", "error"])
def test_every_stop_writes_though_the_search_overstays(path, stop, monkeypatch):
    monkeypatch.setattr(checkpoint, "_FIRST_INTERVAL", math.inf)
    released = threading.Event()

    def search(run):
        find(SHORT, "held")(run)
        if stop == "error":
            raise LookupError
        if stop == "ctrl-c":
            signal.raise_signal(signal.SIGINT)
        if stop == "time_limit":
            run.time_limit = 0
        released.wait()

    options = {"target": {"target": 6}, "callback": {"callback": lambda result: True}}
    try:
        assert call(path, search, **options.get(stop, {})).stop_reason == stop
    except (LookupError, pyipt.Interrupted):
        assert stop in ("error", "ctrl-c")
    released.set()
    run = attached(path)
    assert (run.checkpoint.restored, run.best.score) == ("held", 6)


def test_only_changes_are_written(path, eager):
    makers = []

    def search(run):
        run.offer(solution(ROUTE, SHORT))
        run.checkpoint.hold(lambda: makers.append(threading.current_thread()))
        until(lambda: makers and path.exists())
        time.sleep(0.05)

    call(path, search)
    assert makers == [threading.main_thread()]
    before = path.read_bytes()
    call(path)
    assert path.read_bytes() == before


@pytest.mark.parametrize(("cost", "least", "most"), [(0.001, 990, 1010), (0.5, 28, 31)])
def test_writes_come_each_second_or_take_a_small_share_of_the_time(
    path, monkeypatch, cost, least, most
):
    writes = []
    monkeypatch.setattr(checkpoint.time, "perf_counter", lambda: cost * len(writes))
    monkeypatch.setattr(checkpoint, "replacing", lambda path: open(os.devnull, "wb"))  # noqa: SIM115
    monkeypatch.setattr(checkpoint, "write_tree", lambda file, tree: None)
    keeper = checkpoint.Checkpoint(path, {}, None)
    for now in np.arange(0, 1000, 0.25):
        keeper.hold(lambda: writes.append(None))
        keeper.write_if_due(dict, now, math.inf)
        keeper._collect()
    assert least <= len(writes) <= most


@pytest.mark.parametrize("stop", ["time_limit", "interrupted"])
def test_a_slow_disk_does_not_delay_the_stop_flag(path, eager, monkeypatch, stop):
    run = attached(path)

    def slow(descriptor):
        if not run.halt.flag[0]:
            run.time_limit = 0 if stop == "time_limit" else math.inf
            if stop == "interrupted":
                signal.raise_signal(signal.SIGINT)
        until(lambda: run.halt.flag[0])

    monkeypatch.setattr(os, "fsync", slow)
    try:
        result = run_search(ROUTE, run, lambda: (find(SHORT)(run), until(lambda: run.halt.flag[0])))
    except pyipt.Interrupted as interruption:
        result = interruption.result
    assert result.stop_reason == stop


def test_a_full_disk_warns_once_and_is_tried_again(path, eager, monkeypatch):
    call(path, find(LONG, "old"))
    before, seen = path.read_bytes(), []

    def full(descriptor):
        seen.append(path.read_bytes())
        if len(seen) <= 3:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = call(path, lambda run: (find(SHORT, "new")(run), until(lambda: len(seen) > 3)))
    assert ["No space left" in str(warning.message) for warning in caught] == [True]
    assert seen[:4] == [before] * 4
    assert (result.stop_reason, attached(path).checkpoint.restored) == ("finished", "new")
    assert os.listdir(path.parent) == ["run"]


def test_a_disk_that_is_full_from_the_start_does_not_prevent_the_search(path, monkeypatch):
    def full(*arguments):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(checkpoint, "check_replaceable", full)
    monkeypatch.setattr(checkpoint, "replacing", full)
    with pytest.warns(RuntimeWarning, match="No space left"):
        assert call(path, find(SHORT)).length == 6


def test_a_pickle_in_the_file_is_never_run(path):
    class Trap:
        def __reduce__(self):
            return os.mkdir, (str(path.parent / "sprung"),)

    with open(path, "wb") as file:
        np.savez(file, header=np.array([Trap()]))
    with pytest.raises(pyipt.InputError, match="no checkpoint"):
        call(path)
    assert os.listdir(path.parent) == ["run"]


def test_drafts_of_killed_writers_are_removed_but_not_those_of_other_files(path, monkeypatch):
    with monkeypatch.context() as killed:
        killed.setattr(os, "replace", lambda draft, target: os.link(draft, f"{draft}.tmp"))
        call(path, find(SHORT))
        call(path.with_name("other"), find(SHORT))
    assert len(os.listdir(path.parent)) == 2
    attached(path)
    assert len(os.listdir(path.parent)) == 1


def other(*arguments, **options):
    return {"route": Route(pyipt.Instance.from_coords(*arguments, **options))}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (other(POINTS[:5]), "number of cities is 6, but this call's is 5"),
        (other(POINTS + np.eye(6, 2) * 1e-15), "problem's numbers"),
        (other(POINTS, "manhattan"), "metric is 'euclidean', but this call's is 'manhattan'"),
        (other(POINTS, fixed_edges=[(0, 1)]), "fixed edges"),
        ({"route": Route(ROUTE.instance, False)}, "closed is True"),
        ({"route": Route(ROUTE.instance, True, 2)}, "start is None, but this call's is 2"),
        ({"method": "n"}, "method is 'm'"),
        ({"settings": {"size": np.int64(4)}}, "size is 3, but this call's is 4"),
        ({"given": ()}, "number of initial tours"),
        ({"given": (SHORT,)}, "digest of the initial tours"),
        ({"seed": 2}, "seed is 1, but this call's is 2"),
    ],
)
def test_another_search_is_refused(path, options, message):
    call(path, find(SHORT), seed=1, given=(LONG,))
    before = path.read_bytes()
    with pytest.raises(pyipt.InputError, match=message):
        call(path, **{"given": (LONG,), **options})
    assert path.read_bytes() == before


def test_the_digest_never_changes_and_reads_every_band():
    def digest(matrix):
        route = Route(pyipt.Instance.from_matrix(matrix, directed=True))
        return identity(route, "", {}, ())["digest of the problem's numbers"]

    assert digest([[0, 1], [2, 0]]) == "e7081179adc0de8d5cee5e67adf71fcb"
    matrix = np.ones((500, 500))
    before = digest(matrix)
    matrix[-1, -2] = 2
    assert digest(matrix) != before


def test_damage_anywhere_is_refused_or_harmless(path):
    call(path, find(LONG, {"a": np.arange(5)}))
    whole = path.read_bytes()
    for size in range(0, len(whole), 37):
        path.write_bytes(whole[:size])
        with pytest.raises(pyipt.InputError, match=r"cut short|no checkpoint"):
            attached(path)
        assert path.read_bytes() == whole[:size]
    for at in range(0, len(whole), 7):
        path.write_bytes(whole[:at] + bytes([whole[at] ^ 4]) + whole[at + 1 :])
        try:
            run = attached(path)
        except pyipt.InputError:
            continue
        assert run.checkpoint.restored["a"].tolist() == list(range(5))  # such as a date in the zip
        assert run.best.values.tolist() == LONG.tolist()


def test_edited_newer_and_foreign_files_are_refused(path, monkeypatch):
    def refused(message, **members):
        if members:
            with open(path, "wb") as file:
                np.savez(file, **members)
        before = path.read_bytes()
        with pytest.raises(pyipt.InputError, match=message):
            call(path)
        assert path.read_bytes() == before
        path.unlink()

    call(path, find(SHORT))
    with np.load(path) as members:
        refused("damaged", **{**members, "0": LONG})
    call(path, lambda run: run.offer(solution(ROUTE, SHORT // 2)))
    refused("checkpoint's tour")
    with monkeypatch.context() as later:
        later.setattr(checkpoint_file, "VERSION", 2)
        call(path, find(SHORT))
    refused("version 2")
    refused("no checkpoint", points=POINTS)
    refused("no checkpoint", header=np.array([{}]))
    path.write_text("0 0\n1 1\n")
    refused("no checkpoint")


def test_a_place_that_cannot_be_written_is_an_error_before_the_search(tmp_path):
    with pytest.raises(FileNotFoundError, match="nowhere"):
        attached(tmp_path / "nowhere" / "run")
    with pytest.raises(IsADirectoryError):
        attached(tmp_path)
    os.mkfifo(tmp_path / "pipe")
    for bad in (tmp_path / "pipe", True, ""):
        with pytest.raises(pyipt.InputError, match="checkpoint must be"):
            attached(bad)
