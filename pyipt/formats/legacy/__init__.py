"""The runs in a file that a Fortran program wrote: tours, stated lengths and times."""

import math
import os
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from pyipt.arrays import Tour
from pyipt.errors import InputError
from pyipt.formats.legacy import _binary, _fields, _text
from pyipt.formats.legacy._fields import Stated, is_near
from pyipt.formats.legacy._text import Number
from pyipt.formats.legacy._times import pick_time, warn_of_doubts
from pyipt.formats.legacy._tours import BREAK, Span, find_tours
from pyipt.formats.text import decode, naming, read_bytes
from pyipt.instance import Instance

_MOST_BESIDE_A_TOUR = 12  # bare numbers; more than these must be a table
_PRINTER_CODES = re.compile(r"\f|\x1b\[[0-9;]*m")  # a new page, and a terminal's colours


@dataclass(frozen=True, eq=False)
class Run:
    """What a file says of one run.

    Attributes:
        source: The file, and the line or record.
        tour: The 0-based tour; None if the file has none for this run, or an invalid one.
        fault: What is wrong with the tour or the stated length as written, if anything.
        stated: The length that the file states, if any.
        rounding: The most that writing may have moved it.
        seconds: The CPU time that the file states, if any. A guess comes with a warning.
    """

    source: str
    tour: Tour | None = field(repr=False)
    fault: str
    stated: float | None
    rounding: float
    seconds: float | None


def read_runs(
    path: str | os.PathLike[str], instance: Instance, typical: float, columns: Sequence[str] = ()
) -> list[Run]:
    """The runs in `path`. A damaged tour is a run with a fault, not an error.

    Args:
        typical: The length of any fair tour, by which lengths are told from other numbers.
        columns: Names for the numbers that go with each run, if they cannot be told apart so.
    """
    with naming(path):
        content = read_bytes(path)
        if framed := _binary.split_records(content):
            numbers, spans = _scan_records(*framed, len(instance), typical)
        else:
            numbers, spans = _scan_text(_lines(content), len(instance))
        return _runs(
            f"{path}", "record" if framed else "line", numbers, spans, instance, typical, columns
        )


def _lines(content: bytes) -> list[str]:
    try:
        text = unicodedata.normalize("NFKC", decode(content).content)
        return _PRINTER_CODES.sub("", text).split("\n")
    except InputError as error:
        raise InputError(
            f"{error}; nor does it hold whole sequential unformatted records"
        ) from None


def _scan_records(
    order: str, records: list[bytes], whole: bool, size: int, typical: float
) -> tuple[list[Number], list[Span]]:
    if not whole:
        raise InputError(f"record {len(records) + 1} is cut short or damaged")

    def is_length(value: float) -> bool:
        return is_near(value, typical) and (isinstance(typical, float) or value == round(value))

    numbers: list[Number] = []
    spans = []
    for line, record in enumerate(records, start=1):
        found, tours = _binary.scan_record(record, line, order, size, is_length)
        spans += [Span(s.score, s.start + len(numbers), s.end + len(numbers)) for s in tours]
        numbers += found
    return numbers, spans


def _scan_text(lines: list[str], size: int) -> tuple[list[Number], list[Span]]:
    """Read fields as parted by blanks, or as touching if that gives better tours."""
    readings = []
    parted = _text.part_touching_fields(lines, size)
    touch = any(a.split() != b.split() for a, b in zip(lines, parted, strict=True))
    for text in (lines, parted)[: 1 + touch]:
        numbers = _text.scan(text)
        values = np.array([_city(number) for number in numbers], dtype=np.int64)
        opens_line = np.diff([number.line for number in numbers], prepend=0) != 0
        readings.append((numbers, find_tours(values, opens_line, size)))
    return max(readings, key=lambda reading: sum(span.score for span in reading[1]))


def _city(number: Number) -> int:
    """The number as a city: 0 if it overflowed its field."""
    is_first = number.role == "other" and number.label.lower().endswith("tour")  # "OPTIMAL TOUR:"
    if not number.whole or (number.worded and number.role and not is_first):
        return BREAK
    return 0 if math.isnan(number.value) else int(number.value)


def _check(numbers: Sequence[Number], instance: Instance) -> tuple[Tour | None, str]:
    """The 0-based tour, or else what is wrong with it in the file's own numbering."""
    size = len(instance)
    if any(math.isnan(number.value) for number in numbers):
        return None, "invalid tour: a city overflowed its field"
    cities = np.array([number.value for number in numbers], dtype=np.int64)
    if len(cities) == size + 1 and cities[0] == cities[-1]:
        cities = cities[:-1]
    inside = (cities >= 1) & (cities <= size)
    visits = np.bincount(cities[inside] - 1, minlength=size)
    faults = [
        f"it has {len(cities)} cities, not {size}" * (len(cities) != size),
        f"city {cities[inside.argmin()]} is outside 1 to {size}" * (not inside.all()),
        f"city {visits.argmax() + 1} is repeated" * bool(visits.max() > 1),
        f"city {visits.argmin() + 1} is missing" * (not visits.all()),
    ]
    if any(faults):
        return None, "invalid tour: " + "; ".join(filter(None, faults))
    place = np.argsort(cities)
    for a, b in instance.fixed_edges.tolist():
        if (place[b] - place[a]) % size not in (1, size - 1 if instance.symmetric else 1):
            return None, f"invalid tour: it lacks the fixed edge from {a + 1} to {b + 1}"
    return cities - 1, ""


