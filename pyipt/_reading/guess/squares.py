"""Whether a table is a matrix, and where its labels are."""

from collections import Counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyipt._reading import fillers, headings, numerals
from pyipt._reading.headings import folded
from pyipt._reading.layout import Doubts, Layout, Options, Unclear
from pyipt._reading.table import Table, counts_rows, is_count, whole_numbers
from pyipt.errors import InputError


def has_numbered_header(table: Table, options: Options, doubts: Doubts) -> bool:
    """Whether the first row of a square holds the numbers that label its rows too.

    The first row of a symmetric matrix also stands down its side, so the corner has to tell.
    """
    size = len(table) - 1
    if table.header or size < 2 or table.width != size + 1:
        return False
    corner, *titles = table.row(0)
    top = np.array(list(map(numerals.either, [corner, *titles])))
    labels = whole_numbers(top[1:])
    if labels is None or len(set(labels)) < size or set(labels) != set(table.glance(0)[1:]):
        return False
    diagonal = {_plain(table.cell(k, k)) for k in fillers.sampled_rows(size) + 1}
    if not numerals.is_number(corner):
        is_word = corner and not numerals.is_absent(corner)
        if is_word or corner not in diagonal or (size > 3 and (np.diff(labels) == 1).all()):
            return True
        if table.separator and all(map(str.isdecimal, titles)):
            raise Unclear("these may be data or the columns' numbers", "header")
        return False
    if options.kind not in (None, "matrix") or options.metric or options.columns:
        return False
    left = np.column_stack([table.glance(c) for c in range(min(size + 1, fillers.LEADING))])
    verdict = "no" if options.directed and not table.separator else fillers.as_labels(top, left)
    if verdict != "no":
        taken, other = ("labels", "costs")[:: 1 if verdict == "likely" else -1]
        doubts.add(f"the first row and column were taken as {taken}, but may be {other}", "header")
    return verdict == "likely"


def _plain(name: str) -> str:
    """A label as a key, under which 7.0 is 7."""
    is_real = "." in name and (number := numerals.value(name, ".")).is_integer()
    return str(int(number)) if is_real else folded(name)


def labelled(table: Table) -> Layout | None:
    """A matrix whose header repeats a column of names, in whatever order."""
    if not len(table) < len(table.header):
        return None
    exact = {title: column for column, title in enumerate(table.header)}
    loose = {_plain(title): column for column, title in enumerate(table.header)}
    for side in [0, *table.of_kind("text")[:8], table.width - 1]:  # Arrow puts an index last
        columns = [exact.get(name) or loose.get(_plain(name), side) for name in table.column(side)]
        if side in columns or len(set(columns)) < len(columns):
            continue
        unnamed = {column for column, title in enumerate(table.header[:side]) if not title}
        if spare := sorted(set(table.of_kind("number")) - {side, *columns} - unnamed):
            fault = f"the matrix ends without a row for its column {table.title(spare[0])}"
            raise InputError(f"{table.place(-1)}: {fault}")
        return Layout("matrix", columns, names=side)
    return None


def spaced(table: Table, doubts: Doubts) -> Layout | None:
    """A matrix without names down its side, whose columns are parted by empty ones."""
    columns = [column for column, kind in enumerate(table.kinds) if kind != "empty"]
    if not 3 < len(table) == len(columns) < table.width or columns[0]:
        return None
    if any(numerals.either(table.cell(row, column)) != 0 for row, column in enumerate(columns)):
        return None
    empty = table.listed(table.of_kind("empty"))  # it may be a city whose row is empty too
    doubts.add(f"the matrix was read without its empty columns: {empty}")
    return Layout("matrix", columns)


