"""One picture of the rows of Tables I and II, ours beside the paper's."""

import io
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING

from pyipt.formats.atomic import write_atomic
from pyipt.validation import _published, markdown
from pyipt.validation.tables import Finding
from pyipt.validation.verdict import Sample

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# The colour, the symbol, and the shift from the row's middle, so that neither hides the other.
_STYLES = {"paper": ("0.25", "s", -0.19), "pyipt": ("C1", "o", 0.19)}
_VERDICTS = {"agrees": "0.25", "better": "C0", "worse": "C3"}
_LINEAR = 0.01  # percent; the axis of the excess is linear below, since many runs have none
_TITLES = {"I": "Table I: multi-start", "II": "Table II: thermal cycling"}


def figure(findings: Sequence[Finding]) -> "Figure":
    """A line for each finding, with its lengths, its optimal runs, its effort and its verdict."""
    from matplotlib.figure import Figure

    picture = Figure(figsize=(11, 1.9 + 0.27 * len(findings)), layout="constrained")
    axes = picture.subplots(1, 4, sharey=True, width_ratios=(4.6, 1.6, 2.2, 2.7))
    lengths, hits, efforts, words = axes
    places = _lay_out(axes, findings)
    for y, found in zip(places, findings, strict=True):
        optimum = _published.OPTIMA[found.row.instance]
        for source, sample, effort in (
            ("paper", found.row.sample, found.paper_effort),
            ("pyipt", found.sample, found.effort),
        ):
            colour, symbol, shift = _STYLES[source]
            style = {"color": colour, "marker": symbol, "markersize": 4, "clip_on": False}
            low, mean, high = _excesses(sample, optimum)
            lengths.hlines(y + shift, low, high, color=colour, linewidth=1)
            lengths.plot(mean, y + shift, label=source, **style)
            hits.plot(100 * sample.hits / sample.runs, y + shift, label=source, **style)
            efforts.plot(effort, y + shift, label=source, **style)
        _write(
            words, y, markdown.mean(found.row.sample), markdown.mean(found.sample), found.verdict
        )

    lengths.set_xscale("symlog", linthresh=_LINEAR, linscale=0.7)
    lengths.set_xlabel("excess over the optimum (%)\nthe mean, on a line from best run to worst")
    lengths.set_xlim(left=0)
    hits.set(xlabel="optimal runs (%)", xlim=(-8, 108), xticks=(0, 50, 100))
    efforts.update_datalim([(1, 0), (10, 0)])  # so that a few rows, too, get two labelled ticks
    efforts.set(xlabel="relative effort\n(K = 50 is 1)", xscale="log")
    for ax in (lengths, efforts):
        ax.xaxis.set_major_formatter("{x:g}")
        ax.xaxis.set_minor_formatter("")
    for ax in (lengths, hits, efforts):
        ax.grid(axis="x", alpha=0.3)
    words.set(xlim=(0, 1), xticks=(), xlabel="mean length, and verdict")
    labels = [f"paper (runs a row: {_published.RUNS})", f"pyipt ({findings[0].sample.runs})"]
    picture.legend(lengths.lines[:2], labels, loc="outside upper center", ncols=2, frameon=False)
    return picture


def save(findings: Sequence[Finding], path: str) -> None:
    """Write the picture, in the format that the ending of `path` names."""
    data = io.BytesIO()
    figure(findings).savefig(data, format=Path(path).suffix[1:], dpi=110)
    write_atomic(path, data.getvalue())


def _excesses(sample: Sample, optimum: int) -> list[float]:
    return [100 * (length / optimum - 1) for length in (sample.low, sample.mean, sample.high)]


def _lay_out(axes: Sequence["Axes"], findings: Sequence[Finding]) -> list[int]:
    """Name the rows, head each table and shade every other instance; return each row's height."""
    labels: list[str] = []
    places = []
    for table, rows in groupby(findings, lambda found: found.row.table):
        _write(axes[-1], len(labels), "paper", "pyipt", "")
        labels.append(_TITLES[table])
        for number, (name, group) in enumerate(groupby(rows, lambda found: found.row.instance)):
            first = len(labels)
            for found in group:
                searches = f"K = {found.row.searches}, " if found.row.searches else ""
                places.append(len(labels))
                labels.append(f"{name}, {searches}$N_a$ = {found.row.archive}")
            for ax in axes if number % 2 == 0 else ():
                ax.axhspan(first - 0.5, len(labels) - 0.5, color="0.94", linewidth=0, zorder=0)
    axes[0].set_yticks(range(len(labels)), labels, fontsize=9)
    axes[0].set_ylim(len(labels) - 0.5, -0.5)
    for label in axes[0].get_yticklabels():
        label.set_fontweight("bold" if label.get_text() in _TITLES.values() else "normal")
    for ax in axes:
        ax.tick_params(left=False)
        ax.spines[["left", "right", "top"]].set_visible(False)
    return places


def _write(ax: "Axes", y: float, paper: str, ours: str, verdict: str) -> None:
    colours = (_STYLES["paper"][0], "k", _VERDICTS.get(verdict))
    for x, text, colour in zip((0.3, 0.67, 0.98), (paper, ours, verdict), colours, strict=True):
        ax.text(x, y, text, color=colour, fontsize=9, ha="right", va="center")
