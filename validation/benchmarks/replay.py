"""What `solve(executor=...)` would give with more workers than this machine has cores.

The real search runs with one slice of work at a time, and the CPU time of each is recorded. A clock
of its own then lets the slices end as they would on so many machines. The caller's own work and the
pickling count in full; the network is taken to be free. Takes about two minutes.
"""

import argparse
import heapq
import math
import pickle
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from importlib import import_module
from itertools import count
from typing import Self
from unittest.mock import patch

from harness import make_instance, print_table, reference, shuffled

from pyipt import _solve
from pyipt._kernels.control import Halt, Halted, State, Stream
from pyipt._kernels.costs import Costs
from pyipt._solve import work
from pyipt._tours.reduction import Reduction
from pyipt._tours.route import Route

CASES = (("fi10639", math.inf), ("200000", math.inf))  # with their time limits
WORKERS = (1, 2, 8, 64)


class Cluster(ExitStack):
    """Stands in for the search's `Workers` and for its `Context`, whose clock it keeps."""

    def __init__(self, workers: int, seed: int, time_limit: float) -> None:
        super().__init__()
        self.workers, self.seed, self.time_limit = workers, seed, time_limit
        self.halt, self.done, self.best = Halt(), None, None
        self.busy = self.waited = 0.0  # the seconds of all slices, and those that the caller idles
        self._origin, self._numbers, self._out = time.process_time(), count(), []

    @property
    def seconds(self) -> float:
        return time.process_time() - self._origin - self.busy + self.waited

    def stream(self, number: int) -> Stream:
        return Stream(self.seed, number)

    def report(self, state: State) -> None:
        self.best = min(self.best or state, state, key=lambda own: own.energy)

    def open(self, costs: Costs, workers: int, executor: object, left: Callable[[], float]) -> Self:
        self._costs, self._left = costs, left
        return self

    def advance(self, jobs: Sequence[work.Job]) -> work.Job:
        for job in jobs:
            if not (job.done or job.is_out) and len(self._out) < self.workers and self._left() > 0:
                sent, left, job.is_out = pickle.dumps(job.work), self._left(), True
                now, began = self.seconds, time.process_time()
                back = pickle.dumps(work._advance_apart(self._costs, pickle.loads(sent), left))
                taken = time.process_time() - began
                self.busy += taken
                heapq.heappush(self._out, (now + taken, next(self._numbers), job, back))
        if not self._out or max(self._out[0][0], self.seconds) > self.time_limit:
            raise Halted
        end, _, job, back = heapq.heappop(self._out)
        self.waited += max(0, end - self.seconds)
        return work._received(job, pickle.loads(back))

    def collect(self) -> None:
        """Slices that end after the time limit are lost."""


def replay(name: str, limit: float, workers: int, seed: int) -> tuple[float, ...]:
    """The seconds, the excess, the share of them in which the caller works, and a worker does."""
    route = Route.of(make_instance(*shuffled(name, seed)), True, None, None)
    cluster = Cluster(workers, seed, limit)
    reduction = Reduction.of(route).renumbered()
    searching = import_module("pyipt._solve.search")
    with patch.object(searching, "Workers", cluster.open), suppress(Halted):
        _solve.search(reduction.costs, _solve.Means(cluster, workers, executor=cluster), [])
    seconds = cluster.seconds
    excess = 100 * (route.length(reduction.tour(cluster.best)) / reference(name) - 1)
    return seconds, excess, 1 - cluster.waited / seconds, cluster.busy / workers / seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--cases", type=int, nargs="*", default=range(len(CASES)))
    args = parser.parse_args()
    rows = []
    for name, limit in (CASES[case] for case in args.cases):
        for workers in WORKERS:
            seconds, excess, caller, worker = replay(name, limit, workers, args.seed)
            shares = f"{100 * caller:.0f}", f"{100 * worker:.0f}"
            own = name, "none" if limit == math.inf else f"{limit} s", str(workers)
            rows.append([*own, f"{seconds:.2f}", f"{excess:.3f}", *shares])
    facts = ["seconds", "excess, %", "caller busy, %", "workers busy, %"]
    print_table(["instance", "time limit", "workers", *facts], rows)


if __name__ == "__main__":
    main()
