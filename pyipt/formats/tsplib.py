"""TSP, ATSP and HCP instances in the TSPLIB95 format."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyipt import metrics
from pyipt._reading import edges, numerals
from pyipt._reading.matrices import whole_if_possible
from pyipt._reading.reading import MAX_SPARSE_CITIES
from pyipt.errors import InputError, warn
from pyipt.formats import _edge_data as edge_data
from pyipt.formats import keywords
from pyipt.formats.keywords import Document, Section
from pyipt.formats.source import Source, relabelling
from pyipt.formats.text import quoted
from pyipt.instance import MAX_CITIES, MAX_MATRIX_CITIES, Instance

# Whether the stream fills the upper triangle row by row, and whether it holds the diagonal.
# One triangle by columns is the other one by rows.
_TRIANGLES = {
    "UPPER_ROW": (True, False),
    "LOWER_COL": (True, False),
    "UPPER_DIAG_ROW": (True, True),
    "LOWER_DIAG_COL": (True, True),
    "LOWER_ROW": (False, False),
    "UPPER_COL": (False, False),
    "LOWER_DIAG_ROW": (False, True),
    "UPPER_DIAG_COL": (False, True),
}
_COORDS, _DISPLAY = "NODE_COORD_SECTION", "DISPLAY_DATA_SECTION"
_WEIGHTS, _FIXED = "EDGE_WEIGHT_SECTION", "FIXED_EDGES_SECTION"
_EDGES = "EDGE_DATA_SECTION"
_REMARKS = re.compile("OPT|BEST|BOUND|SOLUTION|LENGTH|SEED|VERSION|DATE|YEAR|CREATED|NOTE|SOURCE")


def parse(text: str, name: str, metric: str | None = None) -> Source:
    """The instance in `text`; `metric` replaces the file's distance, `name` a missing NAME."""
    document = keywords.parse(text)
    _check_problem(document)
    name = document.values.get("NAME") or name
    if _EDGES not in document.sections and document.word("TYPE") != "HCP":
        return _complete(document, name, metric)
    return _graph(document, name, metric)


def _graph(document: Document, name: str, metric: str | None) -> Source:
    """Only the listed edges may be used. In an HCP each costs 1, and else what the file says."""
    size, kind = document.dimension(MAX_SPARSE_CITIES), document.word("TYPE")
    has_costs = metric or _WEIGHTS in document.sections or document.word("EDGE_WEIGHT_TYPE")
    if kind == "HCP" and (metric or _WEIGHTS in document.sections):
        raise document.error("TYPE", "the edges of an HCP have no costs; for a TSP, say TYPE: TSP")
    if is_plain := kind == "HCP" or not (has_costs or kind):
        drawn = document.sections.get(_DISPLAY) or document.sections.get(_COORDS)
        coords, first = _nodes(drawn, size, (2, 3)) if drawn else (None, None)
        a, b, first = edge_data.read(document, size, first)
        costs, note = np.ones(len(a), dtype=np.int64), "each of cost 1"
    else:
        whole = _complete(document, name, metric)
        a, b, first = edge_data.read(document, size, whole.first)
        if kind != "ATSP":
            a, b = np.append(a, b), np.append(b, a)
        costs, coords = whole.instance._costs(a, b), whole.instance.coords
        note = f"costs from {whole.notes[1]}"
    reading = edges.read(range(first, first + size), a, b, costs, None, one_way=not is_plain)
    reading = replace(reading, coords=coords, labels=None, keyed=False)
    with relabelling(lambda city: city + first):
        instance = Instance._of(reading, name, _fixed_edges(document, size, first))
    return _source(document, instance, first, f"listed edges, {note}")


