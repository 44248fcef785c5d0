"""One search from start to end: its seed, its best solution, and every way to stop it.

The search works on a thread of its own. The caller's thread stays free to notice Ctrl-C and the
time limit, to draw the progress bar, to run the callback and to see to the checkpoint.
"""

import math
import secrets
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import Context as Variables
from contextvars import copy_context
from queue import Empty, SimpleQueue
from typing import Any, Generic, NamedTuple, Protocol, TypedDict, TypeVar

from numpy.typing import NDArray

from pyipt._kernels.control import Halt, Halted, State, Stream
from pyipt._run.checkpoint import Checkpoint
from pyipt._run.checkpoint_file import Tree, packed, unpacked
from pyipt._run.threads import starting_threads
from pyipt.errors import InputError, check_flag, check_integer, check_real, warn, warnings_to
from pyipt.result import Interrupted, percent_up, relative_gap

R = TypeVar("R")

_TICK = 0.1  # seconds between updates of the progress bar
_GRACE = 0.1  # seconds for a stopped search to hand in its last work


class Solution(NamedTuple):
    """A state as the user sees it."""

    values: NDArray[Any]
    score: float


class Options(TypedDict, Generic[R], total=False):
    """The options of every search."""

    seed: int | None
    time_limit: float | None
    target: float | None
    callback: Callable[[R], object] | None
    progress: bool


class Context(Protocol):
    """The little that a search needs of a `Run`."""

    done: float | None  # the share of the work behind us, if the search knows

    @property
    def seconds(self) -> float:
        """The clock of this call."""

    @property
    def time_limit(self) -> float:
        """On that clock; infinite without one."""

    @property
    def halt(self) -> Halt: ...

    def stream(self, number: int) -> Stream: ...

    def report(self, state: State) -> None:
        """Offer a state as the result. Raises `Halted` if the search is to end."""


