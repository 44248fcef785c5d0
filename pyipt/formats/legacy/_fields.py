"""Telling which of the numbers that go with a run are its length and its time."""

import math
import statistics
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby

from pyipt.errors import InputError
from pyipt.formats.legacy._labels import Timing, label_of
from pyipt.formats.legacy._text import Number
from pyipt.formats.legacy._times import pick_time, warn_of_cooling

Stated = tuple[Number | None, Number | None]  # a run's length, and its time as `pick_time` gives it


def is_near(value: float, expected: float) -> bool:
    """Whether `value` could be the length of a tour, if another has the length `expected`."""
    return min(expected / 2, expected * 3) <= value <= max(expected / 2, expected * 3)


def name_columns(numbers: Sequence[Number], columns: Sequence[str]) -> list[Number]:
    """`numbers` with the roles that the user gave them."""
    if len(numbers) != len(columns):
        where = f"line {numbers[0].line}: " if numbers else ""
        raise InputError(f"{where}a run has {len(numbers)} numbers, not the {len(columns)} named")
    named = []
    for number, column in zip(numbers, columns, strict=True):
        label = label_of([column.strip()] if column.strip() else [])
        if label.role != "time":
            label = label._replace(role=label.role or "other", timing=Timing.NEVER)
        unit = number.unit if label.unit == 1 else label.unit
        named.append(number.labelled(label._replace(unit=unit)))
    return named


def pick(numbers: Sequence[Number], expected: float) -> tuple[int | None, int | None]:
    """Where the length and the time are: by their labels, or else by their size and type."""
    lengths = [i for i, number in enumerate(numbers) if number.role == "length"] or [
        i for i, number in enumerate(numbers) if not number.role and is_near(number.value, expected)
    ]
    length = min(lengths, key=lambda i: abs(numbers[i].value - expected), default=None)
    return length, pick_time(numbers, length)[0]


def read_table(numbers: Sequence[Number], expected: float, columns: Sequence[str]) -> list[Stated]:
    """One run a line, among titles and summaries; or a list of lengths, and then one of times."""
    lines = [list(group) for _, group in groupby(numbers, key=lambda number: number.line)]
    if columns:
        lines = _named_rows(lines, expected, columns)
    elif listed := _read_lists([n for n in numbers if not n.worded], expected):
        return listed
    shapes = Counter(_shape(line) for line in lines if pick(line, expected)[0] is not None)
    if not shapes:
        return []
    shape = max(shapes, key=lambda shape: (shapes[shape], not shape[0]))
    rows = [line for line in lines if _shape(line) == shape]
    for line in lines:
        if _shape(line) != shape and _is_damaged_row(line, rows):
            raise InputError(
                f"line {line[0].line} is not like the other lines of the table: it has "
                f"{len(line)} numbers{' and other text' * line[0].worded}, "
                f"where line {rows[0][0].line} has {len(rows[0])} numbers alone"
            )
    typical = [
        column[0]._replace(value=_median(column), whole=all(number.whole for number in column))
        for column in zip(*rows, strict=True)
    ]
    length, _ = pick(typical, expected)
    if length is None:
        return []
    if typical[length].value < expected / 10 > 0:
        raise InputError(
            f"lengths such as {typical[length].value:g} cannot be of this instance, "
            f"whose tours measure about {expected:.6g}"
            + "; remove any marks between thousands"
            * is_near(1000 * typical[length].value, expected)
        )
    rivals = [n for n in typical if not n.role and is_near(n.value, expected)]
    if not typical[length].role and len(rivals) > 1:
        raise InputError("several columns could be the lengths; name them with --fields")
    warn_of_cooling(list(zip(*rows, strict=True)))
    others = [number for line in lines if _shape(line) != shape for number in line]
    times = _times_of(rows, [n.whole for n in typical], others, length)
    return [(row[length], time) for row, time in zip(rows, times, strict=True)]


def _named_rows(
    lines: list[list[Number]], expected: float, columns: Sequence[str]
) -> list[list[Number]]:
    """The numbers of each run, as the user named them: on a line, on several, or in arrays."""
    count = len(columns)
    numbers = [number for line in lines for number in line]
    starts = set(accumulate(map(len, lines), initial=0))
    runs, left = divmod(len(numbers), count)
    if count > 1 and runs and not left:
        in_turn = [numbers[i * count : (i + 1) * count] for i in range(runs)]
        for rows, step in ((in_turn, count), ([numbers[i::runs] for i in range(runs)], runs)):
            named = [name_columns(row, columns) for row in rows]
            lengths = [n.value for row in named for n in row if n.role == "length"]
            if (
                starts.issuperset(range(0, len(numbers), step))
                and all(is_near(length, expected) for length in lengths)
                and len(set(map(_shape, named))) == 1
            ):
                return named
    worded = all(line[0].worded for line in lines if len(line) == count)
    return [
        name_columns(line, columns)
        for line in lines
        if not line[0].worded or (worded and len(line) == count)
    ]


def _times_of(
    rows: list[list[Number]], whole: list[bool], others: list[Number], length: int
) -> Iterator[Number | None]:
    """Each row's time: in a column, or on other lines whose label comes once for each row."""
    by_label = defaultdict(list)
    for number in others:
        if number.label:
            by_label[number.label].append(number)
    beside = [column for column in by_label.values() if len(column) == len(rows)]
    above = rows[0]
    for i, row in enumerate(rows):
        if not any(number.label for number in row):  # a remark has parted it from its heading
            row = [a._replace(value=n.value, line=n.line) for a, n in zip(above, row, strict=True)]
        above = row
        own = [number._replace(whole=w) for number, w in zip(row, whole, strict=True)]
        yield pick_time(own + [column[i] for column in beside], length)[1]


def _shape(line: list[Number]) -> tuple[bool, tuple[str, ...]]:
    return line[0].worded, tuple(number.role * number.worded for number in line)


def _is_damaged_row(line: list[Number], rows: list[list[Number]]) -> bool:
    """Whether an odd line belongs to the table, as a title, a summary or a remark does not."""
    first, top, bottom = line[0], rows[0][0], rows[-1][0]
    if top.worded:
        return False
    is_numbered = top.whole and bottom.value - top.value == len(rows) - 1
    if first.line < top.line:
        return len(line) > 1 and is_numbered and first.value == top.value - 1
    is_next = len(line) > 1 and is_numbered and first.value == bottom.value + 1
    return not first.worded or (not first.role and (is_next or first.line < bottom.line))


def _median(column: Sequence[Number]) -> float:
    return statistics.median([n.value for n in column if math.isfinite(n.value)] or [math.nan])


def _read_lists(numbers: list[Number], expected: float) -> list[Stated]:
    """What WRITE makes of an array of lengths, which an array of times may follow."""
    lengths = [n for n in numbers if n.role in ("", "length") and is_near(n.value, expected)]
    times = numbers[len(lengths) :]
    if len(lengths) < 3 or lengths != numbers[: len(lengths)] or lengths[0].line != lengths[2].line:
        return []
    if len(times) not in (0, len(lengths)):
        return []
    # A heading reaches only the first line of an array.
    times = [times[0]._replace(value=time.value, line=time.line) for time in times]
    return [(n, pick_time(times[i : i + 1], None)[1]) for i, n in enumerate(lengths)]
