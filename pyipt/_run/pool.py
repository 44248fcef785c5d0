"""Tasks on a `concurrent.futures.Executor`, whose workers cannot be addressed one by one.

A task travels without the shared data. A worker that lacks them says so, and the task is sent again
with them. The worker then keeps them for as long as tasks keep coming.
"""

import multiprocessing
import signal
import sys
import threading
import uuid
from collections import deque
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import suppress
from types import FrameType
from typing import Any, NamedTuple

from pyipt._run.task import Lost, Outcome, Task, await_attempt

_LINGER = 10.0  # seconds that an idle worker keeps the data: far more than sending them takes

_ended: deque[str] = deque(maxlen=16)  # the last searches, whose data a worker can drop at once
_kept: dict[str, tuple[Any, threading.Timer]] = {}  # in a worker: each search's data, until when


class _Reply(NamedTuple):
    had_shared: bool
    outcome: Outcome | None  # None if the worker lacks the shared data


def size(executor: Executor) -> int | None:
    """The number of workers, which the standard pools and their imitators note alike."""
    workers = getattr(executor, "_max_workers", None)
    return workers if isinstance(workers, int) and workers > 0 else None


def fork_now(executor: Executor) -> None:
    """Make a pool that forks start its processes, as it does at its first task.

    A process forked during a search would inherit the locks that other threads hold just then.
    """
    context = getattr(executor, "_mp_context", None)
    if context and context.get_start_method() == "fork" and not getattr(executor, "_processes", 1):
        with suppress(RuntimeError, OSError):  # the first real task will meet this too, and tell
            executor.submit(int)


class Pool:
    """The caller's side."""

    def __init__(self, executor: Executor, shared: Any) -> None:
        self._executor, self._shared, self._search = executor, shared, uuid.uuid4().hex
        # A resent task may reach another worker than the one that asked. Workers that take turns
        # would repeat that for ever, so the next tasks bring the data too, until they are news.
        self._tries = max(2, size(executor) or 0)
        self._astray: deque[int] = deque()  # the tries left for each such delivery

    def run(self, task: Task, wanted: Future[Any]) -> Outcome:
        if isinstance(self._executor, ThreadPoolExecutor):
            return self._call(wanted, task.run, self._shared)  # type: ignore[no-any-return]
        tries = 0
        with suppress(IndexError):
            tries = self._astray.pop()
        while True:
            parcel = [self._shared] if tries else []
            reply: _Reply = self._call(wanted, _serve, self._search, parcel, task, _ended.copy())
            if reply.outcome is not None:
                if reply.had_shared and tries > 1:
                    self._astray.append(tries - 1)
                return reply.outcome
            tries = self._tries

    def _call(self, wanted: Future[Any], *call: Any) -> Any:
        attempt = self._executor.submit(*call)
        try:
            return await_attempt(attempt, wanted)
        except KeyboardInterrupt:  # the worker's, since this is never the main thread
            raise Lost("a worker was interrupted") from None
        finally:
            # Before Python 3.12, a pool that loses a process trips over any cancelled future.
            if sys.version_info >= (3, 12) or not isinstance(self._executor, ProcessPoolExecutor):
                attempt.cancel()

    def close(self) -> None:
        _ended.append(self._search)


def _serve(search: str, parcel: list[Any], task: Task, ended: deque[str]) -> _Reply:
    """The worker's side. Several threads may be in here; at worst the data are asked for again."""
    for other in ended:
        _drop(other)
    kept = _kept.get(search)
    if not (kept or parcel):
        return _Reply(False, None)
    shared = kept[0] if kept else parcel[0]
    _survive_ctrl_c()
    try:
        return _Reply(kept is not None, task.run(shared))
    finally:
        timer = threading.Timer(_LINGER, _drop, [search])
        timer.daemon = True
        before, _kept[search] = _kept.get(search), (shared, timer)
        if before:
            before[1].cancel()
        timer.start()


def _drop(search: str) -> None:
    if kept := _kept.pop(search, None):
        kept[1].cancel()


def _survive_ctrl_c() -> None:
    """A terminal sends Ctrl-C to a pool's processes too. Between two tasks it would kill them."""
    if (
        multiprocessing.parent_process() is not None
        and threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    ):
        signal.signal(signal.SIGINT, _interrupt_tasks_only)


def _interrupt_tasks_only(number: int, frame: FrameType | None) -> None:
    """Do nothing while the pool's own loop receives a task or sends a result."""
    while frame is not None:
        module = frame.f_globals.get("__name__", "")
        if module == "concurrent.futures.process":
            return
        if not module.startswith("multiprocessing."):
            break
        frame = frame.f_back
    raise KeyboardInterrupt
