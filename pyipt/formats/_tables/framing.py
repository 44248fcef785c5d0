"""Where the table lies among a file's rows: its title, its counts, its header and its width."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise, takewhile

from pyipt._reading import headings, numerals
from pyipt._reading.numerals import JOINT
from pyipt._reading.table import is_count
from pyipt.errors import InputError, warn
from pyipt.formats._tables import triangles
from pyipt.formats._tables.cells import MAX_COLUMNS, SEPARATORS, Cells
from pyipt.formats._tables.table import TextTable

_HEAD_ROWS = 200  # a title and the header must lie within these


def arrange(cells: Cells, header: bool | None) -> TextTable:
    """Find where the data starts. `header` says whether there is one, if the user knows."""
    for row, line in zip(cells.rows, cells.lines, strict=True):
        if len(row) > MAX_COLUMNS and row.count(JOINT) > MAX_COLUMNS:
            raise InputError(f"line {line}: more columns than the limit of {MAX_COLUMNS}")
    notes = [cells.origin or f"table separated by {SEPARATORS[cells.separator]}"]
    if len(cells.rows) > 1 and cells.rows[-1].strip(JOINT + " ").upper() == "EOF":
        cells = replace(cells, rows=cells.rows[:-1], lines=cells.lines[:-1])
    if _ends_with_remark(cells):
        notes.append(f"skipped the number below the matrix, on line {cells.lines[-1]}")
        cells = replace(cells, rows=cells.rows[:-1], lines=cells.lines[:-1])
    if triangle := triangles.squared(cells, notes):
        return triangle
    head = [row.split(JOINT, 40)[:40] for row in cells.rows[:_HEAD_ROWS]]
    top, start, counts = _find_start(cells, head, header)
    if skipped := start if top is None else top:
        notes.append(f"skipped the title up to line {cells.lines[skipped - 1]}")
    if cells.comments:
        notes.append(f"skipped {cells.comments} comment line{'s' * (cells.comments > 1)}")
    names = [] if top is None else [cell.strip() for cell in cells.rows[top].split(JOINT)]
    if start >= len(cells.rows):
        raise InputError(f"line {cells.lines[-1]}: the file ends without any rows of numbers")
    table = TextTable(names, cells.rows[start:], cells.lines[start:], 0, cells.separator, notes)
    table.counts, table.header_line = counts, 0 if top is None else cells.lines[top]
    _square_up(table)
    if top is None and not counts and header is None:
        _doubt_count_line(table)
    return table


def _ends_with_remark(cells: Cells) -> bool:
    """Whether one number, such as the optimum, stands alone below a square that is complete."""
    if len(cells.rows) < 5 or not numerals.is_number(cells.rows[-1].rstrip(JOINT)):
        return False
    width = cells.rows[-2].rstrip(JOINT).count(JOINT) + 1
    above = (row.rstrip(JOINT).count(JOINT) + 1 for row in reversed(cells.rows[:-1]))
    return 3 < width == sum(1 for _ in takewhile(width.__eq__, above))


def _doubt_count_line(table: TextTable) -> None:
    """Above points in the plane, "n 2" cannot be told from one of them."""
    if len(table) > 4 and table.rows[0].split(JOINT) == [str(len(table) - 1), "2"]:
        warn(f"{table.place(0)} was read as a city; if it counts the others, say --header")


def _numbers_in(row: list[str]) -> int:
    """How many cells hold a number, or a pair of them, or an angle such as 12:30:45."""
    return sum(numerals.is_number(cell) or numerals.is_position(cell) for cell in row)


def _find_start(
    cells: Cells, head: list[list[str]], header: bool | None
) -> tuple[int | None, int, list[float]]:
    """The header's row, if any, the first row of data, and the counts that stand above it."""
    counts = [numerals.count(row) for row in head]
    if max(counts) < 2:
        counts = list(map(_numbers_in, head))
    if header is not False and (top := _header_of_edges(head, counts)) is not None:
        return top, top + 1, []
    if not any(counts):
        fault = f"line {cells.lines[len(head) - 1]}: up to here there are no rows of numbers"
        raise InputError(fault + f"; {headings.ADDRESSES}" * (len(head) > 2))
    for top, row in enumerate(head):  # above a header that names coordinates, all is title
        wordier = not counts[top] or counts[top] < max(counts[top + 1 : top + 2], default=0) - 1
        if counts[top] >= 2 and top + 1 < len(head) and len(row) == len(head[top + 1]):
            if counts[top + 1] >= 2:
                break
        elif header is not False and wordier and top + 1 < len(head) and _is_named(cells, top):
            return top, top + 1, []
    typical = head[max(range(len(head)), key=lambda row: (counts[row], row))]
    start = next(row for row in range(len(head)) if not _is_text(head[row], typical, cells))
    lines, stated = _counts_on_top(cells, start)
    counted, start = range(start, start + lines), start + lines
    while lines and start + 1 < len(head) and not _numbers_in(head[start]):
        if len(head[start]) != len(head[start + 1]):
            break
        start += 1  # a header below the counts
    if header is False:
        return None, start, stated
    for top in reversed(range(start)):
        if top in counted:
            continue
        filled = sum(bool(cell.strip()) for cell in head[top])
        overlong = cells.separator == " " and filled > len(typical)
        if filled >= max(min(2, len(typical)), numerals.count(typical) - 1) and not overlong:
            return top, top + 1, stated
    if header or _is_numbered_header(cells, start):
        return start, start + 1, stated
    return None, start, stated


