"""The local searches of multi-start on an executor, in chunks; the states come back in order."""

import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from dataclasses import dataclass, replace
from typing import Any

from pyipt._kernels.control import State
from pyipt._kernels.costs import Costs
from pyipt._run.remote import Remote
from pyipt._run.run import Context
from pyipt.methods._operations import Operations

Search = Callable[[Operations, int], State]
_Shared = tuple[Costs, Callable[[Costs], Operations], Search]

_CHUNK_SECONDS = 0.3  # a task on Dask costs some 0.02 s; longer chunks delay a stop of the workers
_AHEAD = 3  # chunks for each worker that may wait for an earlier, slower one
_TICK = 0.01  # seconds between looks at the stop flag


@dataclass(frozen=True)
class Spreading:
    """`workers` tasks are under way at a time. `operations` and a search must be fit to pickle."""

    executor: Executor
    workers: int
    run: Context
    costs: Costs
    operations: Callable[[Costs], Operations]

    def __call__(self, search: Search, numbers: range) -> Iterator[State]:
        """The first search is made here, so that there is a tour however slow the workers start."""
        if not numbers:
            return
        run, here = self.run, self.operations(self.costs)
        chunks: deque[tuple[range, Future[tuple[list[State], float]]]] = deque()
        unsent, size = numbers[1:], 1

        def send() -> list[Future[Any]]:
            """Fill the free places, and return the tasks under way."""
            nonlocal unsent
            busy = [task for _, task in chunks if not task.done()]
            while unsent and len(busy) < self.workers and len(chunks) < _AHEAD * self.workers:
                # Towards the end the chunks shrink, so that all workers finish together.
                count = max(1, min(size, (unsent.stop - unsent.start) // (2 * self.workers)))
                chunk, unsent = unsent[:count], unsent[count:]
                busy.append(remote.submit(_search_chunk, chunk, run.time_limit - run.seconds))
                chunks.append((chunk, busy[-1]))
            return busy

        # `replace` leaves the cached views behind, which would travel as copies.
        with Remote(self.executor, (replace(self.costs), self.operations, search)) as remote:
            send()
            yield search(here, numbers[0])
            while send() or chunks:
                while not chunks[0][1].done():
                    wait(send(), _TICK, FIRST_COMPLETED)
                    run.halt.check()
                chunk, task = chunks.popleft()
                states, seconds = task.result()
                size = int(_CHUNK_SECONDS * len(states) / max(seconds, 1e-6))
                for place, number in enumerate(chunk):
                    send()
                    yield states[place] if place < len(states) else search(here, number)


def _search_chunk(shared: _Shared, numbers: range, time_limit: float) -> tuple[list[State], float]:
    """The worker's side: the searches that it could finish, and the seconds that they took."""
    costs, operations, search = shared
    started, states = time.perf_counter(), []
    with costs.halt.or_after(time_limit) as halt:
        problem = operations(replace(costs, halt=halt))
        for number in numbers:
            state = search(problem, number)
            if halt.flag[0]:
                break
            states.append(state)
    return states, time.perf_counter() - started