class Run(Generic[R]):
    """Checks the options that all methods share, and starts the clock.

    `make_result` takes the best values, their score, the seed, the seconds, the stop reason and
    the history.
    """

    def __init__(
        self,
        make_result: Callable[..., R],
        seed: int | None = None,
        time_limit: float | None = None,
        target: float | None = None,
        callback: Callable[[R], object] | None = None,
        progress: bool = False,
        **unknown: object,
    ) -> None:
        for name in unknown:
            raise TypeError(f"unexpected keyword argument {name!r}")
        self._started = time.perf_counter()
        self.seed = secrets.randbits(32) if seed is None else check_integer("seed", seed, 0, None)
        self._given_seed = None if seed is None else self.seed
        self.time_limit = math.inf
        if time_limit is not None and not (
            isinstance(time_limit, float) and time_limit == math.inf
        ):
            self.time_limit = check_real("time_limit", time_limit)
            if self.time_limit < 0:
                raise InputError(f"time_limit must not be negative, but is {time_limit}")
        self._hidden_limit = math.inf
        if target is not None:
            check_real("target", target)
        if callback is not None and not callable(callback):
            raise InputError(f"callback must be callable, not {callback!r}")
        self.halt = Halt()
        self.checkpoint: Checkpoint | None = None
        self._earlier_seconds = 0.0  # of the calls before this one, by the checkpoint
        self.done: float | None = None  # the share of the work behind us, if the method knows
        self.gap: float | None = None  # the search ends once its best is proved to be within it
        self.unbeatable = -math.inf  # a score that no solution can beat, so it ends the search
        self.bounds: list[tuple[float, float]] = []  # the seconds and the lower bound at each rise
        self.translate: Callable[[State], Solution] = lambda s: Solution(s.values, s.energy)
        self._make_result, self._target, self._callback = make_result, target, callback
        self._progress = check_flag("progress", progress)
        self._lowest_energy = math.inf
        self._best: tuple[Solution, int] | None = None  # with its place in the history
        self._history: list[tuple[float, float]] = []
        self._reason: str | None = None
        self._to_caller: SimpleQueue[object] = SimpleQueue()
        self._to_worker: SimpleQueue[None] = SimpleQueue()

    @property
    def seconds(self) -> float:
        """The clock of this call, by which the time limit goes."""
        return time.perf_counter() - self._started

    @property
    def total_seconds(self) -> float:
        """The clock of results, which goes on from that of a checkpoint."""
        return self._earlier_seconds + self.seconds

    @property
    def best(self) -> Solution:
        """The best that has been offered; there must be one."""
        assert self._best is not None
        return self._best[0]

    def hide_time_limit(self) -> None:
        """Let the search plan and end as if it had no limit. It is still stopped there."""
        self._hidden_limit, self.time_limit = self.time_limit, math.inf

    @property
    def _deadline(self) -> float:
        return min(self.time_limit, self._hidden_limit)

    def attach(
        self, path: object, identity: Tree, checked: Callable[[NDArray[Any]], Solution]
    ) -> None:
        """Keep a `Checkpoint`, and go on from the seed, clock and best solution that it may hold.

        `checked` measures that solution anew, and raises an InputError if it is none.
        """
        checkpoint = Checkpoint(path, identity, self._given_seed)
        if course := checkpoint.course:
            self.seed, self._earlier_seconds = course["seed"], course["seconds"]
            if course["best"] is not None:
                try:
                    best = checked(course["best"])
                except InputError as error:
                    raise checkpoint.refusal(error) from None
                self._history = list(zip(*map(unpacked, course["history"]), strict=True))
                self._best = best, len(self._history)
        self.checkpoint = checkpoint

    def _course(self) -> Tree:
        """What `attach` needs of a checkpoint."""
        best, entries = self._best or (None, 0)
        history = self._finite_history(entries)
        return {
            "seed": self.seed,
            "seconds": self.total_seconds,
            "best": None if best is None else best.values,
            "history": [packed([entry[column] for entry in history]) for column in (0, 1)],
        }

    def stream(self, number: int) -> Stream:
        return Stream(self.seed, number)

    def report(self, state: State) -> None:
        """Offer a state as the result. Raises `Halted` if the search is to end."""
        if state.energy < self._lowest_energy:
            self._lowest_energy = state.energy
            self.offer(self.translate(state))
        self.halt.check()

    def offer(self, solution: Solution) -> None:
        # Among infeasible solutions the latest is the best, since it has the lowest energy.
        if self._best is not None and math.inf > self._best[0].score <= solution.score:
            return
        self._history.append((self.total_seconds, solution.score))
        self._best = solution, len(self._history)
        if self.checkpoint is not None:
            self.checkpoint.touch()
        self._stop_if_reached()
        if self._callback is not None and solution.score < math.inf:
            self._to_caller.put(self._result("running"))
            self._to_worker.get()

    def prove(self, bound: float) -> None:
        """Note that no solution scores less."""
        if not self.bounds or bound > self.bounds[-1][1]:
            self.bounds.append((self.total_seconds, bound))
            self._stop_if_reached()

    def _proved_gap(self) -> float:
        if self._best is None or not self.bounds:
            return math.inf
        return relative_gap(self._best[0].score, self.bounds[-1][1])

    def _stop_if_reached(self) -> None:
        if self._target is not None and self._best and self._best[0].score <= self._target:
            self._stop("target")
        if self.gap is not None and self._proved_gap() <= self.gap:
            self._stop("gap")
        if self._best and self._best[0].score <= self.unbeatable:
            self.prove(self._best[0].score)
            self._stop("finished")

    def execute(self, search: Callable[[], object], fallback: Callable[[], Solution]) -> R:
        """Run `search`. If it is stopped before it has reported anything, `fallback` stands in."""
        self._stop_if_reached()  # by the checkpoint's solution
        given = search, copy_context()
        worker = threading.Thread(target=self._work, args=given, name="pyipt", daemon=True)
        try:
            try:
                with starting_threads():
                    worker.start()
                self._attend(worker)
            except KeyboardInterrupt:
                self._stop("interrupted", overrule=True)
                self._attend(worker)
        finally:
            self._callback = None
            self.halt.set()
            self._to_worker.put(None)
            self._write_last()  # without the fallback, which is no part of the search
        if self._best is None:
            self.offer(fallback())
        result = self._result(self._reason or "finished")
        if self._reason == "interrupted":
            raise Interrupted(result) from None
        return result

    def _write_last(self) -> None:
        if self.checkpoint is None:
            return
        try:
            self.checkpoint.write(self._course)
        except KeyboardInterrupt:
            if self._reason == "interrupted":  # the second Ctrl-C does not wait for the disk
                raise
            self._stop("interrupted", overrule=True)
            self.checkpoint.write(self._course)

    def _work(self, search: Callable[[], object], callers: Variables) -> None:
        """The search's warnings go where the caller's would."""
        try:
            with warnings_to(lambda warning: callers.copy().run(warn, str(warning), type(warning))):
                search()
        except Halted:
            pass
        except BaseException as error:
            self._to_caller.put(error)
            return
        self._to_caller.put(None)

    def _attend(self, worker: threading.Thread) -> None:
        """Serve the worker until it ends, or has overstayed a stop: numpy cannot be interrupted."""
        give_up = math.inf
        with self._bar() as show:
            while (now := self.seconds) < give_up:
                if now >= self._deadline:
                    self._stop("time_limit")
                if self._reason is not None and give_up == math.inf:
                    timed = self._reason == "time_limit" and self._best is not None
                    give_up = now + (0.03 * max(now, 1) if timed else _GRACE)
                show()
                if self.checkpoint is not None and self._reason is None:
                    self.checkpoint.write_if_due(self._course, now, self._deadline)
                until = self._deadline if self._reason is None else give_up
                patience = min(_TICK, max(until - self.seconds, 0))
                try:
                    message: Any = self._to_caller.get(timeout=patience)
                except Empty:
                    continue
                if message is None:
                    return worker.join()  # till then, it holds the problem's arrays
                if isinstance(message, BaseException):
                    raise message
                self._call_back(message)

    def _call_back(self, result: R) -> None:
        callback, self._callback = self._callback, None  # one that raises is not called again
        try:
            if callback is not None and callback(result):
                self._stop("callback")
            elif self._reason != "interrupted":
                self._callback = callback
        finally:
            self._to_worker.put(None)

    def _stop(self, reason: str, overrule: bool = False) -> None:
        if self._reason is None or overrule:
            self._reason = reason
        self.halt.set()

    def _result(self, reason: str) -> R:
        assert self._best is not None
        (values, score), entries = self._best
        seconds, history = self.total_seconds, self._finite_history(entries)
        return self._make_result(values.copy(), score, self.seed, seconds, reason, history)

    def _finite_history(self, entries: int) -> tuple[tuple[float, float], ...]:
        return tuple(entry for entry in self._history[:entries] if entry[1] < math.inf)

    @contextmanager
    def _bar(self) -> Iterator[Callable[[], None]]:
        if not self._progress:
            yield lambda: None
            return
        from tqdm import tqdm

        def show() -> None:
            bar.n = min(1.0, max(self.done or 0.0, self.seconds / max(self.time_limit, 1e-9)))
            known = self.done is not None or self.time_limit < math.inf
            bar.bar_format = "{percentage:3.0f}%|{bar}| " * known + "{elapsed} {desc}"
            best = f"best {self._best[0].score:.10g}" if self._best else "setting up"
            if (gap := self._proved_gap()) < math.inf:
                best += f", bound {self.bounds[-1][1]:.10g}, gap {percent_up(gap)}"
            bar.set_description_str(best)

        with tqdm(total=1.0, file=sys.stderr, leave=False, bar_format="{elapsed}") as bar:
            yield show
