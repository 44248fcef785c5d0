"""Whether two series of runs could come from one method. docs/validation.md states the test."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

# Any false verdict in the 38 rows has a chance of 5% at most: two tests a row, two sides a test.
TAIL = 0.05 / (38 * 2 * 2)


@dataclass(frozen=True)
class Sample:
    """A series of tour lengths.

    Attributes:
        runs: How many there are.
        low, high, mean, deviation: Their extremes, mean and sample standard deviation.
        hits: How many have the best known length.
        rounding: The most that printing may have moved the mean.
    """

    runs: int
    low: float
    high: float
    mean: float
    deviation: float
    hits: int
    rounding: float = 0.0

    @classmethod
    def from_lengths(cls, lengths: Sequence[float], best: float, rounding: float = 0.0) -> "Sample":
        deviation = statistics.stdev(lengths) if len(lengths) > 1 else 0.0
        hits = sum(length <= best for length in lengths)
        mean = statistics.fmean(lengths)
        return cls(len(lengths), min(lengths), max(lengths), mean, deviation, hits, rounding)

    @classmethod
    def from_summary(
        cls, runs: int, *, low: float, high: float, mean: float, hits: int, rounding: float
    ) -> "Sample":
        """Estimate the deviation, which the paper does not print, from what it does print.

        The runs at `low` and one at `high` are known, and with them the mean of the others. These
        get a fifth of the largest variance that fits between the extremes: the share that the
        inner 18 of 20 normal values have.
        """
        known = [low] * min(max(hits, 1), runs - 1) + [high]
        squares = sum((length - mean) ** 2 for length in known)
        if others := runs - len(known):
            centre = min(max((runs * mean - sum(known)) / others, low), high)
            squares += others * (centre - mean) ** 2
            squares += (others - 1) * (centre - low) * (high - centre) / 5
        return cls(runs, low, high, mean, math.sqrt(squares / (runs - 1)), hits, rounding)

    @property
    def range(self) -> float:
        return self.high - self.low


def margin(ours: Sample, theirs: Sample, stray: float) -> float:
    """The largest difference of the means that chance and rounding explain.

    Student's test with the pooled variance sets it. Tour lengths have a long tail, which that
    test misjudges in short series, so it is never less than two runs that are `stray` off make.
    """
    from scipy.special import stdtrit

    freedom = ours.runs + theirs.runs - 2
    if freedom < 1:
        return math.inf
    variance = sum((s.runs - 1) * s.deviation**2 for s in (ours, theirs)) / freedom
    error = math.sqrt(variance * (1 / ours.runs + 1 / theirs.runs))
    chance = max(-float(stdtrit(freedom, TAIL)) * error, 2 * stray / min(ours.runs, theirs.runs))
    return chance + ours.rounding + theirs.rounding


def _too_few_hits(one: Sample, other: Sample) -> bool:
    """Fisher's exact test that `one` reaches the best known length less often than `other`."""
    from scipy.stats import hypergeom

    tail = hypergeom.cdf(one.hits, one.runs + other.runs, one.hits + other.hits, one.runs)
    return bool(tail < TAIL)


def verdict(ours: Sample, theirs: Sample, stray: float) -> str:
    """The word for `ours`: "worse" if either test says so, else "better" likewise, or "agrees"."""
    excess, allowed = ours.mean - theirs.mean, margin(ours, theirs, stray)
    if excess > allowed or _too_few_hits(ours, theirs):
        return "worse"
    if excess < -allowed or _too_few_hits(theirs, ours):
        return "better"
    return "agrees"
