"""All guessing about a table: by the options, then the header, then the shape and the cells."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pyipt._reading import headings, numerals
from pyipt._reading.guess import axes, decimals, ends, squares
from pyipt._reading.headings import folded
from pyipt._reading.layout import Column, Doubts, Layout, Options, Unclear
from pyipt._reading.table import Table, is_count
from pyipt.errors import InputError, quoted

_TOTALS = ("total", "totals", "grand total", "sum", "summe", "gesamt")
_SAMPLE = 8  # columns that show what all of a row are
_RENAMED = re.compile(r"(?<=\d)_duplicated_\d+$|(?<=\.)(\d+)\.\d+$")  # by polars or pandas


def layout_of(table: Table, options: Options) -> Layout:
    """Raises `Unclear` where there is no likely one."""
    doubts = Doubts(table.is_array)
    header = options.header is None and squares.has_numbered_header(table, options, doubts)
    table = table.part(header)
    _refuse_totals(table)
    layout = _meaning(table, options, doubts)
    if layout.kind == "edges" and options.names is not None:
        raise InputError("a list of edges has no column of names: its ends name the cities")
    if layout.kind == "coords" and options.directed is not None:
        raise InputError("only edges or a matrix can be directed, but these are coordinates")
    if layout.kind in ("coords", "matrix"):
        _check_counts(table)
    # The columns of a matrix may be called by numbers, but hardly the column of its labels.
    corner = "" if layout.names is None else "".join(table.header[layout.names :][:1])
    may_be_lost = layout.kind != "matrix" or numerals.is_number(corner)
    if may_be_lost and not (table.separator or header) and _header_is_data(table, layout):
        doubts.add("the columns' names look like a row of data, which is then lost", "lost row")
    numeric = layout.columns
    if layout.kind == "edges":
        numeric = [own for own in (layout.cost, layout.reverse_cost) if own is not None]
    return replace(
        layout,
        names=layout.names if options.names is None else locate(table, options.names),
        decimal=options.decimal or decimals.mark(table, () if layout.pairs else numeric),
        directed=options.directed,
        header=header,
        doubts=tuple(doubts),
    )


def _meaning(table: Table, options: Options, doubts: Doubts) -> Layout:
    kind = options.kind or (None if options.cost is None else "edges")
    chosen = None if options.columns is None else [locate(table, own) for own in options.columns]
    if kind == "matrix" and min(len(table), table.width) == 1 < len(table) * table.width - 1:
        return Layout("condensed", range(table.width))
    is_said = options.directed is not None
    if kind == "edges":
        cost = [locate(table, options.cost)] if options.cost is not None else (chosen or [])[2:]
        return ends.layout(table, ends.required(table, chosen), cost, is_said, doubts)
    if kind != "coords" and options.metric is None and chosen is None and not table.geometry:
        if labelled := squares.labelled(table):
            return labelled
        if kind is None and (pair := ends.named(table)):
            return ends.layout(table, pair, [], is_said, doubts)
        if spaced := squares.spaced(table, doubts):
            return spaced
        if kind == "matrix" or squares.is_matrix(table, doubts):
            return squares.by_position(table, doubts)
        if pair := ends.by_content(table, doubts):
            return ends.layout(table, pair, [], is_said, doubts)
        is_square = len(table.of_kind("number")) == len(table) > 3
        if is_square and not headings.names_coordinates(table.header):
            return squares.doubtful(table, doubts)
    return axes.layout(table, options.metric, chosen, kind == "coords", doubts)


def locate(table: Table, column: Column) -> int:
    """The column with this name or, failing that, this number, counting from 1."""
    name = str(column).strip()
    if isinstance(column, str):
        found = [index for index, cell in enumerate(table.header) if cell == name]
        found = found or [i for i, cell in enumerate(table.header) if folded(cell) == folded(name)]
        if len(found) > 1:
            raise InputError(f"{len(found)} columns are called {quoted(name)}; give a number")
        if found:
            return found[0]
    if name.isdecimal() and len(name) < 10 and 1 <= int(name) <= table.width:
        return int(name) - 1
    known = f"{table.listed(range(table.width))}, or " if table.header else ""
    raise InputError(f"there is no column {quoted(name)}; there are {known}1 to {table.width}")


def _check_counts(table: Table) -> None:
    """Numbers above the rows were skipped as counts; at least one must be true."""
    if table.counts and {len(table), len(table) - table.is_closed()}.isdisjoint(table.counts):
        stated = " and ".join(f"{count:g}" for count in table.counts)
        raise Unclear(f"there are {len(table)} rows, but the count above them says {stated}")


def _refuse_totals(table: Table) -> None:
    if len(table) > 1 and any(folded(cell).rstrip(":") in _TOTALS for cell in table.row(-1)):
        for values in map(table.glance, table.of_kind("number")[:_SAMPLE]):
            with np.errstate(all="ignore"):
                if np.isclose(np.nansum(values[:-1]), values[-1], rtol=1e-3):
                    raise InputError(f"{table.place(-1)}: this is a row of totals; remove it")


def _header_is_data(table: Table, layout: Layout) -> bool:
    """Whether a frame's columns are called by numbers, as text, that fit among their cells."""
    columns: Sequence[int] = [c for c in table.of_kind("number") if any(table.header[c : c + 1])]
    titles = [_RENAMED.sub(r"\1", table.header[column]) for column in columns]
    if not titles or not all(table.has_text_title(column) for column in columns[:_SAMPLE]):
        return False
    if is_count(titles) and titles == sorted(titles, key=int):  # as a frame numbers its columns
        is_vector = layout.kind == "coords" and len(titles) > 3
        if is_vector or not all(table.header) or all((table.glance(c) % 1).all() for c in columns):
            return False
    fitting = 0
    for column, title in zip(columns[:_SAMPLE], map(numerals.either, titles), strict=False):
        values = table.glance(column)
        if np.isnan(title) or not len(values := values[np.isfinite(values)]):
            return False
        margin = 3 * np.ptp(values) or np.inf  # a city may lie outside the range of a few others
        fitting += values.min() - margin <= title <= values.max() + margin
    return 2 * fitting >= len(columns[:_SAMPLE])