def _header_of_edges(head: list[list[str]], counts: list[int]) -> int | None:
    """The row that names the ends of edges. Their rows have too few numbers to show the start."""
    for top, (row, below) in enumerate(pairwise(head)):
        if counts[top]:
            break
        is_title = headings.names_coordinates(below) or headings.names_ends(below)
        if len(row) == len(below) and headings.names_ends(row) and not is_title:
            return top
    return None


def _is_named(cells: Cells, top: int) -> bool:
    """Whether a row names coordinates, and is not a title that merely mentions x and y."""
    row, below = (text.rstrip(JOINT).split(JOINT) for text in cells.rows[top : top + 2])
    if cells.separator == " " and len(row) > len(below) and numerals.count(below) >= 2:
        return all(len(cell) < 2 or headings.find([cell], "id") for cell in row)
    return headings.names_coordinates(row) and not headings.names_coordinates(below)


def _is_text(row: list[str], typical: list[str], cells: Cells) -> bool:
    """Whether a row is a title or a header. A damaged row of data must not pass for one."""
    numbers = numerals.count(row) + sum(map(numerals.is_absent, row))
    spare_words = len(row) - numbers - (len(typical) - numerals.count(typical))
    if cells.separator == " " and spare_words >= 2 and numbers < numerals.count(typical):
        return True
    return not numbers and (numerals.count(typical) >= 2 or not _numbers_in(row))


def _counts_on_top(cells: Cells, start: int) -> tuple[int, list[float]]:
    """How many rows at `start` only count what follows, and their numbers.

    They are two numbers, or three on a line each: of cities, of edges, or the optimum. Their rows
    are shorter than the data's. A damaged first row is short too, so one must be borne out.
    """
    stated: list[float] = []
    found: tuple[int, list[float]] = 0, []
    for lines, row in enumerate(
        cells.rows[start : start + 3][: len(cells.rows) - start - 1], start=1
    ):
        words = row.replace(JOINT, " ").split()
        stated = [*stated, *map(numerals.either, words)]
        rest = cells.rows[start + lines :]
        width = rest[-1].rstrip(JOINT).count(JOINT) + 1
        if len(stated) > max(2, lines) or not all(x >= 0 for x in stated):
            break
        if len(words) >= width and not (lines == 1 and words == [str(len(rest))]):
            break
        rows = len(rest) - (not numerals.count(rest[0].split(JOINT, 40)[:40]))
        rows -= rest[0] == rest[-1] and rows not in stated  # the first city again at the end
        if rows in stated or len(rest) in stated or (width > 2 and _nodes_in(rest) in stated):
            found = lines, stated
    return found


