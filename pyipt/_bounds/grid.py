"""A matrix of costs rounded down to whole steps above its least entry."""

import math
import sys
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyipt._kernels.control import Halt
from pyipt._tours.scaling import bands

WHOLE_BITS = 53  # whole costs stay as they are up to here; the dual values need the other bits
REAL_BITS = 46  # for costs that are rounded anyway: far finer than the precision of a proof


def _off_diagonal(matrix: NDArray[Any]) -> list[NDArray[Any]]:
    """Views of all the entries but the diagonal's."""
    size = len(matrix)
    entries = matrix.ravel(order="K")[1:].reshape(size - 1, size + 1)[:, :-1]
    return [entries[band] for band in bands(size - 1)]


def least_entry(matrix: NDArray[Any]) -> float:
    least: float = min(band.min().item() for band in _off_diagonal(matrix))
    return least


@dataclass(frozen=True)
class Grid:
    """A cost counts as `least` and a whole number of steps, at most `most`."""

    least: float
    step: float
    most: int
    whole: bool  # whether all costs below the cap are whole numbers, whatever their type
    rounded: bool  # or else the steps meet each cost below the cap

    @classmethod
    def of(cls, matrix: NDArray[Any], edges: int, length: Fraction | None, halt: Halt) -> "Grid":
        """For tours of so many `edges`, one of which has this `length`, if one is known.

        An edge that is capped at `most` makes any tour longer than that one. If there is none, it
        makes it longer than any tour without a forbidden edge.
        """
        least, greatest = _extremes(matrix, halt)
        longest = edges * Fraction(greatest) if length is None else length
        extent = longest - edges * Fraction(least)
        step: float = _common_step(matrix, least, extent, halt)
        whole = step > 0
        if rounded := not whole or extent >= 2**WHOLE_BITS:
            extent = max(extent, Fraction(math.ulp(least)))
            bits = extent.numerator.bit_length() - extent.denominator.bit_length() + 1
            step = math.ldexp(1, max(bits - REAL_BITS, -1074))
            # A certificate's checker can repeat the rounding exactly if the steps count from 0.
            least = type(least)(Fraction(least) // Fraction(step) * Fraction(step))
        most = (longest - edges * Fraction(least)) // Fraction(step) + 1
        return cls(least, step, most, whole, rounded)

    def down(self, costs: NDArray[Any]) -> NDArray[Any]:
        """The steps of each cost. Those of the diagonal mean nothing."""
        steps: NDArray[Any]
        if costs.dtype.kind == "i":
            steps = _excess(costs, self.least) // np.uint64(self.step)
            return steps.clip(None, np.uint64(self.most))
        with np.errstate(over="ignore"):
            steps = (costs - self.least) / self.step
        if self.rounded:
            steps *= 1 - 2.0**-51  # the difference may have been rounded up
        return np.asarray(np.floor(steps.clip(0, self.most)))


def _excess(costs: NDArray[Any], least: float) -> NDArray[np.uint64]:
    """It may need all 64 bits, into which the signed difference wraps."""
    return (costs.astype(np.int64, copy=False) - np.int64(least)).view(np.uint64)


def _extremes(matrix: NDArray[Any], halt: Halt) -> tuple[float, float]:
    """The least and the greatest finite cost."""
    least, greatest = math.inf, -math.inf
    for band in _off_diagonal(matrix):
        halt.check()
        if band.dtype.kind == "f":
            band = band[band < math.inf]
        if band.size:
            least, greatest = min(least, band.min().item()), max(greatest, band.max().item())
    return (least, greatest) if least < math.inf else (0, 0)


def _common_step(matrix: NDArray[Any], least: float, extent: Fraction, halt: Halt) -> int:
    """The greatest common divisor of the costs' differences; 0 unless the costs are whole.

    No two lengths are closer than that. Costs more than `extent` above the least do not count,
    since no tour of interest has them: so a filler for "do not use" may be any number.
    """
    step = int(extent >= 2**WHOLE_BITS)  # such costs are rounded, and need no divisor
    for band in _off_diagonal(matrix):
        halt.check()
        if band.dtype.kind == "f":
            band = band[band - least <= float(min(extent, Fraction(sys.float_info.max)))]
            if (band != np.rint(band)).any():
                return 0
        elif step == 1:
            break
        if step != 1:
            excess = band - least if band.dtype.kind == "f" else _excess(band, least)
            step = int(np.gcd.reduce(excess[excess <= int(extent)].astype(np.int64), initial=step))
    return step or 1
