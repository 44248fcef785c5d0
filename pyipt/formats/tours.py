"""Tour files: TSPLIB's form, our JSON, and the lists of numbers that other solvers write."""

import json
import re
from pathlib import Path

import numpy as np

from pyipt.arrays import Tour, TourLike, check_tour
from pyipt.errors import InputError, check_integer
from pyipt.formats import _tour_lists, keywords
from pyipt.formats.atomic import write_atomic
from pyipt.formats.keywords import Section
from pyipt.formats.text import FilePath, decode, naming, read_bytes


def read_tour(path: FilePath) -> Tour:
    """The 0-based tour in a file, whether that counts its nodes from 1 or from 0."""
    tours = read_tours(path)
    if len(tours) > 1:
        with naming(path):
            raise InputError(f"the file holds {len(tours)} tours, where one is expected")
    return tours[0]


def read_tours(path: FilePath, size: int | None = None) -> list[Tour]:
    """Every tour in a file; each must have `size` cities, if that is given."""
    with naming(path):
        text = decode(read_bytes(path)).content
        if text.lstrip().startswith("{"):
            return [_from_json(text, size)]
        if not keywords.is_tsplib(text):
            return _plain_text(text, size)
        document = keywords.parse(text)
        if document.word("TYPE") not in ("", "TOUR") and "TOUR_SECTION" not in document.sections:
            raise document.error("TYPE", "this is an instance, not a tour")
        section = document.section("TOUR_SECTION")
        if "DIMENSION" not in document.values:
            if size is None and "-1" not in section.body:
                fault = "with neither DIMENSION nor a closing -1, the tour may be cut off"
                raise InputError(f"line {section.last_line()}: {fault}")
            return _tours(section, size, "the instance has")
        stated = document.dimension()
        if size not in (None, stated):
            raise document.error("DIMENSION", f"DIMENSION is {stated}, but the instance has {size}")
        return _tours(section, stated, "DIMENSION is")


def _from_json(text: str, size: int | None) -> Tour:
    """The object that `pyipt solve --json` prints."""
    try:
        record = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"this is not valid JSON: {error}") from None
    if not record.get("tour"):
        raise InputError('the JSON object has no "tour"')
    return check_tour(record["tour"], size)


def _plain_text(text: str, size: int | None) -> list[Tour]:
    """A list of cities or of edges, perhaps under a heading or a length."""
    body = re.sub(r"\A(?=,\w)", "index", text)  # pandas leaves the first heading out
    body = re.sub(r"(?<=[)\]]) *, *(?=[(\[])", "\n", body)  # [(0, 2), (2, 4), ...]
    body = re.sub(r'(?<=\d)(?:-| *(?:->|→| - ) *)(?=\d)|[,;|()\[\]"]', " ", body)
    try:
        return _bare_list(body, size)
    except InputError:
        if (found := _tour_lists.find(body)) is None:
            raise
    return _tours(found, size, "the instance has")


def _bare_list(body: str, size: int | None) -> list[Tour]:
    """Numbers alone. Concorde puts their count on a line of its own above them."""
    widths = {len(line.split()) for line in body.split("\n")} - {0}
    if widths == {size} and max(widths) > 3:  # a tour on each line; shorter lines may be edges
        body = body.replace("\n", " -1\n")
    top, _, rest = body.partition("\n")
    count = len(rest.split())
    rows_follow = len(rest.lstrip().partition("\n")[0].split()) > 1
    if top.strip() == str(count) and (count == size if size else rows_follow):
        return _tours(Section("the tour", 2, rest), size, "the instance has")
    return _tours(Section("the tour", 1, body), size, "the instance has")


def _tours(section: Section, size: int | None, authority: str) -> list[Tour]:
    values = section.numbers()
    tours, start = [], 0
    for stop in [*np.flatnonzero(values == -1).tolist(), len(values)]:
        nodes = values[start:stop]
        if len(nodes) > 1 and nodes[0] == nodes[-1] and len(nodes) != size:
            nodes = nodes[:-1]  # written with the return to the first city
        if len(nodes):
            if size not in (None, len(nodes)):
                fault = f"ends a tour of {len(nodes)} cities, but {authority} {size}"
                raise section.error_at(stop - 1, fault)
            first = section.numbering(nodes, offset=start)
            tours.append(nodes.astype(np.int64) - first)
        start = stop + 1
    if not tours:
        raise InputError(f"line {section.line}: there is no tour")
    return tours


def write_tour(path: FilePath, tour: TourLike, *, first: int = 1, comment: str = "") -> None:
    """Write a 0-based tour or a `Result` atomically in TSPLIB's form, counting from `first`."""
    nodes = check_tour(tour) + check_integer("first", first, 0, 1)
    with naming(path):
        if not len(nodes):
            raise InputError("the tour is empty")
    lines = [f"NAME : {' '.join(Path(path).name.split())}"]
    lines += [f"COMMENT : {line}" for line in comment.splitlines()]
    lines += ["TYPE : TOUR", f"DIMENSION : {len(nodes)}", "TOUR_SECTION"]
    write_atomic(path, "\n".join([*lines, *map(str, nodes.tolist()), "-1", "EOF", ""]))