def _nodes_in(rows: list[str]) -> int:
    """The number of nodes, if the rows are edges."""
    return len({node.strip() for row in rows for node in row.split(JOINT, 2)[:2]})


def _is_numbered_header(cells: Cells, top: int) -> bool:
    """Whether a row of numbers labels the columns, as pandas and R write it.

    That of a square with labels down its side too is left to `guess`, since frames have it as well.
    """
    rows = cells.rows[top + 1 :]
    labels = [cell.strip() for cell in cells.rows[top].rstrip(JOINT).split(JOINT)]
    corner = None if numerals.is_number(labels[0]) else labels.pop(0)
    if len(rows) < 2 or len(set(labels)) < len(labels) or not all(map(str.isdecimal, labels)):
        return False
    if corner is None and len(labels) == len(rows):
        beside = sorted(row.partition(JOINT)[0].strip() for row in rows) == sorted(labels)
        beside &= len(labels) in [rows[k].rstrip(JOINT).count(JOINT) for k in (0, -1)]
        if beside or (len(labels) > 3 and is_count(labels) and labels == sorted(labels, key=int)):
            return True
    if labels not in (["0", "1"], ["0", "1", "2"]):
        return False
    if corner is None and all("." in c for row in rows[:_HEAD_ROWS] for c in row.split(JOINT)):
        fault = "these may be data or the columns' numbers; say --header or --no-header"
        raise InputError(f"line {cells.lines[top]}: {fault}")
    return corner == ""


def _square_up(table: TextTable) -> None:
    """Give all rows one width, or name the first whose cells cannot be matched to columns."""
    widths = Counter(row.rstrip(JOINT + " ").count(JOINT) + 1 for row in table.rows[:1000])
    usual = max(widths, key=lambda width: (widths[width], width))
    while table.header and not table.header[-1] and len(table.header) > usual:
        table.header.pop()
    if table.separator == " " and _has_long_names(table):
        usual = len(table.header) or min(widths)
        table.rows = [_join_name(row, usual) for row in table.rows]
    if len(table.header) == usual - 1 > 0 and _has_row_labels(table):
        table.header.insert(0, "")  # R and typed matrices leave the corner out
    table.width = width = len(table.header) or usual
    uneven = [index for index, row in enumerate(table.rows) if row.count(JOINT) != width - 1]
    full = next((row for row in table.rows if row.count(JOINT) >= width - 1), "").split(JOINT)
    optional = width  # rows may leave out remarks at their end, but no numbers
    while table.header and 2 < optional <= len(full) and not numerals.is_number(full[optional - 1]):
        optional -= 1
    for index in uneven:
        row = table.rows[index].split(JOINT)
        if len(row) < optional or any(cell.strip() for cell in row[width:]):
            model = "the header has" if table.header else "other rows have"
            found = f"{len(row)} cell{'s' * (len(row) > 1)}"
            fault = f"line {table.lines[index]}: {found}, but {model} {width}"
            if not (index or table.header) and len(row) < 3 and all(map(str.isdecimal, row)):
                fault += f"; if it counts them, is the file cut short? {len(table) - 1} follow"
            raise InputError(fault)
        table.rows[index] = JOINT.join(row[:width] + [""] * (width - len(row)))


def _has_long_names(table: TextTable) -> bool:
    """Whether rows start with a name in one word or more, under a header with one for it."""
    sample = [row.split(JOINT, 12)[:12] for row in table.rows[:_HEAD_ROWS]]
    if any(numerals.is_number(row[0]) for row in sample):
        return False
    numbers = {numerals.count(row) for row in sample}
    return len(numbers) == 1 and len(table.header) in (0, numbers.pop() + 1) and len(sample[0]) < 12


def _join_name(row: str, width: int) -> str:
    cells = row.split(JOINT)
    words = len(cells) - width + 1
    if words < 2 or numerals.count(cells[:words]):
        return row
    return JOINT.join([" ".join(cells[:words]), *cells[words:]])


def _has_row_labels(table: TextTable) -> bool:
    first = table.column(0)
    return is_count(first) or set(first) == set(table.header) or not numerals.count(first[:1000])
