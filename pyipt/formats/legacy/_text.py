"""The numbers in what a Fortran program printed, each with its line and its label."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from pyipt.formats.legacy import _wording
from pyipt.formats.legacy._labels import Label, Timing, seconds_in
from pyipt.formats.legacy._labels import role_of as role_of

_INTEGER = re.compile(r"[+-]?[0-9]{1,18}")
# Fortran leaves out the letter before an exponent of three digits.
_REAL = re.compile(
    r"([+-]?(?=\.?[0-9])[0-9]*(?:\.([0-9]*))?)(?:[dDeEqQ]([+-]?[0-9]{1,3})|([+-][0-9]{3}))?"
)
_UNPRINTABLE = re.compile(r"\*+|[+-]?(?:nan|inf|infinity)", re.IGNORECASE)
_REPEATED = re.compile(r"([0-9]{1,6})\*(.+)")
_WITH_UNIT = re.compile(r"([0-9]*\.?[0-9]+)([^\W\d_]+)")


class Number(NamedTuple):
    """One number of a file.

    Attributes:
        value: NaN if it overflowed its field.
        whole: Whether it was written as an integer.
        line: Its line or record, from 1.
        rounding: The most that writing it may have moved it.
        role: What its label says it is: "length", "time", "other", or "" for no known label.
        worded: Whether its line holds words too.
        label, timing, unit: Its label's words, and what else `Label` holds.
        doubt: For a run's time, what is uncertain about it.
    """

    value: float
    whole: bool
    line: int
    rounding: float = 0.0
    role: str = ""
    worded: bool = False
    label: str = ""
    timing: Timing = Timing.OPEN
    unit: float = 1.0
    doubt: str = ""

    def labelled(self, label: Label) -> "Number":
        return self._replace(
            label=label.text, role=label.role, timing=label.timing, unit=label.unit
        )


def _number(field: str, line: int) -> Number | None:
    if _INTEGER.fullmatch(field):
        return Number(int(field), True, line, 0.5)
    if match := _REAL.fullmatch(field):
        exponent = int(match[3] or match[4] or 0)
        rounding = float(f"0.5e{exponent - len(match[2] or '')}")
        return Number(float(f"{match[1]}e{exponent}"), False, line, rounding)
    if _UNPRINTABLE.fullmatch(field):
        return Number(math.nan, field[0] == "*", line)
    return None


def _plain(line: str) -> str:
    """The line with decimal points, and without a comment's mark that could pass for a unit."""
    line = line.removeprefix("%")
    if ";" in line or re.search(r"\d\s+\d+,\d|\d,\d+\s+\d", line):  # DECIMAL='COMMA'
        return re.sub(r"(?<=\d),(?=\d)", ".", line)
    return line


def _fields(line: str) -> Iterator[str]:
    line = re.sub(r"(?<=\d)(?=\*\*)|(?<=\*\*)(?=\d)", " ", line)
    for field in _wording.FIELD.findall(line):
        if repeated := _REPEATED.fullmatch(field):
            yield from [repeated[2]] * int(repeated[1])
        elif (joined := _WITH_UNIT.fullmatch(field)) and seconds_in(joined[2]):
            yield from (joined[1], f"({joined[2]})")
        else:
            yield field


def _split(line: str, count: int) -> tuple[list[Number], list[list[str]]]:
    """The numbers of a line, and the other fields before each and after the last."""
    numbers: list[Number] = []
    gaps: list[list[str]] = [[]]
    for field in _fields(line):
        if number := _number(field, count):
            numbers.append(number)
            gaps.append([])
        else:
            gaps[-1].append(field)
    return numbers, gaps


def scan(lines: list[str]) -> list[Number]:
    """The numbers of `lines`, labelled by the words beside them or by a heading above."""
    numbers: list[Number] = []
    heading = ""  # it holds for as long as the lines below it fit
    is_first = False  # below the heading
    for count, line in enumerate(map(_plain, lines), start=1):
        found, gaps = _split(line, count)
        if all(math.isnan(number.value) for number in found):
            if any(map(_wording.words_in, gaps)):
                heading, is_first = line, True
            continue
        worded = any(field not in _wording.MARKS for gap in gaps for field in gap)
        columns = _wording.column_labels(heading, len(found)) if heading and not worded else ()
        if len(columns) == 1 and _is_beside_lengths(found[0], columns[0]):
            numbers.append(found[0].labelled(columns[0])._replace(worded=True))
        elif columns:
            numbers += map(Number.labelled, found, columns)
        elif heading and (row := _row_with_text(line, count, heading)):
            numbers += row
        elif worded:
            numbers += _labelled_in_line(found, gaps)
            heading = ""
        else:
            titled = _wording.title_labels(heading, len(found)) if is_first else []
            numbers += map(Number.labelled, found, titled) if titled else found
            heading = ""
        is_first = False
    return numbers


def _is_beside_lengths(number: Number, label: Label) -> bool:
    """Whether its heading shows a lone number to be neither a city nor a table's row."""
    return label.role == "time" or (label.role == "other" and not number.whole)


def _row_with_text(line: str, count: int, heading: str) -> list[Number]:
    """The numbers of a table's row whose other cells, such as remarks, are text or empty."""
    cells = re.split(r"[,;|\t]", line) if re.search(r"[,;|\t]", heading) else line.split()
    row = []
    for cell, label in zip(cells, _wording.column_labels(heading, len(cells)), strict=False):
        if number := _number(cell.strip("\"' "), count):
            row.append(number.labelled(label))
        elif cell.strip() and (label.role or (len(cell) > 1 and role_of([cell]))):
            return []  # a damaged row, a summary, or a line with labels of its own
    return row if any(number.role == "length" for number in row) else []


def _labelled_in_line(found: list[Number], gaps: list[list[str]]) -> list[Number]:
    return [
        number.labelled(label)._replace(worded=True)
        for number, label, gap in zip(found, _wording.line_labels(gaps), gaps, strict=False)
        # Asterisks that follow no word are a banner's frame.
        if _wording.words_in(gap) or not (number.whole and math.isnan(number.value))
    ]


def part_touching_fields(lines: list[str], size: int) -> list[str]:
    """`lines` with blanks between cities whose fields are just as wide as the number `size`."""
    width = len(str(size))
    is_field = re.compile(r" *[0-9]+|\*+").fullmatch
    parted, pending = [], 0  # the cities still missing from the tour on the lines above
    for line in map(str.rstrip, lines):
        fields: list[str] = []
        start = len(line)
        while start >= width and len(fields) < size and is_field(line[start - width : start]):
            fields.append(line[start - width : start])
            start -= width
        cities = sum("*" in field or 1 <= int(field) <= size for field in fields)
        is_full = cities >= max(5, 0.8 * len(fields))
        is_last = 0 < cities == len(fields) <= pending + 1 and pending and not line[:start].strip()
        parted.append(" ".join([line[:start], *fields[::-1]]) if is_full or is_last else line)
        pending = max((pending or size) - len(fields), 0) if is_full else 0
    return parted
