"""The frame round every search for a tour: from a route, through the kernels, to a `Result`."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from pyipt._kernels.control import Halt, State
from pyipt._kernels.costs import Costs
from pyipt._run.run import Options, Run, Solution
from pyipt._tours.identity import identity
from pyipt._tours.reduction import Reduction, tabulated_if_small
from pyipt._tours.route import Route
from pyipt.arrays import Tour
from pyipt.errors import InputError, check_flag, check_real, warn
from pyipt.result import Result

_CACHED_CITIES = 20_000


Common = Options[Result]


def new_run(
    closed: bool,
    common: Common,
    labels: Callable[[], Sequence[Hashable] | None] = lambda: None,
    gap: float | None = None,
) -> Run[Result]:
    """Start the clock. `labels` is asked only later, so the instance need not be read yet."""
    closed = check_flag("closed", closed)
    bounds: list[tuple[float, float]] = []

    def result(tour: Tour, *facts: Any) -> Result:
        made, names = Result(tour, *facts), labels()
        visited = None if names is None else [names[city] for city in tour.tolist()]
        # A real bound that was raised to the length, within the precision, may since have lost.
        rises = tuple((seconds, min(bound, made.length)) for seconds, bound in bounds)
        bound = rises[-1][1] if rises else None
        return replace(made, closed=closed, labels=visited, lower_bound=bound, bounds=rises)

    run = Run(result, **common)
    run.bounds, run.gap = bounds, None if gap is None else check_real("gap", gap)
    if run.gap is not None and run.gap < 0:
        raise InputError(f"gap must not be negative, but is {gap}")
    return run


def attach_checkpoint(
    run: Run[Result],
    path: object,
    route: Route,
    method: str,
    settings: Mapping[str, object],
    given: tuple[Tour, ...] = (),
) -> None:
    """Let `run` go on from the file at `path`, if there is one, and keep that up to date.

    Call this before the first use of the run's seed, which may come from the file. The file is
    refused unless it was written for the same route, method, `settings` and `given` tours.
    Settings are None, bools, numbers or strings. A `path` of None asks for no checkpoint.
    """

    def checked(tour: Tour) -> Solution:
        route.checked_cycle(tour, "the checkpoint's tour")
        return solution(route, tour)

    if path is not None:
        run.attach(path, identity(route, method, settings, given), checked)


def prepared(route: Route, halt: Halt, with_lists: Callable[[Costs], Costs]) -> Reduction:
    """The route's reduction with neighbour lists. The instance keeps the last one for reuse."""
    cache, key = route.instance._cache, (route.closed, route.start, route.end, with_lists)
    cached_key, costs = cache.get("lists", (None, None))
    if cached_key != key:
        costs = with_lists(tabulated_if_small(Reduction.of(route, halt).costs))
        if costs.size <= _CACHED_CITIES:
            cache["lists"] = key, costs
    return Reduction(route, replace(costs, halt=halt))


def solution(route: Route, tour: Tour) -> Solution:
    return Solution(tour, route.length(tour))


def search_tour(
    route: Route,
    run: Run[Result],
    reduce: Callable[[Route, Halt], Reduction],
    method: Callable[[Reduction], object],
    given: tuple[Tour, ...] = (),
) -> Result:
    """Run `method` on a reduction; the result is no longer than any of the `given` cycles."""

    def search() -> None:
        reduction = reduce(route, run.halt)

        def translate(state: State) -> Solution:
            return solution(route, reduction.tour(state))

        run.translate = translate
        method(reduction)

    return run_search(route, run, search, given)


def run_search(
    route: Route, run: Run[Result], search: Callable[[], object], given: tuple[Tour, ...] = ()
) -> Result:
    """Run `search`, which offers its tours to `run`, unless the route has only one tour."""

    def fallback() -> Solution:
        cycles = given or [route.any_cycle()]
        return min(
            (solution(route, route.from_cycle(cycle)) for cycle in cycles), key=lambda s: s.score
        )

    arbitrary = False

    def last_resort() -> Solution:
        nonlocal arbitrary
        arbitrary = not given and route.stops >= 3
        return fallback()

    def work() -> None:
        if given or route.stops < 3:
            run.offer(fallback())
        if route.stops >= 3:
            run.halt.check()
            search()

    try:
        return run.execute(work, last_resort)
    finally:  # also on Ctrl-C, whose exception carries the same tour
        if arbitrary:
            warn(
                "the search was stopped before it had built a tour, so this one is arbitrary "
                "and may be very long; give it more time",
                RuntimeWarning,
            )


def feasible(route: Route, result: Result) -> Result:
    route.check_feasible(result.tour, result.length, result.lower_bound == math.inf)
    return result
