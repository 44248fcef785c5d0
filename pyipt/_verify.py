"""`pyipt.verify`: the checker, for a problem and a route as the user gives them."""

import os
from collections.abc import Callable, Hashable
from typing import Any

from pyipt._checker import Checked, check
from pyipt.errors import InputError, check_flag, warn
from pyipt.formats.text import FilePath
from pyipt.instance import Instance
from pyipt.solver import _as_instance, _check_name


def verify(
    problem: Any,
    certificate: FilePath,
    closed: bool | None = None,
    start: Hashable = None,
    end: Hashable = None,
) -> float:
    """Check a certificate of `solve` against `problem`, and return the lower bound that it shows.

    The check is exact, takes in all edges, and shares no code with the search for the proof. The
    bound is an int if the costs are integers, and `inf` if every tour has a forbidden edge.

    `closed`, `start` and `end` are those of `solve`, and a certificate for another route is
    refused. Without them the certificate's own route counts, with a warning if it is an open path.

    Raises:
        InputError: The certificate is malformed, or does not prove its bound for this problem.
    """
    instance = _as_instance(problem)
    checked = checked_for(instance, certificate, closed, start, end)
    if closed is None and start is None and end is None and not checked.closed:
        route = route_in_words(checked, instance._called)
        warn(f"the bound is for {route}, as the certificate is; say so with closed, start and end")
    return checked.bound


def checked_for(
    instance: Instance, certificate: FilePath, closed: bool | None, start: Hashable, end: Hashable
) -> Checked:
    """What the certificate shows, provided that it is for the route asked for, if any."""
    _check_name(certificate)
    closed = None if closed is None else check_flag("closed", closed)
    first, last = (
        None if city is None else instance._position(name, city)
        for name, city in (("start", start), ("end", end))
    )
    found = check(instance, certificate)
    ends = (None if found.closed else first, last)  # where a closed tour starts is all the same
    is_asked = (closed, start, end) != (None, None, None)
    if is_asked and (closed not in (None, found.closed) or ends != (found.start, found.end)):
        route = route_in_words(found, instance._called)
        raise InputError(f"{os.fspath(certificate)} is refused: it is for {route}")
    return found


def route_in_words(checked: Checked, called: Callable[[int], str]) -> str:
    if checked.closed:
        return "a closed tour"
    first, last = (
        "any city" if city is None else called(city) for city in (checked.start, checked.end)
    )
    return f"an open path from {first} to {last}"
