"""Tasks on a Dask cluster. Nothing here imports Dask: the user's client does all the work.

Dask would put every task where the large shared data already are, and prune their copies between
two tasks. So each task is given its worker here, and each worker a copy under a key of its own.
All coroutines run on the client's event loop, one at a time.
"""

import asyncio
import math
import sys
import time
import uuid
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from pyipt._run.task import Lost, NoWorkers, Outcome, Task, await_attempt

_PATIENCE = 30.0  # seconds to wait for a worker: a nanny restarts one in far less
_LOOK = 0.2  # seconds between looks for new workers, while tasks wait for one
_SOURCE = "source"  # the copy that the others are made from, which Dask may move as it likes


def is_client(executor: object) -> bool:
    return isinstance(executor, getattr(sys.modules.get("distributed.client"), "Client", ()))


def is_executor(executor: object) -> bool:
    """Whether this is what a client's `get_executor` returns."""
    module = sys.modules.get("distributed.cfexecutor")
    return isinstance(executor, getattr(module, "ClientExecutor", ()))


def size(executor: Any) -> int | None:
    """The number of threads that the workers have now."""
    if executor._client.status == "running":
        with suppress(OSError, RuntimeError):
            return sum(executor._client.nthreads(executor._kwargs.get("workers")).values()) or None
    return None


@dataclass
class _Parcel:
    """Keeps Dask from taking a list, tuple or dict apart."""

    content: Any


def _copy(parcel: _Parcel) -> _Parcel:
    """The same object under a new key, so it takes no more memory."""
    return parcel


def _serve(task: Task, parcel: _Parcel) -> Outcome:
    return task.run(parcel.content)


class Cluster:
    """The caller's side."""

    def __init__(self, executor: Any, shared: Any) -> None:
        self._executor, self._client, self._shared = executor, executor._client, _Parcel(shared)
        self._options = {name: value for name, value in executor._kwargs.items() if name != "pure"}
        self._copies: dict[str, Any] = {}  # by worker, Dask's future of the shared data
        self._placed: dict[str, str] = {}  # by key, the worker of each task under way
        self._placing, self._freed = asyncio.Lock(), asyncio.Event()
        self._empty_since = math.inf
        self._demand: Any = None

    def run(self, task: Task, wanted: Future[Any]) -> Outcome:
        self._check()
        if self._executor._shutdown:
            raise RuntimeError("the executor was shut down")
        loop = self._client.loop.asyncio_loop
        attempt = asyncio.run_coroutine_threadsafe(self._run(task), loop)
        try:
            return await_attempt(attempt, wanted, self._check)
        finally:
            if not loop.is_closed():
                attempt.cancel()

    def close(self) -> None:
        """Dask frees the data of a future that nobody holds."""
        self._copies, self._demand = {}, None

    def _check(self) -> None:
        if self._client.status == "connecting":
            raise ConnectionError("the Dask client has lost its scheduler")
        if self._client.status != "running":
            raise ConnectionError("the Dask client is closed")

    async def _run(self, task: Task) -> Outcome:
        key = f"pyipt-{uuid.uuid4().hex}"
        held = []
        try:
            async with self._placing:
                worker = self._placed[key] = await self._free_worker()
                shared = await self._shared_on(worker)
            # As data, the arguments bypass the task graph, which is not made for large arrays.
            held.append(await self._scatter(task, worker))
            held.append(self._submit(worker, key, _serve, held[0], shared))
            outcome: Outcome = await held[1]
            return outcome
        except NoWorkers:
            raise
        except Exception as error:  # a worker's death takes many forms, by the moment it comes
            raise Lost(f"{type(error).__name__}: {error}") from None
        finally:
            for future in held:
                future.release()
            self._placed.pop(key, None)
            self._freed.set()

    async def _free_worker(self) -> str:
        """Of the workers with a thread that this search does not use, the least busy."""
        while True:
            self._freed.clear()
            threads, running = await asyncio.gather(
                self._client.nthreads(self._options.get("workers")), self._client.processing()
            )
            self._copies = {
                worker: copy
                for worker, copy in self._copies.items()
                if (worker in threads or worker == _SOURCE)
                and copy.status in ("pending", "finished")
            }
            ours, loads = list(self._placed.values()), {}
            for worker, count in threads.items():
                if (used := ours.count(worker)) < count:
                    others = sum(key not in self._placed for key in running.get(worker, ()))
                    loads[worker] = (used + others) / count, worker not in self._copies
            self._note_workers(bool(threads))
            if loads:
                return min(loads, key=loads.__getitem__)  # type: ignore[no-any-return]
            with suppress(TimeoutError):
                async with asyncio.timeout(_LOOK):
                    await self._freed.wait()

    def _note_workers(self, any_there: bool) -> None:
        if any_there:
            self._empty_since, self._demand = math.inf, None
        elif self._demand is None:  # an adaptive cluster starts workers only for a waiting task
            self._empty_since = time.monotonic()
            self._demand = self._client.submit(int, pure=False)
        elif time.monotonic() - self._empty_since > _PATIENCE:
            raise NoWorkers(f"the Dask cluster has had no workers for {_PATIENCE:g} seconds")

    async def _shared_on(self, worker: str) -> Any:
        """The data leave this process once, unless lost; the workers fetch them from each other."""
        copies = self._copies  # not those of a search that is closed meanwhile
        if worker not in copies:
            if _SOURCE not in copies:
                copies[_SOURCE] = await self._scatter(self._shared, worker)
            key = f"pyipt-copy-{uuid.uuid4().hex}"
            copies[worker] = self._submit(worker, key, _copy, copies[_SOURCE])
        return copies[worker]

    async def _scatter(self, data: object, worker: str) -> Any:
        return await self._client.scatter(data, [worker], hash=False, asynchronous=True)

    def _submit(self, worker: str, key: str, *call: Any) -> Any:
        """Other workers are allowed, or the task would wait for ever for one that has died."""
        limited = self._options.get("workers") or self._options.get("resources")
        place = {} if limited else {"workers": [worker], "allow_other_workers": True}
        return self._client.submit(*call, key=key, **{**self._options, **place})
