"""Multi-start on an executor gives its usual tour."""

import multiprocessing
import os
import signal
import threading
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

import pyipt
from pyipt.methods import _spreading

RNG = np.random.default_rng(0)
POINTS = pyipt.Instance.from_coords(RNG.random((80, 2)))
DIRECTED = pyipt.Instance.from_matrix(RNG.integers(1, 99, (30, 30)))
OPTIONS = {"searches": 40, "archive_size": 3, "moves": "a", "seed": 1}


def outcome(result):
    counts = [result.trace[name].tolist() for name in ("best", "mean", "transcriptions")]
    return [tour.tolist() for tour in result.archive], counts


def assert_usual(instance, executor, **options):
    spread = pyipt.multistart(instance, executor=executor, **OPTIONS | options)
    assert outcome(spread) == outcome(pyipt.multistart(instance, **OPTIONS | options))


class Counting(ThreadPoolExecutor):
    calls = 0

    def submit(self, *call):
        self.calls += 1
        return super().submit(*call)


class Stuck(Executor):
    """It never starts a task."""

    _max_workers = 5

    def __init__(self):
        self.tasks = []

    def submit(self, *call):
        self.tasks.append(Future())
        return self.tasks[-1]


@pytest.mark.parametrize("workers", [None, 1, 5, -1])
def test_threads(workers):
    with Counting(2) as pool:
        assert_usual(POINTS, pool, workers=workers, initial=[np.arange(80)] * 2)
    assert pool.calls > 0


def test_processes():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert_usual(POINTS, pool, time_limit=1e6)
        assert_usual(DIRECTED, pool, closed=False, start=4, ipt=False)


def test_a_dask_worker_is_killed_with_searches_in_hand(dask_client, monkeypatch, tmp_path):
    mark, caller = tmp_path / "killed", os.getpid()

    def deadly(shared, numbers, time_limit):
        from pyipt.methods._spreading import _search_chunk  # the worker's, which is not patched

        assert os.getpid() != caller
        if 20 in numbers and not mark.exists():
            mark.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return _search_chunk(shared, numbers, time_limit)

    monkeypatch.setattr(_spreading, "_search_chunk", deadly)
    assert_usual(DIRECTED, dask_client)
    assert mark.exists()


def test_short_searches_go_in_chunks():
    with Counting(2) as pool:
        pyipt.multistart(POINTS, 1000, moves="a", ipt=False, executor=pool)
    assert pool.calls < 100


def test_searches_that_a_worker_leaves_unfinished_are_made_here(monkeypatch):
    whole = _spreading._search_chunk
    monkeypatch.setattr(_spreading, "_search_chunk", lambda s, n, t: whole(s, n[: len(n) // 2], t))
    with ThreadPoolExecutor(2) as pool:
        assert_usual(POINTS, pool)


def test_a_worker_stops_at_the_time_limit_and_keeps_back_what_is_half_done(monkeypatch):
    shared = []
    monkeypatch.setattr(_spreading, "_search_chunk", lambda s, n, t: shared.append(s) or ([], 0))
    with ThreadPoolExecutor(1) as pool:
        pyipt.multistart(POINTS, 2, executor=pool)
    monkeypatch.undo()
    costs, operations, search = shared[0]
    costs.halt.flag[0] = 0

    def until_halted(problem, number):
        while number == 1 and not costs.halt._followers[-1].flag[0]:
            pass
        return search(problem, number)

    states, _ = _spreading._search_chunk((costs, operations, until_halted), range(9), 0.1)
    assert len(states) <= 1


@pytest.mark.parametrize(("workers", "in_hand"), [(None, 5), (2, 2)])
def test_stops_hold_and_a_checkpoint_goes_on_whatever_the_executor_does(tmp_path, workers, in_hand):
    pool, options = Stuck(), {"workers": workers, "checkpoint": tmp_path / "run", **OPTIONS}
    result = pyipt.multistart(POINTS, executor=pool, time_limit=0.3, **options)
    assert (result.stop_reason, len(pool.tasks)) == ("time_limit", in_hand)
    threading.Timer(0.1, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(pyipt.Interrupted) as caught:
        pyipt.multistart(POINTS, executor=pool, **options)
    assert caught.value.result.length <= result.length
    with ThreadPoolExecutor(2) as threads:
        resumed = pyipt.multistart(POINTS, executor=threads, **options)
    assert outcome(resumed) == outcome(pyipt.multistart(POINTS, **OPTIONS))


def test_an_executor_that_fails_is_reported_to_the_caller():
    (pool := ThreadPoolExecutor()).shutdown()
    seen = []
    with pyipt.errors.warnings_to(seen.append):
        assert_usual(POINTS, pool, workers=1)
    assert ["the executor has failed" in str(warning) for warning in seen] == [True]


def test_what_is_no_executor_is_refused():
    with pytest.raises(pyipt.InputError, match="executor must be"):
        pyipt.multistart(POINTS, executor="tcp://127.0.0.1:1")