def is_matrix(table: Table, doubts: Doubts) -> bool:
    size = len(table)
    margin = table.width - size
    if margin not in (0, 1) or "text" in table.kinds[margin:]:
        return False
    diagonal = {table.cell(row, row + margin) for row in range(size)}
    hollow = all(not cell.strip("0.,-") or numerals.either(cell) == 0 for cell in diagonal)
    if headings.names_coordinates(table.header):
        return size > 3 and hollow
    if margin and table.kinds[0] != "text":
        return size > 2 and hollow and counts_rows(table.whole(0))
    if size > 3:
        return len(diagonal) == 1 or hollow or not (table.header or counts_rows(table.whole(0)))
    if size == 1:
        return hollow
    costs = np.column_stack([table.glance(column) for column in range(margin, table.width)])
    if hollow and np.isnan(costs).sum() == size * (size - 1) // 2:
        return True  # one triangle is blank
    if (verdict := small_square(costs, doubts)) != "either":
        return verdict == "matrix"
    if size == 3 and hollow and (table.header or (costs == costs.T).all()):
        return True
    raise Unclear(f"these may be {size} points or a matrix", "format")


def small_square(square: NDArray[Any], doubts: Doubts) -> str:
    """What two or three rows of as many numbers are: "points", a "matrix", or "either"."""
    diagonal, rest = square.diagonal(), square[~np.eye(len(square), dtype=bool)]
    if np.isinf(square).any() or np.isnan(diagonal).all():
        return "matrix"
    if not rest.all() or (diagonal != diagonal[0]).any():
        triangle = len(square) == 3 and not diagonal.any() and (rest > 0).sum() == 3
        if triangle and not (np.triu(square).any() and np.tril(square).any()):
            doubts.add("these were read as 3 points, but may be one triangle of a matrix", "format")
        return "points"
    if diagonal[0] == 0 or ((rest > 0).all() and fillers.is_code(diagonal[0], rest.max())):
        return "either"
    if len(square) == 3 and diagonal[0] > rest.max():
        fault = "these were read as 3 points, but may be a matrix with a filled diagonal"
        doubts.add(fault, "format")
    return "points"


def is_cut(rows: NDArray[Any]) -> bool:
    """Whether rows that are not square have the diagonal of a matrix, perhaps after their ids."""
    return any(
        min(part.shape) > 3
        and not part.diagonal().any()
        and bool(part.diagonal(1).all() and part.diagonal(-1).all())
        for part in (rows, rows[:, 1:], rows[1:])
    )


def doubtful(table: Table, doubts: Doubts) -> Layout:
    """A square of numbers that may be no matrix. A cell that spoils its diagonal is named."""
    size, columns = len(table), table.of_kind("number")
    fault = f"{size} rows of {size} numbers are not a plain square matrix"
    diagonal = [_plain(table.cell(row, column)) for row, column in enumerate(columns)]
    usual, count = Counter(diagonal).most_common(1)[0]
    if size > count > size / 2 and not table.is_array:
        row = next(row for row, cell in enumerate(diagonal) if cell != usual)
        cell = table.about(row, columns[row], "differs from the rest of the diagonal")
        raise Unclear(f"{cell}, so these {fault}", "format", has_place=True)
    doubts.either(fault, "were read as one", "format")
    return by_position(table, doubts)


def by_position(table: Table, doubts: Doubts) -> Layout:
    """A matrix whose columns are in the order of its rows."""
    size = len(table)
    margin = table.width - size
    if margin not in (0, 1) or (not margin and size > 2 and table.kinds[0] == "text"):
        costs = table.width - (table.kinds[0] == "text")
        fault = f"the matrix ends after {size} rows, but has {costs} columns"
        raise InputError(f"{table.place(-1)}: {fault}; it must be square")
    if margin and table.header:
        names, titles = list(map(folded, table.column(0))), list(map(folded, table.header[1:]))
        if names != titles and not set(names).isdisjoint(titles) and not is_count(names):
            row = next(row for row in range(size) if names[row] != titles[row])
            fault = table.about(row, 0, f"is not the name of its column, {table.title(row + 1)}")
            doubts.either(fault, "rows and columns were matched by position", "labels", True)
    return Layout("matrix", range(margin, table.width), names=0 if margin else None)
