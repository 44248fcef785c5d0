"""The method behind `pyipt.solve`; docs/solver.md describes it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from pyipt._kernels import solve as kernels
from pyipt._kernels.control import Halt, State
from pyipt._kernels.costs import Costs
from pyipt._kernels.paper import TourOperations
from pyipt._run.run import Run, Solution
from pyipt._solve import saving
from pyipt._solve.budget import Budget
from pyipt._solve.candidates import with_candidates
from pyipt._solve.features import features_of
from pyipt._solve.params import DEFAULT
from pyipt._solve.plan import Method, method_for, set_up
from pyipt._solve.regions import RegionSearch
from pyipt._solve.restarts import RestartSearch
from pyipt._solve.search import Means, Start
from pyipt._solve.state import SearchState
from pyipt._tours import sparse
from pyipt._tours.driver import search_tour, solution
from pyipt._tours.lean import reduction_of
from pyipt._tours.reduction import Reduction, tabulated_if_small
from pyipt._tours.route import Route
from pyipt.arrays import Tour
from pyipt.errors import InputError
from pyipt.result import Result

__all__ = ["Means", "is_exact", "is_small", "listed", "search", "search_route", "solve_route"]


def is_small(route: Route) -> bool:
    """Whether the dynamic programme is to solve the problem."""
    return method_for(route.stops, False, DEFAULT) == "exact"


def is_exact(costs: Costs) -> bool:
    """The same for a reduction, which may have fewer cities than its route."""
    return _method(costs) == "exact"


def listed(costs: Costs) -> Costs:
    """Costs from `solve_route` with lists, which very many points do not have yet."""
    if costs.candidates:
        return costs
    return with_candidates(costs, lambda f: set_up(f, Budget(), DEFAULT)).costs


def search_route(route: Route, run: Run[Result], means: Means, given: tuple[Tour, ...]) -> Result:
    """Search from the `given` cycles, or from where the run's checkpoint has left off."""

    def method(reduction: Reduction) -> None:
        checkpoint, starts, saved = run.checkpoint, given, None
        if checkpoint is None:
            return search(reduction.costs, means, [reduction.state(cycle) for cycle in starts])
        if checkpoint.restored is not None:
            try:
                starts, saved = (), saving.restored(checkpoint.restored, reduction)
            except InputError as error:
                raise checkpoint.refusal(error) from None
        if checkpoint.course and checkpoint.course["best"] is not None:  # it may be the newer
            starts = (*starts, route.to_cycle(run.best.values))

        def keep(state: SearchState) -> None:
            checkpoint.hold(partial(saving.stored, state, reduction))

        states = [reduction.state(cycle) for cycle in starts]
        search(reduction.costs, replace(means, keep=keep), states, saved)

    if (graph := sparse.graph_of(route.instance)) is not None:
        bound = sparse.evident_bound(graph, route.instance.symmetric, route.closed)
        run.unbeatable = bound if bound < math.inf else -math.inf
    return solve_route(route, run, given, method)


def solve_route(
    route: Route, run: Run[Result], given: tuple[Tour, ...], method: Callable[[Reduction], None]
) -> Result:
    """Reduce the route as `search` wants it, and hand that to `method`.

    The result is no longer than any of the `given` cycles.
    """

    def reduce(route: Route, halt: Halt) -> Reduction:
        first = reduction_of(route, halt)
        costs, budget = first.costs, Means(run).budget

        def offer(state: State) -> None:
            run.offer(_translation(first, given)(state))
            run.halt.check()

        early = set_up(features_of(costs), budget(), DEFAULT)
        if early.reports_curve:
            offer(costs.state(np.arange(costs.size)))
        if _method(costs) != "restarts":  # regions get lists of their own
            return first
        if early.caches_distances:
            costs = tabulated_if_small(costs)
        costs, order = with_candidates(costs, lambda f: set_up(f, budget(), DEFAULT), offer)
        return replace(first, costs=costs, ranks=order)

    def translated(reduction: Reduction) -> None:
        run.translate = _translation(reduction, given)
        method(reduction)

    return search_tour(route, run, reduce, translated, given)


def _translation(reduction: Reduction, given: tuple[Tour, ...]) -> Callable[[State], Solution]:
    """The user's tour for a state. It follows the best `given` cycle wherever that is no longer."""
    own = min(map(reduction.state, given), key=lambda state: state.energy, default=None)
    operations = TourOperations(reduction.costs)

    def translate(state: State) -> Solution:
        state = state if own is None else operations.transcribe(own, state)
        return solution(reduction.route, reduction.tour(state))

    return translate


def search(
    costs: Costs, means: Means, starts: Sequence[State], saved: SearchState | None = None
) -> None:
    """Report ever shorter tours to the context of `means`."""
    method = _method(costs)
    if method == "exact":
        return means.context.report(kernels.exact(costs))
    # A resumed search must not draw the same numbers again.
    start = Start(starts, saved, means.context.stream(1 + saved.counters.pieces if saved else 0))
    if method == "regions":
        return RegionSearch(costs, means, DEFAULT, start).run()
    RestartSearch(listed(costs), means, DEFAULT, start).run()


def _method(costs: Costs) -> Method:
    return method_for(costs.cities, costs.has_coordinates, DEFAULT)
