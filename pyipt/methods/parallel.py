"""Independent pieces of work on several threads; the kernels release the GIL."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from pyipt.errors import check_integer

T = TypeVar("T")
U = TypeVar("U")

MAX_WORKERS = 1024


def check_workers(workers: object) -> int:
    return check_integer("workers", workers, 1, MAX_WORKERS)


def in_order(function: Callable[[T], U], items: Iterable[T], workers: int) -> Iterator[U]:
    """Like `map`, with `workers` threads that keep a few items ahead of the consumer."""
    if workers == 1:
        yield from map(function, items)
        return
    pool = ThreadPoolExecutor(workers, thread_name_prefix="pyipt")
    try:
        pending: deque[Future[U]] = deque()
        for item in items:
            pending.append(pool.submit(function, item))
            if len(pending) > 3 * workers:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
