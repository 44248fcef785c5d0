"""Tasks on threads, processes and Dask, and what becomes of them when those fail."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
import traceback
import weakref
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor, wait
from contextlib import contextmanager

import numpy as np
import pytest
import remote_tasks as tasks
from remote_tasks import Table, until

from pyipt import InputError
from pyipt._run import cluster, pool
from pyipt._run.remote import Remote, capacity, check_executor
from pyipt.errors import warnings_to

pytestmark = pytest.mark.filterwarnings("ignore:.*use of fork:DeprecationWarning")
SOON = 60  # seconds


def forking(workers):
    return ProcessPoolExecutor(workers, multiprocessing.get_context("fork"))


@pytest.fixture
def table(tmp_path):
    return Table(tmp_path)


@pytest.fixture
def processes():
    with forking(2) as executor:
        yield executor


@pytest.fixture
def threads():
    with ThreadPoolExecutor(2) as executor:
        yield executor


DASK = pytest.param("dask_client", marks=pytest.mark.xdist_group("dask_cluster"))


@pytest.fixture(params=["threads", "processes", DASK])
def executor(request):
    return request.getfixturevalue(request.param)


@contextmanager
def watched(executor, shared, warning=None):
    """A Remote that must give this one warning to the thread that made it, or none."""
    caught = []
    with warnings_to(caught.append), Remote(executor, shared) as remote:
        yield remote
    assert [type(each) for each in caught] == [RuntimeWarning] * bool(warning), caught
    assert not warning or warning in str(caught[0])


def results(futures):
    return [future.result(SOON) for future in futures]


def on_both(remote, name):
    return set(results([remote.submit(tasks.meet, name, 2) for _ in range(2)]))


def test_values_and_exceptions_come_back(executor, table):
    assert capacity(executor) == 2
    with watched(executor, table) as remote:
        futures = [remote.submit(tasks.look_up, index) for index in range(7)]
        assert not wait(futures, SOON).not_done and results(futures) == list(range(7))
        for error in (OSError("disk"), RuntimeError("cannot schedule new futures after shutdown")):
            with pytest.raises(type(error), match=str(error)) as caught:
                remote.submit(tasks.fail, error).result(SOON)
            assert ", in fail" in "".join(traceback.format_exception(caught.value))
    assert executor.submit(abs, -1).result(SOON) == 1


@pytest.mark.filterwarnings("error:Sending large graph")
def test_large_arguments_and_results(executor, table):
    index = np.arange(1_500_000) % 1000
    with watched(executor, table) as remote:
        assert np.array_equal(remote.submit(tasks.look_up, index).result(SOON), index)


def test_two_searches_at_once(executor, table, tmp_path):
    other = Table(tmp_path, 5)
    with watched(executor, table) as first, watched(executor, other) as second:
        futures = [each.submit(tasks.look_up, -1) for each in [first, second] * 4]
        assert results(futures) == [999, 4] * 4


def test_leaving_cancels_the_rest_and_waits_for_nothing(executor, table):
    with watched(executor, table) as remote:
        futures = [remote.submit(tasks.meet, "held", 3) for _ in range(2)]
        until(lambda: len(list(table.folder.glob("held-*"))) == 2)
        futures += [remote.submit(tasks.meet, "late", 1) for _ in range(4)]
    assert all(future.cancelled() for future in futures) and not wait(futures, 0).not_done
    with pytest.raises(RuntimeError, match="has ended"):
        remote.submit(tasks.identity)
    (table.folder / "held-free").touch()
    with watched(executor, table) as remote:
        on_both(remote, "after")
    assert not list(table.folder.glob("late-*"))


def test_threads_share_the_very_object_and_let_go_of_it(threads, tmp_path):
    table = Table(tmp_path)
    with watched(threads, table) as remote:
        assert remote.submit(tasks.identity).result(SOON) == id(table)
    table = weakref.ref(table)
    until(lambda: table() is None)


def test_a_busy_pool_is_sent_the_data_once_a_process(processes, table):
    with watched(processes, table) as remote:
        workers = set.union(*(on_both(remote, f"round{k}") for k in range(5)))
    assert sorted(table.processes("unpickled")) == sorted(workers)
    assert table.processes("pickled") == [os.getpid()] * 2


def test_workers_that_take_turns_all_get_the_data(table):
    class InTurn(Executor):
        calls = 0

        def submit(self, *call):
            self.calls += 1
            return (first, second)[self.calls % 2].submit(*call)

    with forking(1) as first, forking(1) as second, watched(InTurn(), table) as remote:
        assert [remote.submit(tasks.look_up, k).result(SOON) for k in range(20)] == list(range(20))
    assert len(table.processes("pickled")) == 3


def test_a_process_drops_the_data_at_the_next_search_or_after_a_while(table):
    with forking(1) as executor:
        for _ in range(3):
            with watched(executor, table) as remote:
                assert [remote.submit(tasks.kept).result(SOON) for _ in range(2)] == [0, 1]
        executor.submit(tasks.linger, 0.01).result(SOON)
        with watched(executor, table) as remote:
            remote.submit(tasks.kept).result(SOON)
        until(lambda: executor.submit(tasks.kept).result(SOON) == 0, pool._LINGER / 2)


def test_a_pool_forks_before_the_search_has_threads(processes):
    before = len(multiprocessing.active_children())
    assert check_executor(processes) is processes
    assert len(multiprocessing.active_children()) == before + 2


def test_the_work_of_a_broken_pool_is_done_here(processes, table):
    with watched(processes, table, "BrokenProcessPool") as remote:
        futures = [remote.submit(tasks.signal_once, "kill", 2) for _ in range(5)]
        assert results(futures) == [os.getpid()] * 5
        assert remote.submit(tasks.look_up, 7).result(SOON) == 7


def test_an_executor_that_was_shut_down(executor, table):
    executor = check_executor(executor)
    executor.shutdown()
    with watched(executor, table, "shut") as remote:
        assert results([remote.submit(tasks.look_up, k) for k in range(3)]) == [0, 1, 2]


def test_an_executor_that_loses_everything(table, monkeypatch):
    class Cancelling(Executor):
        def submit(self, *call):
            (future := Future()).cancel()
            return future

    monkeypatch.setattr("pyipt._run.remote._PAUSE_TO_RETRY", 0)
    with watched(Cancelling(), table, "lost 10 times") as remote:
        assert remote.submit(tasks.look_up, 7).result(SOON) == 7


def test_the_warning_comes_from_a_search_on_another_thread(threads, table):
    def search():
        with Remote(threads, table) as remote:
            remote.submit(tasks.identity).result(SOON)

    threads.shutdown()
    with pytest.warns(RuntimeWarning, match="the work goes on in this process"):
        (thread := threading.Thread(target=search)).start()
        thread.join()


def test_a_pool_survives_ctrl_c_in_a_task_and_between_tasks(processes, table):
    with watched(processes, table) as remote:
        workers = on_both(remote, "before")
        assert remote.submit(tasks.signal_once, "stop", 1, signal.SIGINT).result(SOON) in workers
        for worker in workers:
            os.kill(worker, signal.SIGINT)
        assert on_both(remote, "after") == workers


def test_no_warning_if_the_search_ends_as_the_pool_breaks(processes, table, monkeypatch):
    monkeypatch.setattr("pyipt._run.remote._PAUSE_TO_WARN", SOON)
    with watched(processes, table) as remote:
        future = remote.submit(tasks.signal_once, "kill")
        until(lambda: processes._broken)
        time.sleep(0.1)
    assert future.cancelled()


def held_by(client):
    return {key for keys in client.has_what().values() for key in keys}


def test_dask_is_sent_the_data_once_and_frees_them(dask_client, table):
    before = held_by(dask_client)
    with watched(dask_client, table) as remote:
        for k in range(3):
            workers = on_both(remote, f"round{k}")
            dask_client.amm.run_once()  # prunes copies, as Dask does every other second
            time.sleep(0.1)
    assert sorted(table.processes("unpickled")) == sorted(workers)
    assert table.processes("pickled").count(os.getpid()) == 1
    until(lambda: held_by(dask_client) <= before)


def test_dask_keeps_to_the_workers_that_the_user_names(dask_client, table):
    address, process = max(dask_client.run(os.getpid).items())
    executor = dask_client.get_executor(workers=[address])
    assert capacity(executor) == 1
    with watched(executor, table) as remote:
        assert results([remote.submit(tasks.meet, "one", 1) for _ in range(4)]) == [process] * 4


@pytest.mark.parametrize("killed", [1, 2])
def test_dask_workers_are_killed(dask_client, table, killed):
    """The first task goes to the only worker that holds the data."""
    with watched(dask_client, table) as remote:
        done = results([remote.submit(tasks.signal_once, "kill", killed) for _ in range(killed)])
        dead = {int(path.name.split("-")[1]) for path in table.folder.glob("kill-*")}
        assert len(dead) == killed and not {os.getpid(), *dead} & {*done, *on_both(remote, "after")}


def test_a_client_that_is_closed_in_mid_task(dask_client, table):
    with watched(dask_client, table, "client is closed") as remote:
        future = remote.submit(tasks.meet, "held", 2)
        until(lambda: list(table.folder.glob("held-*")))
        dask_client.close()
        assert future.result(SOON) == os.getpid()
    assert capacity(dask_client) == 1


def test_a_cluster_without_workers_and_then_without_a_scheduler(table, monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "_PATIENCE", 0.01)
    where = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None}
    where["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=0, processes=False, **where) as empty,
        distributed.Client(empty.scheduler_address, set_as_default=False) as client,
    ):
        with watched(client, table, "no workers") as remote:
            assert remote.submit(tasks.identity).result(SOON) == id(table)
            empty.scale(1)
            client.wait_for_workers(1, timeout=SOON)
            assert remote.submit(tasks.identity).result(SOON) != id(table)
        with watched(client, table, "the executor has failed") as remote:
            remote.submit(tasks.identity).result(SOON)
            empty.close()
            assert remote.submit(tasks.identity).result(SOON) == id(table)


def test_what_counts_as_an_executor(table):
    assert check_executor(None) is None and capacity(None) == capacity(Executor()) == 1
    for wrong in (4, "tcp://127.0.0.1:8786", ThreadPoolExecutor):
        with pytest.raises(InputError, match="Executor or a Dask client, not"):
            Remote(wrong, table)


def test_dask_takes_no_two_calls_for_the_same(dask_client):
    executor = check_executor(dask_client)
    assert len(set(results([executor.submit(os.urandom, 16) for _ in range(2)]))) == 2


def test_dask_is_not_imported():
    program = """if True:
        import sys, concurrent.futures as futures, pyipt._run.remote as remote
        with remote.Remote(futures.ThreadPoolExecutor(1), -2) as threads:
            assert threads.submit(abs).result() == 2
        assert not {"dask", "distributed"} & set(sys.modules)"""
    subprocess.run([sys.executable, "-c", program], check=True)
