"""Whether two series of runs differ, when all the lengths of both are known.

The tests are permutation tests. If both series come from one method, every way of dealing their
runs into two series is as likely as the one observed, however skewed the lengths are and however
many of them tie. docs/legacy.md states the tests; `verdict.py` judges the paper's rows instead.
"""

import math
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

LEVEL = 0.05
_DEALINGS = 10_000  # at that level, 250 of them lie in each tail, which fixes it to about 6%
_MOST_DEALINGS = 1_000_000  # about a second

Reals = NDArray[np.float64]


@dataclass(frozen=True)
class Difference:
    """How our runs differ from the legacy ones. All p-values are two-sided.

    Attributes:
        level: The chance at most that a method is found to differ from itself.
        mean: Our mean length minus the legacy one.
        interval: The confidence interval of `mean`, at 1 - `level`.
        p_means, p_hits: The p-values of the means, and of the counts n_best.
        p_value: That of both tests together. The verdict is "agrees" if it exceeds `level`.
        least_p: The least p-value that so many runs could give.
        verdict: Whether ours "agrees", or is "better" or "worse".
    """

    level: float
    mean: float
    interval: tuple[float, float]
    p_means: float
    p_hits: float
    p_value: float
    least_p: float
    verdict: str


def difference(
    ours: Sequence[float],
    theirs: Sequence[float],
    best: float,
    level: float = LEVEL,
    rounding: float = 0.0,
) -> Difference:
    """Test `ours` against `theirs`.

    Args:
        best: Lengths up to this one count for n_best.
        rounding: The most that printing may have moved their mean; so much is no difference.
    """
    a, b = np.sort(np.array(ours, dtype=float)), np.sort(np.array(theirs, dtype=float))
    mean = float(a.mean() - b.mean())
    lengths = np.append(a - np.clip(mean, -rounding, rounding), b)
    # Whole numbers have exact sums, so that dealings which tie are seen to tie.
    excess = np.rint((lengths - lengths.min()) / (np.ptp(lengths) + rounding or 1) * 2**30)
    misses = np.append(a, b) > best
    dealings = round(min(_DEALINGS * max(LEVEL / level, 1), _MOST_DEALINGS))
    sums = _dealt_sums(np.array([excess, misses]), len(a), dealings)
    worse, better = _p_values(sums), _p_values(-sums)
    p_means, p_hits, p_value = np.minimum(2 * np.minimum(worse, better), 1).tolist()
    word = "worse" if 2 * worse[-1] <= level else "better" if p_value <= level else "agrees"
    reach = _half_width(a, b, level) + rounding
    interval = mean - reach, mean + reach
    return Difference(level, mean, interval, p_means, p_hits, p_value, 2 / sums.shape[1], word)


def _dealt_sums(scores: Reals, count: int, dealings: int) -> Reals:
    """Each row's sum over `count` of its runs: the first ones, and then those of other dealings.

    These are all that exist, or else a random sample that depends on the scores alone.
    """
    runs = scores.shape[1]
    if 2 * count > runs:  # fewer runs are quicker to deal
        rest = _dealt_sums(scores[:, ::-1], runs - count, dealings)
        return np.asarray(scores.sum(axis=1, keepdims=True) - rest)
    if math.comb(runs, count) <= dealings:
        return np.asarray(scores[:, list(combinations(range(runs), count))].sum(axis=2))
    random = np.random.default_rng(zlib.crc32(scores.tobytes()))
    sums, wanted = np.zeros((len(scores), dealings)), np.full(dealings, count)
    for run in range(runs):  # Knuth's selection sampling, for all dealings at once
        taken = random.random(dealings) * (runs - run) < wanted
        taken[0] = run < count
        sums += scores[:, run, None] * taken
        wanted -= taken
    return sums


def _p_values(sums: Reals) -> Reals:
    """The share of dealings with a sum as high as the first: for each row, and then for any row.

    The last is Westfall and Young's correction. It costs the test of the means nothing where the
    counts n_best could show nothing, as when few runs reach the best length.
    """
    as_high = np.array([_count_up_to(-row) for row in sums])
    rarest = as_high.min(axis=0)
    return np.append(as_high[:, 0], (rarest <= rarest[0]).sum()) / len(rarest)


def _count_up_to(values: Reals) -> NDArray[np.int64]:
    """For each value, how many are no greater."""
    _, places, counts = np.unique(values, return_inverse=True, return_counts=True)
    return counts.cumsum()[places]


def _half_width(a: Reals, b: Reals, level: float) -> float:
    """Of Student's interval or of Welch's, whichever is wider.

    Student's is too narrow if the shorter series scatters more; Welch's, if that series happens to
    lack the long tail.
    """
    from scipy.special import stdtrit

    runs = np.array([len(a), len(b)])
    squares = runs * np.array([a.var(), b.var()])
    if not squares.any():
        return 0.0
    freedom = runs.sum() - 2
    estimates = [(freedom, squares.sum() / freedom * (1 / runs).sum())]
    if runs.min() > 1:
        errors = squares / (runs - 1) / runs
        estimates.append((errors.sum() ** 2 / (errors**2 / (runs - 1)).sum(), errors.sum()))
    return max(-float(stdtrit(n, level / 2)) * math.sqrt(variance) for n, variance in estimates)
