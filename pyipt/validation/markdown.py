"""Tables that read well on a terminal and paste into Markdown."""

from collections.abc import Iterable, Sequence

from pyipt.validation.verdict import Sample


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [list(header), *([str(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    text = ["| " + " | ".join(map(str.ljust, line, widths)) + " |" for line in lines]
    text.insert(1, "|" + "|".join("-" * (width + 2) for width in widths) + "|")
    return "\n".join(text)


def rough(value: float) -> str:
    """Three significant digits, or all before the point."""
    return f"{value:.0f}" if abs(value) >= 100 else f"{value:.3g}"


def mean(sample: Sample) -> str:
    """A mean length with one decimal, or with none where the paper prints none."""
    return f"{sample.mean:.{0 if sample.rounding == 0.5 else 1}f}"


def length(value: float) -> str:
    """A tour length, with decimals only if it has any."""
    return f"{value:.0f}" if value == round(value) else f"{value:.9g}"
