"""Writing a certificate. docs/certificates.md has the format, and `pyipt._checker` reads it."""

import gzip
import io
import json
import math
import os
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from pyipt._bounds.evidence import Branch, Claim, OneTree
from pyipt._bounds.grid import least_entry
from pyipt._bounds.moats import moats
from pyipt._kernels import bounds as kernels
from pyipt._kernels.bounds import Cut, Duals
from pyipt._tours.route import Route
from pyipt.arrays import Tour
from pyipt.formats.atomic import write_atomic
from pyipt.formats.text import FilePath
from pyipt.result import Result

Line = dict[str, Any]
Step = Duals | Cut | None  # dual values, the border of a branching, or the end of a leaf


def write_certificate(path: FilePath, route: Route, result: Result, claim: Claim | None) -> None:
    """With no `claim`, it is for the bound that needs no search."""
    head = {
        "format": "pyipt certificate",
        "version": 1,
        "cities": len(route.original),
        "closed": route.closed,
        "start": None if route.closed else route.start,
        "end": route.end,
        "tour": result.tour.tolist(),
        "length": result.length if result.length < math.inf else None,
    }
    model, steps = _evident(route) if claim is None else _claimed(claim)
    data = io.BytesIO()
    # Dual values are much like random digits, on which higher levels gain little.
    packed = os.fspath(path).lower().endswith(".gz")
    file = gzip.GzipFile(fileobj=data, mode="wb", compresslevel=1, mtime=0) if packed else data
    for line in _lines(head | model, steps):
        file.write(json.dumps(line, separators=(",", ":")).encode() + b"\n")
    if packed:
        file.close()
    write_atomic(path, data.getvalue())


def _evident(route: Route) -> tuple[Line, Iterator[Step]]:
    instance = route.original
    least = 0 if instance.matrix is None or len(instance) < 2 else least_entry(instance.matrix)
    exact = Fraction(least if least < math.inf else 0)
    nodes = np.arange(route.stops * (1 if instance.symmetric else 2))
    return _model(nodes, exact, Fraction(1, exact.denominator), 0, 0), _for_zero(nodes)


def _for_zero(nodes: Tour) -> Iterator[Step]:
    """No weight is negative, so a bound of 0 takes no dual values to speak of."""
    return iter([Duals(1, np.zeros_like(nodes), (), nodes[:0]), None])


def _claimed(claim: Claim) -> tuple[Line, Iterator[Step]]:
    model, length, evidence = claim
    nodes = model.nodes()
    if length == 0:
        steps = _for_zero(nodes)
    elif isinstance(evidence, OneTree):
        order, duals = moats(model.costs, evidence)
        nodes, steps = nodes[order], iter([duals, None])
    else:
        steps = _tree(evidence, length)
    return _model(nodes, model.least, model.unit, model.costs.largest, length), steps


def _model(nodes: Tour, least: Fraction, unit: Fraction, most: int, bound: int) -> Line:
    """The fields that say how the user's costs become whole ones, and the bound in those."""
    common = math.gcd(least.numerator, unit.numerator)
    exponent = (common & -common).bit_length() - unit.denominator.bit_length()
    scale = Fraction(2) ** exponent
    grid = {"exponent": exponent, "least": int(least / scale), "step": int(unit / scale)}
    return {"nodes": nodes.tolist(), **grid, "most": most, "bound": bound}


def _tree(root: Branch, length: int) -> Iterator[Step]:
    """The subproblems depth first, each only as far as it takes for its bound to reach `length`."""
    waiting = [root]
    while waiting:
        branch = waiting.pop()
        if (best := branch.best) and best[0] >= length:
            yield from map(kernels.for_plain_cuts, [*branch.fixings[: best[1]], best[2]])
            yield None
            continue
        assert branch.parts is not None
        border, twice, oftener = branch.parts
        yield from map(kernels.for_plain_cuts, branch.fixings)
        yield border
        waiting += [oftener, twice]


def _lines(head: Line, steps: Iterator[Step]) -> Iterator[Line]:
    """Each cut is written once, before its first use, and is known by its number from then on."""
    numbers: dict[Cut, int] = {}

    def define(*cuts: Cut) -> Iterator[Line]:
        for cut in cuts:
            if cut not in numbers:
                numbers[cut] = len(numbers)
                yield {"cut": kernels.ranges(cut)}

    yield head
    for step in steps:
        if step is None:
            yield {"leaf": True}
        elif isinstance(step, Cut):
            yield from define(step)
            yield {"branch": numbers[step]}
        else:
            yield from define(*step.cuts)
            yield {
                "factor": step.factor,
                "of_nodes": step.of_cities.tolist(),
                "cuts": [numbers[cut] for cut in step.cuts],
                "of_cuts": step.of_cuts.tolist(),
            }