def _runs(
    path: str,
    part: str,
    numbers: list[Number],
    spans: list[Span],
    instance: Instance,
    typical: float,
    columns: Sequence[str],
) -> list[Run]:
    size = len(instance)
    bounds = [Span(0, 0, 0), *spans, Span(0, len(numbers), 0)]
    gaps = [numbers[before.end : after.start] for before, after in pairwise(bounds)]
    tabled: list[Stated] = []
    for i, gap in enumerate(gaps):
        if spans:  # drop TSPLIB's end marks, and the unused end of an array
            gaps[i] = [n for n in gap if n.role or not n.whole or n.value not in (0, BREAK)]
        if not spans or _is_table(gaps[i], typical):
            lines = {number.line for number in gaps[i]}  # zeros within a row are its own
            tabled += _table([n for n in gap if n.line in lines], size, typical, columns)
            gaps[i] = []
    checked = [_check(numbers[span.start : span.end], instance) for span in spans]
    lengths = [typical if tour is None else instance.length(tour) for tour, _ in checked]
    stated = _share_out(gaps, lengths, size, () if tabled else columns) if spans else []
    for figures in (stated, tabled):
        warn_of_doubts([time for _, time in figures], part)
    place = f"{path}, {part}"
    runs = [
        _run(f"{place} {numbers[span.start].line}", *tour, *figures)
        for span, tour, figures in zip(spans, checked, stated, strict=True)
    ]
    return runs + [_run(f"{place} {n.line}", None, "", n, time) for n, time in tabled if n]


def _is_table(gap: list[Number], typical: float) -> bool:
    bare = [number for number in gap if not number.worded]
    lines = {number.line for number in bare if is_near(number.value, typical)}
    return len(bare) > _MOST_BESIDE_A_TOUR or len(lines) >= 3


def _table(gap: list[Number], size: int, typical: float, columns: Sequence[str]) -> list[Stated]:
    whole = {number.value for number in gap if number.whole and number.value > 0}
    is_tour = len(whole) > max(0.8 * len(gap), 3) and len(whole) + size >= max(whole)
    if is_tour and min(whole) <= size + 1:
        raise InputError(
            f"the numbers from line {gap[0].line} on look like a tour of another instance; "
            f"this one has {size} cities"
        )
    if table := _fields.read_table(gap, typical, columns):
        return table
    is_grouped = any(
        a.whole and b.whole and b.value < 1000 and is_near(1000 * a.value, typical)
        for a, b in pairwise(gap)
    )
    raise InputError(
        f"{f'from line {gap[0].line} on, ' if gap else ''}found neither a tour of {size} cities "
        f"nor a column of lengths near {typical:.6g}; if there is one, name it with --fields"
        + ", and remove any marks between thousands"
        * is_grouped
    )


def _share_out(
    gaps: list[list[Number]], lengths: list[float], size: int, columns: Sequence[str]
) -> list[Stated]:
    """Give the numbers between two tours to the one before or after, as fits the whole file."""
    best: tuple[float, list[Stated]] = (-1, [])
    refusal = None
    for cut in range(max(map(len, gaps[1:])) + 1):
        fit, stated = 0.0, []
        try:
            for i, length in enumerate(lengths):
                own = gaps[i][cut if i else 0 :] + gaps[i + 1][:cut]
                if columns:
                    own = _fields.name_columns(own[-len(columns) :], columns)
                said, time = _beside_tour(own, length, size)
                stated.append((said, time))
                if time:
                    fit += 0.25 if time.doubt else 0.5
                fit += 0.01 * _parts_lines(gaps[i + 1], cut)
                if said:
                    fit += (
                        1
                        + is_near(said.value, length)
                        + (abs(said.value - length) <= said.rounding)
                    )
        except InputError as error:
            refusal = error
            continue
        best = max(best, (fit, stated), key=lambda reading: reading[0])
    if refusal and not best[1]:
        raise refusal
    return best[1]


def _parts_lines(gap: list[Number], cut: int) -> bool:
    """Whether `cut` leaves the numbers of each line together."""
    return not 0 < cut < len(gap) or gap[cut - 1].line != gap[cut].line


def _beside_tour(numbers: list[Number], length: float, size: int) -> Stated:
    at, _ = _fields.pick(numbers, length)
    if at is None:  # rather flag a seed as a wrong length than pass over a wild one
        wild = [i for i, n in enumerate(numbers) if not (n.role or n.worded or n.value <= size)]
        at = next((i for i in wild if numbers[i].whole), None)
    return None if at is None else numbers[at], pick_time(numbers, at)[1]


def _run(
    source: str, tour: Tour | None, fault: str, length: Number | None, time: Number | None
) -> Run:
    seconds = time.value if time and math.isfinite(time.value) else None
    if length is None:
        return Run(source, tour, fault, None, 0.0, seconds)
    if not math.isfinite(length.value):
        return Run(source, tour, fault or "the stated length is no number", None, 0.0, seconds)
    return Run(source, tour, fault, length.value, length.rounding, seconds)
