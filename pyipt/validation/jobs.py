"""One run of one method, as it travels to a worker, and the CPU time that it takes there."""

import functools
import hashlib
import pickle
import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import pyipt
from pyipt.instance import Instance


class Outcome(NamedTuple):
    length: float
    cpu_seconds: float


@dataclass(frozen=True)
class Job:
    """The call `pyipt.<method>(instance, seed=seed, **options)`.

    Attributes:
        label: The columns that name the run in a file of records.
        instance: The pickled instance, so that workers need no files.
        cost: The expected time in any unit, for the estimate of the time left.
    """

    label: Mapping[str, str]
    instance: bytes
    method: str
    options: Mapping[str, Any]
    seed: int
    cost: float = 1.0


def seed_for(*parts: object) -> int:
    """A seed that depends on `parts` alone, and fits a Fortran INTEGER or a spreadsheet's cell."""
    digest = hashlib.sha256(",".join(map(str, parts)).encode()).digest()
    return int.from_bytes(digest[:4], "big") >> 1


class CpuMeter:
    """The process's CPU time, shared evenly among the calls that overlap on its threads."""

    def __init__(self, clock: Callable[[], float] = time.process_time) -> None:
        self._clock = clock
        self._lock = threading.Lock()
        self._active = 0
        self._read_at = 0.0
        self._share = 0.0

    def _advance(self, joining: int) -> float:
        with self._lock:
            now = self._clock()
            if self._active:
                self._share += (now - self._read_at) / self._active
            self._read_at = now
            self._active += joining
            return self._share

    def measure(self, call: Callable[[], Any]) -> tuple[Any, float]:
        """What `call` returns, and its seconds."""
        start = self._advance(+1)
        try:
            value = call()
        finally:
            end = self._advance(-1)
        return value, end - start


_METER = CpuMeter()


@functools.lru_cache(maxsize=8)
def _prepared(pickled: bytes, pruned: bool) -> Instance:
    """The instance with its neighbour lists built, so that no run is charged for them.

    An instance keeps one set of lists, and pruned annealing has longer ones than the rest.
    """
    instance: Instance = pickle.loads(pickled)
    if pruned:
        pyipt.anneal(instance, sweeps=1, seed=0)
    else:
        pyipt.multistart(instance, searches=1, moves="a", seed=0)
    return instance


def perform(job: Job) -> Outcome:
    pruned = job.method == "anneal" and job.options.get("pruning", True) is not None
    instance, _ = _METER.measure(lambda: _prepared(job.instance, pruned))
    method = getattr(pyipt, job.method)
    result, seconds = _METER.measure(lambda: method(instance, seed=job.seed, **job.options))
    return Outcome(result.length, round(seconds, 6))  # as a file of records holds it
