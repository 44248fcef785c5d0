"""Lower bounds and proofs of optimality; docs/bounds.md describes them."""

import math
from collections.abc import Callable
from contextlib import suppress

from pyipt._bounds import settings, small
from pyipt._bounds.ascent import ascend
from pyipt._bounds.certificate import write_certificate
from pyipt._bounds.evidence import Record
from pyipt._bounds.goal import Goal, Outdated
from pyipt._bounds.heuristic import Searches
from pyipt._bounds.model import Model, evident_bound
from pyipt._bounds.programme import InvalidCut
from pyipt._bounds.relaxation import Relaxation
from pyipt._bounds.tree import Tree
from pyipt._kernels.control import Halt, Halted
from pyipt._run.run import Run
from pyipt._solve import Means, is_small, solve_route
from pyipt._tours.driver import run_search
from pyipt._tours.reduction import Reduction
from pyipt._tours.route import Route
from pyipt.arrays import Tour
from pyipt.errors import warn, warnings_to
from pyipt.formats.text import FilePath
from pyipt.result import Interrupted, Result


def solve_and_prove(
    route: Route,
    run: Run[Result],
    means: Means,
    given: tuple[Tour, ...],
    certificate: FilePath | None = None,
) -> Result:
    """The best tour found and a bound, for a `run` with a gap to reach or for a small problem."""
    proof = Proof(route, run, certified=certificate is not None)
    if is_small(route) and certificate is None:  # the dynamic programme leaves no evidence
        return run_search(route, run, lambda: small.settle(route, run, bool(given)), given)

    def search(reduction: Reduction) -> None:
        searches = Searches(reduction, run, means)
        searches.quick(from_best=bool(given))
        proof.prove(searches)

    def certify(result: Result) -> Result:
        if certificate is not None and proof.record:
            try:
                write_certificate(certificate, route, result, proof.record.claim)
            except (OSError, MemoryError) as error:
                error.result = result  # type: ignore[union-attr]
                raise
        return result

    try:
        result = solve_route(route, run, given, search)
    except Interrupted as interruption:
        certify(interruption.result)
        raise
    proof.warn_if_broken_off()
    return certify(result)


def bound_route(route: Route, run: Run[Result]) -> Result:
    """Held and Karp's bound, beside a tour that is no more than a means to it."""
    proof = Proof(route, run)
    with warnings_to(lambda warning: None):  # it would be about that tour
        if is_small(route):
            return run_search(route, run, lambda: small.settle(route, run))
        result = solve_route(route, run, (), proof.bound)
    proof.warn_if_broken_off()
    return result


class Proof:
    """The stages of a proof. Each works on a model of its own, made along the best tour."""

    def __init__(self, route: Route, run: Run[Result], certified: bool = False) -> None:
        self._route, self._run = route, run
        self._obstacle = ""  # why the last stage could not be finished
        if route.stops < 3:  # there is only one tour
            run.prove(route.length(route.from_cycle(route.any_cycle())))
        elif run.gap is not None:
            run.prove(evident_bound(route))
        self.record = Record(run.bounds[-1][1]) if certified else None

    def bound(self, reduction: Reduction) -> None:
        """Go as far as Held and Karp's bound."""
        Searches(reduction, self._run, Means(self._run)).quick()
        if not self._stage(self._subtour_bound):
            with suppress(MemoryError):
                self._on_model(_one_tree_bound, self._run.halt)

    def prove(self, searches: Searches) -> None:
        """Go on from a first tour until the gap is closed."""
        run = self._run
        if run.gap or run.time_limit < math.inf or self._route.stops > settings.BRIEF_STOPS:
            first = self._subtour_bound if (run.gap or 0) < settings.ASCENT_GAP else _one_tree_bound
            share = settings.FIRST_BOUND_SHARE * (run.time_limit - run.seconds)
            with suppress(Halted), run.halt.or_after(share) as halt:
                self._stage(first, halt)
            run.halt.check()
        if not (self._guarded(searches.full) and self.branch_and_cut(searches.if_due)):
            with suppress(MemoryError):
                searches.for_the_rest()

    def branch_and_cut(self, on_effort: Callable[[int], None]) -> bool:
        """False if it had to be broken off."""

        def search(model: Model, goal: Goal) -> None:
            goal.on_effort = on_effort
            edges = ascend(model.costs, settings.BRIEF_STAGES, goal.report)
            Tree(model, goal, edges, self._run.stream(1)).search()

        return self._stage(search)

    def warn_if_broken_off(self) -> None:
        if self._obstacle:
            warn(f"{self._obstacle}; this is the best so far", RuntimeWarning)

    def _subtour_bound(self, model: Model, goal: Goal) -> None:
        if self._route.stops > settings.PROGRAMME_STOPS:
            return _one_tree_bound(model, goal)
        edges = ascend(model.costs, settings.BRIEF_STAGES, goal.report)
        precision = settings.LARGE_PRECISION if model.size > settings.EXACT_NODES else 0
        Relaxation(model, goal, edges, self._run.stream(1), goal.report).add_subtour_cuts(precision)

    def _stage(self, work: Callable[[Model, Goal], None], halt: Halt | None = None) -> bool:
        return self._guarded(lambda: self._on_model(work, halt or self._run.halt))

    def _on_model(self, work: Callable[[Model, Goal], None], halt: Halt) -> None:
        """Do `work`, and begin it anew whenever a much better tour calls for a finer model."""
        route, run = self._route, self._run
        while True:
            with suppress(Outdated):
                model = Model.of(route, route.to_cycle(run.best.values), halt)
                return work(model, Goal(model, run, self.record))

    def _guarded(self, work: Callable[[], object]) -> bool:
        """Whether `work` could be finished. What it has found stays good in any case."""
        self._obstacle = ""
        try:
            work()
        except MemoryError:
            self._obstacle = "there is not enough memory for the proof"
        except InvalidCut as error:
            self._obstacle = f"the proof has stopped at a fault in pyipt: {error}"
        return not self._obstacle


def _one_tree_bound(model: Model, goal: Goal) -> None:
    ascend(model.costs, settings.ASCENT_STAGES, goal.report)