def _complete(document: Document, name: str, metric: str | None) -> Source:
    stated = document.word("EDGE_WEIGHT_TYPE")
    if metric is None and (stated == "EXPLICIT" or (not stated and _WEIGHTS in document.sections)):
        return _from_weights(document, name)
    if metric and _COORDS not in document.sections and _WEIGHTS in document.sections:
        raise document.error(_WEIGHTS, f"the metric {metric} needs coordinates, not a matrix")
    chosen = metric or _stated_metric(document)
    widths = (2, 3) if chosen in metrics.SCIPY else metrics.dimensions(chosen)
    section = document.section(_COORDS)
    is_bare = not stated and "DIMENSION" not in document.values and section.body.strip()
    size = sum(map(bool, map(str.strip, section.body.split("\n")))) if is_bare else 0
    coords, first = _nodes(section, size or document.dimension(MAX_CITIES), widths)
    fixed = _fixed_edges(document, len(coords), first)
    with relabelling(lambda city: city + first):
        instance = Instance.from_coords(coords, chosen, name=name, fixed_edges=fixed)
    return _source(document, instance, first, f"{chosen} coordinates")


def _source(document: Document, instance: Instance, first: int, kind: str) -> Source:
    notes = ["TSPLIB", kind, f"nodes numbered from {first}"]
    if count := len(instance.fixed_edges):
        notes.append(f"{count} fixed edge{'s' * (count > 1)}")
    return Source(instance, notes + document.notes[:5], first, problem=document.word("TYPE"))


def _check_problem(document: Document) -> None:
    kind = document.word("TYPE")
    if kind == "TOUR":
        raise document.error("TYPE", "this is a tour, not an instance")
    if kind not in ("", "TSP", "ATSP", "HCP"):
        raise document.error(
            "TYPE", f"TYPE {quoted(kind)} is another problem than TSP, ATSP or HCP"
        )
    _check_keywords(document)
    for name in document.sections:
        if name not in (_COORDS, _DISPLAY, _WEIGHTS, _FIXED, _EDGES):
            raise document.error(name, f"{name} is not part of a TSP or ATSP that pyipt can solve")


def _check_keywords(document: Document) -> None:
    """Refuse the keywords of other problems, and warn of numbers under unknown ones."""
    for key, value in {**document.unknown, "CAPACITY": document.word("CAPACITY")}.items():
        number = numerals.either(next(iter(value.split()), ""))
        if key in keywords.OTHER_PROBLEMS:
            meaning, harmless = keywords.OTHER_PROBLEMS[key]
            if number != harmless:
                fault = f"{key} {quoted(value)} asks for {meaning}, which is another problem"
                raise document.error(key, f"{fault}; for the plain tour, remove this line")
        elif abs(number) > 0 and not _REMARKS.search(key):
            warn(f"line {document.lines[key]}: {key} was ignored, though it may change the problem")


def _stated_metric(document: Document) -> str:
    if "EDGE_WEIGHT_TYPE" not in document.values:
        raise document.missing("EDGE_WEIGHT_TYPE; name one with --metric, such as euclidean")
    metric = document.word("EDGE_WEIGHT_TYPE")
    if metric not in metrics.TSPLIB:
        known = ", ".join([*metrics.TSPLIB, "EXPLICIT"])
        fault = f"unknown EDGE_WEIGHT_TYPE {quoted(metric)}; the known ones are {known}"
        raise document.error("EDGE_WEIGHT_TYPE", fault)
    if _WEIGHTS in document.sections:
        raise document.error(_WEIGHTS, f"{_WEIGHTS} contradicts EDGE_WEIGHT_TYPE {metric}")
    return metric


def _nodes(section: Section, size: int, widths: tuple[int, ...]) -> tuple[NDArray[Any], int]:
    """The coordinates in the order of the node numbers, and the first of those numbers."""
    values = section.numbers()
    width = next((w + 1 for w in widths if len(values) == size * (w + 1)), None)
    if width is None:
        raise _node_count_error(section, size, widths)
    if (huge := np.abs(values) > 1e15).any():
        raise section.error_at(int(huge.argmax()), "is too large; the limit is 1e15")
    rows = values.reshape(size, width)
    first = section.numbering(rows[:, 0], width)
    return rows[np.argsort(rows[:, 0]), 1:], first


