"""The rows in a workbook or a GPX file, which libraries unpack."""

import io
import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import timedelta
from typing import Any

from pyipt._reading.numerals import JOINT
from pyipt.errors import InputError, quoted, warn
from pyipt.formats._tables.cells import Cells

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # a zip archive: .xlsx or .ods; and .xls
_GPX = re.compile(r"\s*(?:<[?!][\s\S]*?>\s*)*?<(?:\w+:)?gpx\b")


def is_workbook(data: bytes) -> bool:
    return data.startswith(_WORKBOOKS)


def is_gpx(text: str) -> bool:
    return text.lstrip().startswith("<") and _GPX.match(text, 0, 4096) is not None


def workbook(data: bytes, sheet: str | int | None) -> Cells:
    """The sheet with this name or number from 1; by default the first visible one with cells."""
    try:
        import python_calamine as calamine
    except ImportError:
        fault = "install the extra pyipt[workbooks], or save the sheet as CSV"
        raise InputError(f"this is a workbook or a zip archive; to read one, {fault}") from None
    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        shown = [own.name for own in book.sheets_metadata if own.visible == own.visible.Visible]
        names = shown if sheet is None else [_sheet(book.sheet_names, sheet)]
        try:
            sheets = [book.get_sheet_by_name(name, load_merged_cells=True) for name in names]
            merges = [own.merged_cell_ranges for own in sheets if own.height]
        except calamine.MergedCellsNotSupported:  # in .ods, where the others then stay empty
            sheets = [book.get_sheet_by_name(name, load_merged_cells=False) for name in names]
            merges = []
        filled = [own for own in sheets if own.height]
        rows = filled[0].to_python(skip_empty_area=False) if filled else []
    except calamine.CalamineError as error:
        fault = f"no workbook that can be read ({error}); unpack it, or save the sheet as CSV"
        raise InputError(f"this is {fault}") from None
    # A cell that is merged with those below it holds for their rows too, as in an index of pandas.
    for (top, left), (bottom, right) in merges[0] if merges and rows else ():
        for row in rows[top + 1 : bottom + 1] if left == right < len(rows[0]) else ():
            row[left] = rows[top][left] if any(cell != "" for cell in row) else ""
    if _has_unworked_formulas(data):
        warn("some formulas have no value yet; open the workbook in a spreadsheet, and save it")
    if len(filled) > 1:
        others = ", ".join(quoted(own.name) for own in filled[1:6])
        warn(f"the sheet {quoted(filled[0].name)} was read, not {others}; name one with --sheet")
    return _cells(rows, f"sheet {quoted(filled[0].name)} of a workbook" if filled else "")


def _has_unworked_formulas(data: bytes) -> bool:
    """Programs that write .xlsx leave those blank or 0, and ask to have them worked out."""
    from zipfile import BadZipFile, ZipFile

    with suppress(BadZipFile, KeyError), ZipFile(io.BytesIO(data)) as archive:
        if b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml"):
            sheets = (name for name in archive.namelist() if name.startswith("xl/worksheets/"))
            return any(b"</f>" in archive.read(name) for name in sheets)
    return False


def _sheet(names: list[str], sheet: str | int) -> str:
    for form in (str, str.casefold) if isinstance(sheet, str) else ():
        if found := [name for name in names if form(name) == form(str(sheet))]:
            return found[0]
    if str(sheet) in map(str, range(1, len(names) + 1)):
        return names[int(sheet) - 1]
    known = ", ".join(map(quoted, names[:8]))
    raise InputError(f"there is no sheet {quoted(str(sheet))}; there are {known}")


def gpx(text: str) -> Cells:
    """The waypoints, or else the points of the routes. A track is a recording, and no stops."""
    from xml.etree import ElementTree

    try:
        root = ElementTree.fromstring(text.lstrip().encode("utf-8", "replace").decode())
    except ElementTree.ParseError as error:
        raise InputError(f"this is not valid GPX: {error}") from None
    waypoints, routes = root.findall("{*}wpt"), root.findall("{*}rte/{*}rtept")
    if len({(own.get("lat"), own.get("lon")) for own in routes}) > len(waypoints) > 0:
        warn(f"the {len(waypoints)} waypoints were read, and not the {len(routes)} route points")
    if not (points := waypoints or routes):
        raise InputError("this GPX file has neither waypoints nor routes; tracks are not read")
    rows = [
        [own.findtext("{*}name", ""), own.get("lat", "?"), own.get("lon", "?")] for own in points
    ]
    unnamed = int(not any(name for name, *_ in rows))
    rows = [row[unnamed:] for row in [["name", "lat", "lon"], *rows]]
    return _cells(rows, f"GPX {'waypoints' if waypoints else 'route points'}", first=0)


def _cells(rows: Iterable[list[Any]], origin: str, first: int = 1) -> Cells:
    texts = enumerate((JOINT.join(map(_text, row)) for row in rows), start=first)
    return Cells.of(texts, ",", origin)


def _text(value: Any) -> str:
    if isinstance(value, timedelta):
        value = value.total_seconds()
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        value = int(value)
    return str(value).replace(JOINT, "\ufffd")
