"""What many rows show together, though each alone may be too uncertain to show it."""

import math
import statistics
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from pyipt.validation import markdown
from pyipt.validation.verdict import Sample

if TYPE_CHECKING:
    from pyipt.validation.tables import Finding

LEVEL = 0.05  # both sides together; it is one test, so the rows' correction does not apply
_LEAST_P = 0.001  # further out, the normal tail is no guide to the digits


def score(pairs: Iterable[tuple[Sample, Sample]]) -> float:
    """The z of a stratified permutation test; it is negative if the first samples are shorter.

    If one method made both series of a row, any split of their runs into two is as likely as the
    true one. Over these splits the difference of the means averages 0, and has a variance that the
    summaries give, however skewed the lengths and unequal the series. The rows' differences, each
    over its deviation, have a nearly normal sum. Merely counting their signs would not do: the mean
    of a few skewed lengths is more often too low than too high.
    """
    scores = []
    for ours, theirs in pairs:
        difference = ours.mean - theirs.mean
        weight = 1 / ours.runs + 1 / theirs.runs
        squares = difference**2 / weight + sum(
            (s.runs - 1) * s.deviation**2 for s in (ours, theirs)
        )
        if squares:  # a row whose runs all tie says nothing
            variance = weight * squares / (ours.runs + theirs.runs - 1)
            variance += (ours.rounding**2 + theirs.rounding**2) / 3  # as of a uniform error
            scores.append(difference / math.sqrt(variance))
    return sum(scores) / math.sqrt(max(len(scores), 1))


def p_value(z: float) -> float:
    """The chance of a normal variable as far from 0 as `z`, on either side."""
    return math.erfc(abs(z) / math.sqrt(2))


def report(findings: Sequence["Finding"]) -> str:
    """The lengths and the effort of each table, as two Markdown tables, each with its meaning."""
    names = sorted({found.row.table for found in findings})
    tables = {name: [found for found in findings if found.row.table == name] for name in names}
    return "\n\n".join(filter(None, [_lengths(tables, findings), _efforts(tables)]))


def _lengths(tables: dict[str, list["Finding"]], findings: Sequence["Finding"]) -> str:
    if len(findings) < 2:
        return ""
    groups = {**tables, "both": findings} if len(tables) > 1 else tables
    lines = []
    for name, group in groups.items():
        below = sum(found.sample.mean < found.row.sample.mean for found in group)
        above = sum(found.sample.mean > found.row.sample.mean for found in group)
        z = _score(group)
        counts = [len(group), below, len(group) - below - above, above]
        p = f"{p_value(z):.2g}" if p_value(z) >= _LEAST_P else f"< {_LEAST_P}"
        lines.append([name, *counts, f"{z:.1f}", p])
    z = _score(findings)
    outcome = (
        f"our tours are {'shorter' if z < 0 else 'longer'} than the paper's"
        if p_value(z) < LEVEL
        else "the runs cannot tell our lengths from the paper's"
    )
    header = ["Table", "Rows", "Mean below the paper's", "Equal", "Above", "z", "p"]
    return f"{markdown.table(header, lines)}\n\nAcross the rows, {outcome} (level {LEVEL:.0%})."


def _score(findings: Sequence["Finding"]) -> float:
    return score((found.sample, found.row.sample) for found in findings)


def _efforts(tables: dict[str, list["Finding"]]) -> str:
    lines = []
    for name, group in tables.items():
        ratios = [f.effort / f.paper_effort for f in group if f.row != f.row.unit]
        if ratios:
            # A clock too coarse for a run gives it no time, and 0 has no logarithm.
            mean = statistics.geometric_mean(ratios) if min(ratios) > 0 else 0.0
            figures = [f"{ratio:.2f}" for ratio in (mean, min(ratios), max(ratios))]
            lines.append([name, len(ratios), sum(ratio > 1 for ratio in ratios), *figures])
    if not lines:
        return ""
    header = ["Table", "Rows", "Effort above the paper's", "Geometric mean", "Least", "Most"]
    return (
        f"{markdown.table(header, lines)}\n\nThe ratios are our relative effort over the paper's, "
        "without the rows that are its unit."
    )
