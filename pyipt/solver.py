"""The front door."""

import math
import os
from collections.abc import Hashable
from typing import Any, Unpack

from pyipt._bounds import bound_route, solve_and_prove
from pyipt._reading import objects
from pyipt._run.run import Run
from pyipt._run.threads import check_workers
from pyipt._tours.driver import Common, feasible, new_run
from pyipt._tours.route import Route
from pyipt.arrays import TourLike, warn_if_open
from pyipt.errors import InputError, warn
from pyipt.formats import read
from pyipt.formats.atomic import check_writable
from pyipt.formats.text import FilePath
from pyipt.instance import Instance
from pyipt.result import Interrupted, Result

__all__ = ["lower_bound", "solve"]


def solve(
    problem: Any,
    initial: TourLike | None = None,
    closed: bool = True,
    start: Hashable = None,
    end: Hashable = None,
    workers: int = 1,
    *,
    gap: float | None = None,
    certificate: FilePath | None = None,
    **common: Unpack[Common],
) -> Result:
    """Find a short tour, by the best method that pyipt has.

    Args:
        problem: An `Instance`, a file, or what `Instance.from_coords`, `from_matrix` or
            `from_edges` takes: an array, a data frame, a dict of points, a graph.
        initial: A tour to start from, as positions. The result is never longer.
        closed: False asks for an open path.
        start: The first city, by its label or its position. In a graph, a list of edges or a dict,
            an integer is a label too.
        end: The last city of an open path.
        workers: The number of threads; -1 for all cores.
        gap: Go on until the tour is proved to be within this fraction of the optimum, and end
            then. 0 proves it optimal. The result has the `lower_bound`, however the search ends.
        certificate: With `gap`, write a proof of that bound to this file, for `verify`. A name that
            ends in .gz gets it compressed.
        seed: The same seed gives the same tour, unless a time limit or Ctrl-C ends the search.
        time_limit: Seconds to search for, set-up included. Without it the search ends by itself.
        target: End as soon as a tour is this short.
        callback: Gets a `Result` at each improvement; a true return value ends the search.
        progress: Show a progress bar on standard error.

    Raises:
        InputError: The input is malformed, or no tour was found without a forbidden edge.
        Interrupted: On Ctrl-C. This `KeyboardInterrupt` holds the best result so far.
        OSError: The certificate cannot be written. If that shows only after the search, the
            error's `result` holds what was found.
    """
    run = new_run(closed, common, lambda: instance.labels, gap)
    if run.gap is not None and run.gap >= 1:
        warn(f"gap is a fraction, so {gap} allows a tour that is {100 * run.gap:g}% too long")
    workers = check_workers(workers)
    if certificate is not None:
        _check_certificate(certificate, problem, run.gap)
    instance = _as_instance(problem)
    return _search(Route.of(instance, closed, start, end), run, initial, workers, certificate)


def lower_bound(
    problem: Any,
    closed: bool = True,
    start: Hashable = None,
    end: Hashable = None,
    time_limit: float | None = None,
) -> float:
    """A length that no tour can beat: Held and Karp's bound, mostly within 1% of the optimum.

    The arguments are those of `solve`. At the time limit the bound is lower, but just as certain.
    It is an int if the costs are integers.

    Raises:
        InputError: The input is malformed, or every tour is proved to have a forbidden edge.
        Interrupted: On Ctrl-C. The `result` of this `KeyboardInterrupt` is the bound so far.
    """
    run = new_run(closed, {"seed": 0, "time_limit": time_limit}, gap=0)
    route = Route.of(_as_instance(problem), closed, start, end)
    if route.original._keyed:
        route.check_passable()
    try:
        result = bound_route(route, run)
    except Interrupted as interruption:
        raise Interrupted(interruption.result.lower_bound) from None
    if result.lower_bound == math.inf:
        feasible(route, result)
    assert result.lower_bound is not None
    return result.lower_bound


def _check_name(certificate: object) -> None:
    if not isinstance(certificate, str | os.PathLike):
        raise InputError(f"certificate must be the name of a file, not {certificate!r}")


def _check_certificate(certificate: FilePath, problem: object, gap: float | None) -> None:
    """Find out before the search whether its certificate can be kept."""
    _check_name(certificate)
    if gap is None:
        raise InputError("a certificate needs a gap to prove; gap=0 proves the tour optimal")
    is_file = isinstance(problem, str | os.PathLike)
    if is_file and os.path.realpath(problem) == os.path.realpath(certificate):  # type: ignore[call-overload]
        raise InputError(f"{os.fspath(certificate)}: the certificate would overwrite the problem")
    check_writable(certificate)


def _search(
    route: Route,
    run: Run[Result],
    initial: TourLike | None,
    workers: int,
    certificate: FilePath | None = None,
) -> Result:
    if initial is not None and route.closed:
        warn_if_open(initial, "the initial tour")
    given = () if initial is None else (route.checked_cycle(initial, "the initial tour"),)
    if route.original._keyed and certificate is None:  # a plain obstacle leaves no evidence
        route.check_passable()
    return feasible(route, solve_and_prove(route, run, workers, given, certificate))


def _as_instance(problem: Any) -> Instance:
    if isinstance(problem, Instance):
        return problem
    if isinstance(problem, str | os.PathLike):
        return read(problem)
    return Instance._of(objects.as_anything(problem))