def _node_count_error(section: Section, size: int, widths: tuple[int, ...]) -> InputError:
    counts = [len(row.split()) for row in section.body.split("\n")]
    width = max(widths, key=lambda w: counts.count(w + 1))
    for line, count in enumerate(counts, start=section.line):
        if count % (width + 1):
            fault = f"expected a node number and {width} coordinates, but found {count} numbers"
            return InputError(f"line {line}: {fault}")
    return InputError(
        f"line {section.last_line()}: {section.name} ends after "
        f"{sum(counts) // (width + 1)} nodes, but DIMENSION is {size}"
    )


def _from_weights(document: Document, name: str) -> Source:
    size = document.dimension(MAX_MATRIX_CITIES)
    section, layout = document.section(_WEIGHTS), document.word("EDGE_WEIGHT_FORMAT")
    if "EDGE_WEIGHT_FORMAT" not in document.values:
        raise document.missing("EDGE_WEIGHT_FORMAT")
    if layout != "FULL_MATRIX" and layout not in _TRIANGLES:
        known = ", ".join(["FULL_MATRIX", *_TRIANGLES])
        fault = f"unknown matrix layout {quoted(layout)}; the known ones are {known}"
        raise document.error("EDGE_WEIGHT_FORMAT", fault)
    np.fill_diagonal(matrix := _matrix(section, size, layout), 0)
    matrix = whole_if_possible(matrix)
    drawn = document.sections.get(_DISPLAY) or document.sections.get(_COORDS)
    coords, first = _nodes(drawn, size, (2, 3)) if drawn else (None, 1)
    fixed = _fixed_edges(document, size, first)
    with relabelling(lambda city: city + first):
        instance = Instance.from_matrix(
            matrix, name=name, fixed_edges=fixed, coords=coords, directed=True
        )
    kind = f"{'symmetric' if instance.symmetric else 'asymmetric'} {layout}"
    if not instance.symmetric and document.word("TYPE") == "TSP":
        kind += ", although TYPE is TSP"
    if instance.symmetric and document.word("TYPE") == "ATSP" and len(fixed):
        kind += ", so fixed edges hold in either direction"
    return _source(document, instance, first, kind)


def _matrix(section: Section, size: int, layout: str) -> NDArray[np.float64]:
    values = section.numbers()
    upper, diagonal = _TRIANGLES.get(layout, (True, True))
    expected = size**2 if layout == "FULL_MATRIX" else size * (size - 1) // 2 + size * diagonal
    if len(values) != expected:
        raise InputError(
            f"line {section.last_line()}: {section.name} ends after {len(values)} numbers, "
            f"but {layout} with DIMENSION {size} has {expected}"
        )
    if (bottomless := values == -np.inf).any():
        raise section.error_at(int(bottomless.argmax()), "is not a cost")
    if layout == "FULL_MATRIX":
        return values.reshape(size, size)
    lower = np.tri(size, k=0 if diagonal else -1, dtype=bool)
    matrix, mask = np.zeros((size, size)), lower.T if upper else lower
    matrix[mask] = matrix.T[mask] = values
    return matrix


def _fixed_edges(document: Document, size: int, first: int) -> NDArray[np.float64]:
    if _FIXED not in document.sections:
        return np.empty((0, 2))
    section = document.sections[_FIXED]
    ends = section.numbers()
    if len(ends) and ends[-1] == -1:
        ends = ends[:-1]
    last = first + size - 1
    if (bad := (ends < first) | (ends > last) | (ends != np.floor(ends))).any():
        raise section.error_at(int(bad.argmax()), f"is not a node number from {first} to {last}")
    if len(ends) % 2:
        raise section.error_at(len(ends) - 1, "has no partner")
    return ends.reshape(-1, 2) - first
