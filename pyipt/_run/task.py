"""One call on another worker: what is sent, what comes back, and how the attempt can fail."""

import threading
import traceback
from collections.abc import Callable
from concurrent.futures import CancelledError, Future
from dataclasses import dataclass
from typing import Any, TypeVar

T = TypeVar("T")

_TICK = 0.2  # seconds between looks at an executor that may have died without a word


class Lost(Exception):
    """The attempt came to nothing, but another may succeed."""


class NoWorkers(Exception):
    """The executor has no workers now, but may get some."""


class WorkerTraceback(Exception):
    """Shows where in a worker an exception arose, which pickling forgets."""


@dataclass
class Outcome:
    """The function's value or its exception. Whatever an executor raises is thus its own fault."""

    value: Any = None
    error: Exception | None = None
    trace: str = ""

    def unwrap(self) -> Any:
        if self.error is None:
            return self.value
        if self.error.__traceback__ is None:
            self.error.__cause__ = WorkerTraceback(self.trace)
        raise self.error


@dataclass
class Task:
    """A function and its arguments after the first, which all tasks of a search share."""

    function: Callable[..., Any]
    arguments: tuple[Any, ...]

    def run(self, shared: Any) -> Outcome:
        try:
            return Outcome(self.function(shared, *self.arguments))
        except Exception as error:
            return Outcome(error=error, trace=traceback.format_exc())


def await_attempt(
    attempt: Future[T], wanted: Future[Any], check: Callable[[], None] = lambda: None
) -> T:
    """The result of `attempt`, unless `wanted` is cancelled first, or `check` raises."""
    ended = threading.Event()
    for future in (attempt, wanted):
        future.add_done_callback(lambda _: ended.set())
    while not ended.wait(_TICK):
        check()
    if not attempt.done():
        raise CancelledError
    if attempt.cancelled():
        raise Lost("a task was cancelled")
    return attempt.result()
