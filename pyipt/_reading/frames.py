"""Data frames, and other columns or rows in memory, as a `Table`."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyipt._reading import numerals
from pyipt._reading.table import Table, typed, whole_numbers
from pyipt.arrays import in_seconds
from pyipt.errors import InputError

_SAMPLE_CELLS = 50  # of a column of objects, to tell numbers from text


@dataclass
class Frame(Table):
    """Columns of one length. The first `indexed` of them are a data frame's index.

    `block`, if given, holds the other columns side by side, which spares a large matrix the work
    of going through them one by one.
    """

    names: Sequence[Hashable]
    arrays: Sequence[NDArray[Any]]
    indexed: int = 0
    block: NDArray[Any] | None = None
    geometry: tuple[int, bool] | None = None
    unnamed: bool = False  # the names were made up, and say nothing
    first_row: int = 0  # its position in the user's data

    def __post_init__(self) -> None:
        if not self.arrays or not len(self.arrays[0]):
            raise InputError("there are no cities")
        # pandas calls a column without a name "Unnamed: 0".
        titles = map(_text, () if self.unnamed else self.names)
        self.header = [title * (not title.startswith("Unnamed: ")) for title in titles]
        self.width = len(self.arrays)

    def __len__(self) -> int:
        return len(self.arrays[0])

    def part(self, header: bool, closes: bool = False) -> "Frame":
        if not header and not closes:
            return self
        rows, names = slice(header, len(self) - closes), self.row(0) if header else self.names
        block = None if self.block is None else self.block[rows]
        arrays = [own[rows] for own in self.arrays]
        if header:  # a word in the corner has made text of the numbers below it
            arrays[0] = _values(arrays[0])
        own = replace(self, names=names, arrays=arrays, block=block, unnamed=self.unnamed > header)
        return replace(own, first_row=self.first_row + header)

    @cached_property
    def kinds(self) -> list[str]:
        return ["text"] * self.indexed + list(map(_kind, self.arrays[self.indexed :]))

    @property
    def is_array(self) -> bool:
        return len(self.of_kind("number")) == self.width - self.indexed

    def cell(self, row: int, column: int) -> str:
        return _text(self.arrays[column][row])

    def labels(self, column: int) -> list[Hashable]:
        values = self.arrays[column]
        if values.dtype.kind in "mM":  # `tolist` would give nanoseconds
            return list(values)
        own = [x.item() if isinstance(x, np.number | np.str_) else x for x in values.tolist()]
        whole = all(isinstance(x, float) and x.is_integer() for x in own)
        return list(map(int, own)) if whole else own

    def titles(self, columns: Sequence[int]) -> list[Hashable]:
        names = [self.names[column] for column in columns]
        texts = [name for name in names if isinstance(name, str)]
        return typed(texts) if len(texts) == len(names) else names

    def has_text_title(self, column: int) -> bool:
        return isinstance(self.names[column], str)

    def numbers(self, columns: Sequence[int], decimal: str) -> NDArray[Any]:
        places = np.array(columns) - self.indexed
        if self.block is not None and places.min() >= 0:
            return _side_by_side(self.block, places)
        return np.column_stack([_values(self.arrays[column]) for column in columns])

    def integers(self, column: int) -> NDArray[np.int64] | None:
        values = self.arrays[column]
        if values.dtype.kind == "i":
            return values.astype(np.int64)
        return whole_numbers(values) if values.dtype.kind in "uf" else None

    def points(self, columns: Sequence[int], decimal: str) -> NDArray[Any]:
        """Vectors in single precision stay so, since they may fill much of the memory."""
        chosen = [self.arrays[column] for column in columns]
        if len(chosen) > 3 and all(column.dtype == np.float32 for column in chosen):
            return np.column_stack(chosen)
        return super().points(columns, decimal)

    def glance(self, column: int) -> NDArray[np.float64]:
        return _values(self.arrays[column]).astype(np.float64)

    def place(self, row: int) -> str:
        return f"row {self.first_row + row % len(self)}"

    def position(self, name: Hashable) -> int:
        """The column with this name; where there are no names, the one at this position."""
        names = list(self.names) or [*[None] * self.indexed, *range(self.width - self.indexed)]
        if name not in names:
            raise InputError(f"there is no column {name!r}; there are {names[self.indexed :][:8]}")
        return names.index(name)

    def title(self, column: int) -> str:
        """Python counts columns from 0, and without the index."""
        if any(self.header[column:][:1]):
            return super().title(column)
        return str(column - self.indexed) if column >= self.indexed else "'index'"


def _side_by_side(block: NDArray[Any], places: NDArray[Any]) -> NDArray[Any]:
    """A copy of the columns at `places`, made in squares small enough to be transposed in cache."""
    whole = block.dtype.kind in "ib" or (block.dtype.kind == "u" and block.max() < 2**63)
    copy = np.empty((len(block), len(places)), np.int64 if whole else np.float64)
    in_order = (np.diff(places) == 1).all()  # then a slice will do, which is much faster
    block = block[:, places[0] :] if in_order else block
    across = min(len(places), 256)
    down = 256**2 // across
    for top in range(0, len(block), down):
        for left in range(0, len(places), across):
            rows, columns = slice(top, top + down), slice(left, min(left + across, len(places)))
            copy[rows, columns] = block[rows, columns if in_order else places[columns]]
    return copy


def _text(value: Any) -> str:
    if isinstance(value, timedelta | np.timedelta64):
        value = _number(value)
    if isinstance(value, float | np.floating):
        is_whole = float(value).is_integer() and abs(float(value)) < 2**53
        return str(int(value)) if is_whole else "" if math.isnan(value) else str(value)
    if isinstance(value, tuple | list | np.ndarray):
        return f"({', '.join(map(_text, value))})"
    is_missing = value is None or type(value).__name__ in ("NAType", "NaTType")
    return "" if is_missing else str(value).strip()


def _number(value: Any) -> float:
    if isinstance(value, str):
        return numerals.value(value, ".")
    try:
        is_other = isinstance(value, np.ndarray | np.complexfloating)
        return math.nan if is_other else float(in_seconds(value))
    except (TypeError, ValueError, OverflowError):
        return math.nan


def _kind(column: NDArray[Any]) -> str:
    if column.dtype.kind == "f" and math.isnan(column[0]) and np.isnan(column).all():
        return "empty"
    if column.dtype.kind not in "OU":
        return "number" if column.dtype.kind in "iufbm" else "text"
    filled = [x for x in column[:: len(column) // _SAMPLE_CELLS + 1] if _text(x)]
    numeric = sum(not math.isnan(_number(x)) for x in filled)
    return "empty" if not filled else "number" if 2 * numeric >= len(filled) else "text"


def _values(column: NDArray[Any]) -> NDArray[Any]:
    """Integers if all of them are, and else reals, with NaN for anything but a number."""
    column = np.asarray(in_seconds(column))
    if column.dtype.kind == "f" or (column.dtype.kind == "u" and column.max() >= 2**63):
        return column.astype(np.float64)
    whole = column.dtype.kind in "iub" or all(
        isinstance(x, int | np.integer)
        and not isinstance(x, np.timedelta64)
        and abs(int(x)) < 2**63
        for x in column
    )
    return column.astype(np.int64) if whole else np.array([_number(x) for x in column])


def objects(values: Sequence[Any]) -> NDArray[Any]:
    """One column, even if its cells are tuples."""
    if isinstance(values, np.ndarray) and values.ndim == 1:
        return values
    return np.fromiter(values, dtype=object, count=len(values))


def from_columns(columns: Mapping[Any, Any]) -> Frame:
    """The table in a dict of columns."""
    if len({len(column) for column in columns.values()}) > 1:
        raise InputError("the columns must have one length")
    return Frame(list(columns), [objects(column) for column in columns.values()])


def from_rows(rows: Sequence[Any] | NDArray[Any]) -> Frame:
    """The table in rows that are dicts, named tuples or plain sequences."""
    if isinstance(rows, np.ndarray) and rows.ndim == 2 and rows.dtype.kind in "iuf":
        return Frame([], list(np.asarray(rows).T))
    if all(isinstance(row, Mapping) for row in rows):
        keys = dict.fromkeys(key for row in rows for key in row)
        return from_columns({key: [row.get(key) for row in rows] for key in keys})
    sized = all(isinstance(row, list | tuple | np.ndarray | np.void) for row in rows)
    if not sized or len(set(map(len, rows))) > 1:
        raise InputError("the rows must be lists or tuples, and rows of one length")
    names = getattr(rows[0], "_fields", [])
    are_words = [all(map(_is_word, row)) for row in rows[:2]]
    if skipped := int(not names and are_words == [True, False]):
        names, rows = list(rows[0]), rows[1:]
    return Frame(names, [objects(column) for column in zip(*rows, strict=True)], first_row=skipped)


def _is_word(cell: object) -> bool:
    return isinstance(cell, str) and not numerals.is_number(cell)


def has_names(rows: object) -> bool:
    """Whether `rows` is a sequence whose first row holds names, or has them for its cells."""
    if isinstance(rows, np.ndarray) and (rows.dtype.kind not in "OU" or rows.ndim == 0):
        return False
    if not isinstance(rows, list | tuple | np.ndarray) or not len(rows):
        return False
    first = rows[0]
    if isinstance(first, Mapping) or hasattr(first, "_fields"):
        return True
    if not isinstance(first, list | tuple | np.ndarray) or not np.iterable(first):
        return False
    if len(first) == 3 and isinstance(first[2], timedelta | np.timedelta64):
        return not isinstance(first[0], timedelta | np.timedelta64)  # edges
    nodes = len(first) == 3 and isinstance(first[0], tuple) and isinstance(first[2], Real)
    return nodes or any(map(_is_word, first[:9]))
