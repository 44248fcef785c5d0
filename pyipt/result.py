"""What a search returns."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field
from decimal import ROUND_CEILING, Context
from typing import Any

from numpy.typing import ArrayLike, NDArray

from pyipt.arrays import Tour

__all__ = ["Interrupted", "Result", "StateResult"]


@dataclass(frozen=True, eq=False)
class Result:
    """The best tour of a search.

    Attributes:
        tour: 0-based cities in visiting order, without the first one repeated.
        length: Its length in the instance's units.
        seed: The seed given, or else the one drawn.
        seconds: Wall-clock time, set-up included.
        stop_reason: "finished", "time_limit", "target", "gap", "callback" or "interrupted";
            "running" in the results that a callback sees.
        history: The seconds and the length at each improvement.
        closed: Whether the tour returns to its first city.
        labels: The instance's labels in visiting order; None if it has none.
        lower_bound: No tour is shorter. None if no bound was computed.
        bounds: The seconds and the lower bound at each rise.
        archive: The tours that one of the paper's methods ended with, best first.
        trace: Its course, as equal columns with a row for each search or temperature.
            docs/paper.md describes them. None from `solve`, and in what a callback sees.
    """

    tour: Tour = field(repr=False)
    length: float
    seed: int
    seconds: float
    stop_reason: str
    history: tuple[tuple[float, float], ...] = field(repr=False)
    closed: bool = True
    labels: list[Hashable] | None = field(default=None, repr=False)
    lower_bound: float | None = None
    bounds: tuple[tuple[float, float], ...] = field(default=(), repr=False)
    archive: tuple[Tour, ...] = field(default=(), repr=False)
    trace: dict[str, NDArray[Any]] | None = field(default=None, repr=False)

    @property
    def gap(self) -> float | None:
        """The most by which the tour can exceed the optimum, as a share of that; 0 if optimal."""
        return None if self.lower_bound is None else relative_gap(self.length, self.lower_bound)


def relative_gap(length: float, bound: float) -> float:
    """The greatest (length - optimum) / |optimum| for an optimum from `bound` to `length`."""
    if bound >= length:
        return 0.0
    nearest_to_zero = max(bound, -length)
    return (length - bound) / nearest_to_zero if nearest_to_zero > 0 else math.inf


def percent_up(gap: float) -> str:
    """A gap in three digits, rounded up so that it claims no more than is proved."""
    return f"{float(Context(3, ROUND_CEILING).create_decimal(repr(float(gap))) * 100):g}%"


@dataclass(frozen=True, eq=False)
class StateResult:
    """The best state of a search.

    Attributes:
        state: For a spin glass, 1 or -1 for each spin.
        energy: Its energy in the problem's units.
        seed: The seed given, or else the one drawn.
        seconds: Wall-clock time, set-up included.
        stop_reason: As in `pyipt.Result`.
        history: The seconds and the energy at each improvement.
        archive, trace: As in `pyipt.Result`, with states and energies.
    """

    state: NDArray[Any] = field(repr=False)
    energy: float
    seed: int
    seconds: float
    stop_reason: str
    history: tuple[tuple[float, float], ...] = field(repr=False)
    archive: tuple[NDArray[Any], ...] = field(default=(), repr=False)
    trace: dict[str, NDArray[Any]] | None = field(default=None, repr=False)


StateLike = ArrayLike | StateResult


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a search; `result` holds the best that it had found.

    For `solve_many` that is the list of results, with None for each problem that was not finished.
    For `lower_bound` it is the bound.
    """

    def __init__(self, result: Any) -> None:
        super().__init__(result)
        self.result = result
