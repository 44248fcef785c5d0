"""What a proof is after, and how its findings reach the run."""

import math
from collections.abc import Callable
from fractions import Fraction

from pyipt._bounds.evidence import Evidence, Record
from pyipt._bounds.model import Model
from pyipt._run.run import Run, Solution
from pyipt._tours.driver import solution
from pyipt.arrays import Tour
from pyipt.result import Result

PRECISION = 1e-9  # of "optimal" for real costs: a share of the length, less a matrix's offset


class Outdated(Exception):
    """The best tour has become so much shorter that a new model would be much finer."""


def _tolerance(model: Model, best: Solution) -> Fraction:
    """How far a bound may lie below the best tour, for that to count as optimal."""
    floor = 0 if model.costs.has_coordinates else model.offset
    tolerance = Fraction(PRECISION) * (Fraction(best.score) - floor)
    matrix = model.route.instance.matrix
    if tolerance > 0.5 and not model.whole and matrix is not None and abs(best.score) < 2**53:
        # The costs may be whole but for a filler, and then a tour could be shorter by just 1.
        tour = best.values
        if not (matrix[tour[:-1], tour[1:]] % 1).any():
            return Fraction(1, 2)
    return tolerance


def reported_bound(model: Model, length: int, best: Solution) -> float:
    """A bound in the model, in the user's units. For reals it is the best length, if that near."""
    bound = model.bound(length)
    if model.whole or best.score == math.inf:
        return bound
    is_near = best.score - bound <= _tolerance(model, best) + 2 * math.ulp(best.score)
    return best.score if is_near else bound


class Goal:
    """The run's best tour and its gap, in the units of a model.

    Attributes:
        cycle: The best tour, as a cycle through the route's stops.
        cutoff: To show that no tour is shorter than this is enough. It can only fall.
        record: Keeps the evidence for the best bound, if a certificate is wanted.
    """

    def __init__(self, model: Model, run: Run[Result], record: Record | None = None) -> None:
        self._model, self._run, self._gap = model, run, Fraction(run.gap or 0)
        self.record = record
        self.on_effort: Callable[[int], None] = lambda steps: None
        self._first = model.length(model.cycle)
        self._best: Solution | None = None
        self.cutoff = int(min(self._first, model.forbidden))
        self.refresh()

    @property
    def has_tour(self) -> bool:
        """Whether a tour without forbidden edges is known."""
        return self._run.best.score < math.inf

    def refresh(self) -> None:
        """Take note of the run's best tour."""
        model, route = self._model, self._model.route
        if self._run.best is self._best:
            return
        if len(model.cycle) < route.stops:  # the model sees the tour with its twins gathered
            self._offer(model.gathered(route.to_cycle(self._run.best.values)))
        best = self._best = self._run.best
        self.cycle = route.to_cycle(best.values)
        if not self.has_tour:
            return
        length = model.length(self.cycle)
        if model.forbidden < math.inf or (model.rounded and 2 * length < self._first):
            raise Outdated
        self.cutoff = min(self.cutoff, length, model.needed(self._enough(best)))

    def _enough(self, best: Solution) -> Fraction:
        """A bound that settles this tour, with a margin for the rounding of reals."""
        length, model = best.score, self._model
        exact = Fraction(length)
        bound = exact / (1 + self._gap) if length > 0 else exact * (1 + self._gap)
        if not model.whole:
            bound += 2 * Fraction(math.ulp(length))
        return min(bound, exact - _tolerance(model, best) / 2) if model.rounded else bound

    def take(self, cycle: Tour) -> None:
        """Consider a tour that the proof has come upon."""
        self._offer(cycle)
        self.refresh()
        # This tour is dealt with, even if the rounded model overrates it.
        self.cutoff = min(self.cutoff, self._model.length(cycle))

    def _offer(self, cycle: Tour) -> None:
        route = self._model.route
        self._run.offer(solution(route, route.from_cycle(cycle)))

    def report(self, length: int, evidence: Evidence | None) -> None:
        """No tour is shorter than this in the model. Only a `record` needs the `evidence`."""
        model = self._model
        if self.record:
            assert evidence is not None
            self.record.note(model, length, evidence)
        self._run.prove(reported_bound(model, length, self._run.best))
        model.costs.halt.check()
