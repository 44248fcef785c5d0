"""A table as its layout says. Each cell that does not fit is an error."""

import unicodedata
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyipt._costs.graph import Nodes
from pyipt._reading import edges, matrices, numerals, points
from pyipt._reading.layout import Layout
from pyipt._reading.reading import MAX_REAL, Reading, check_matrix_size
from pyipt._reading.table import Table
from pyipt.errors import InputError


def read(table: Table, layout: Layout) -> Reading:
    if layout.kind == "edges":
        return _edges(table, layout)
    if layout.kind == "condensed":  # one row or one column, as scipy's `pdist` gives them
        costs = table.numbers(layout.columns, layout.decimal)
        _refuse_text(table, layout, layout.columns, np.isnan(costs))
        return matrices.read(matrices.whole_if_possible(costs.ravel()))
    reading = _matrix(table, layout) if layout.kind == "matrix" else _points(table, layout)
    if layout.names is not None:
        return replace(reading, labels=tuple(table.labels(layout.names)))
    is_named = layout.kind == "matrix" and table.header
    return replace(reading, labels=tuple(table.titles(layout.columns))) if is_named else reading


def _refuse(
    table: Table, columns: Sequence[int], bad: NDArray[np.bool_], fault: str, hint: str = ""
) -> None:
    if bad.any():
        raise InputError(table.about(*_first(bad, columns), fault) + hint)


def _first(bad: NDArray[np.bool_], columns: Sequence[int]) -> tuple[int, int]:
    row, place = divmod(int(bad.argmax()), len(columns))
    return row, columns[place]


def _refuse_text(
    table: Table, layout: Layout, columns: Sequence[int], bad: NDArray[np.bool_], hint: str = ""
) -> None:
    mark = " with a decimal comma" * (layout.decimal == ",")
    if bad.any() and ":" in table.cell(*_first(bad, columns)) and layout.kind != "coords":
        hint = "; write a duration as h:mm:ss"
    _refuse(table, columns, bad, f"is not a number{mark}", hint)


def _costs(table: Table, layout: Layout, columns: Sequence[int]) -> NDArray[Any]:
    """Durations count in seconds."""
    costs = table.numbers(columns, layout.decimal)
    if any(
        ":" in table.cell(row, column) for row in (0, -1) for column in {columns[0], columns[-1]}
    ):
        for row in range(len(table)):
            cells = table.row(row)
            for place in np.flatnonzero(np.isnan(costs[row])).tolist():
                costs[row, place] = numerals.seconds(cells[columns[place]])
    return costs


def _matrix(table: Table, layout: Layout) -> Reading:
    check_matrix_size(len(table))
    columns, costs = layout.columns, _costs(table, layout, layout.columns)
    mirrored = matrices.mend(costs, layout.directed)
    np.fill_diagonal(costs, 0)
    if not costs.min() >= -MAX_REAL:
        bad = np.isnan(costs)
        if mirrored and not numerals.is_number(table.cell(0, columns[-1])):
            bad = np.tril(bad)  # the blank triangle is not at fault
        _refuse_text(table, layout, columns, bad, "; where there is no edge, write inf")
        _refuse(table, columns, costs < -MAX_REAL, "is not a cost")
    if table.separator:  # text has no type of its own
        costs = matrices.whole_if_possible(costs)
    return replace(matrices.adopt(costs, layout.directed), mirrored=mirrored)


def _edges(table: Table, layout: Layout) -> Reading:
    nodes, a, b = _numbered(table, layout.columns)
    _check_counts(table, len(nodes))
    costs: NDArray[Any] = np.ones((len(table), 1), dtype=np.int64)
    if columns := [own for own in (layout.cost, layout.reverse_cost) if own is not None]:
        costs = _costs(table, layout, columns)
        costs[a == b] = 0
        hint = "; if there is no edge, leave out its row"
        _refuse_text(table, layout, columns, np.isnan(costs), hint)
    costs, one_way = matrices.whole_if_possible(costs.T.ravel()), None
    if layout.reverse_cost is not None:
        a, b, costs = (own[costs >= 0] for own in (np.append(a, b), np.append(b, a), costs))
        one_way = True
    edges.doubt_spelling(nodes)
    return edges.read(nodes, a, b, costs, layout.directed, one_way)


def _numbered(table: Table, columns: Sequence[int]) -> tuple[list[Hashable], Nodes, Nodes]:
    """As `edges.numbered`, for the columns that hold the ends."""
    origins, destinations = map(table.integers, columns)
    if origins is not None and destinations is not None:
        nodes, places = np.unique(np.append(origins, destinations), return_inverse=True)
        return nodes.tolist(), places[: len(table)], places[len(table) :]
    for end in columns:
        if "" in (cells := table.column(end)):
            raise InputError(table.about(cells.index(""), end, ""))
    sides: list[Sequence[Hashable]] = list(map(table.labels, columns))
    if [set(map(type, side)) for side in sides] in ([{int}, {str}], [{str}, {int}]):
        sides = list(map(table.column, columns))  # "7" in one column is 7 in the other
    first: dict[str, str] = {}  # Unicode has two ways to write "é"; the first that appears counts

    def spelt(node: Hashable) -> Hashable:
        is_text = isinstance(node, str)
        return first.setdefault(unicodedata.normalize("NFC", node), node) if is_text else node  # type: ignore[arg-type]

    return edges.numbered(*(list(map(spelt, side)) for side in sides))


def _check_counts(table: Table, size: int) -> None:
    """A count of edges that is not met means a file cut short; one of nodes, a node left out."""
    counts = list(table.counts)
    met = (Counter(counts) & Counter([size, len(table)])).total()
    if met < min(len(counts), 2):
        stated = f"{counts[0]:g}" + f" cities and {counts[-1]:g} edges" * (len(counts) > 1)
        raise InputError(
            f"{table.place(0)}: the counts on top announce {stated}, "
            f"but {len(table)} edges between {size} cities follow"
        )


def _points(table: Table, layout: Layout) -> Reading:
    columns, metric = layout.columns, layout.metric
    assert metric is not None
    if layout.pairs:
        xy = numerals.pairs(table.column(columns[0]))[:, :: layout.pairs]
        _refuse(table, columns, np.isnan(xy[:, 0]), "is not a pair of numbers")
        columns = [*columns] * 2
    else:
        xy = table.points(columns, layout.decimal)
    if metric == "angular" and len(columns) == 2:
        xy[:, 1] *= 15 if layout.hours else 1
        for row, axis in np.argwhere(np.isnan(xy)).tolist():
            hours = axis == 1 and layout.hours is not False
            xy[row, axis] = numerals.sexagesimal(table.cell(row, columns[axis]), hours)
    _refuse_text(table, layout, columns, np.isnan(xy))
    if max(xy.max(), -xy.min()) > (limit := np.float64(points.largest_coordinate(metric))):
        _refuse(table, columns, np.abs(xy) > limit, f"is too large; the limit is {limit:g}")
    hint = "; for points in the plane, ask for the metric euclidean"
    for axis, (what, low, high) in enumerate(points.angle_ranges(metric)[: len(columns)]):
        outside = (xy[:, axis] < low) | (xy[:, axis] > high)
        _refuse(table, [columns[axis]], outside, f"is not a {what} from {low} to {high}", hint)
    return points.read(xy, metric, borrow=True)
