"""The linear programme, held by HiGHS: a column for some edges, and a row for each city and cut.

Nothing that comes from here is trusted. `dual_bound` turns the dual values into a proof. That
only relies on the rows being valid, which is checked here as they enter.
"""

import atexit
import math
import threading
from collections.abc import Sequence
from enum import Enum, IntEnum, auto
from typing import Any, NamedTuple
from weakref import WeakSet

import numpy as np
from numpy.typing import NDArray

from pyipt._bounds import settings
from pyipt._kernels import bounds as kernels
from pyipt._kernels.bounds import Cut, Edges, Floats, Integers, Support
from pyipt._kernels.control import Halt

Flags = NDArray[np.bool_]

_NOISE = 1e-9  # a weight below it is 0
_TOLERANCE = 1e-7  # HiGHS takes a reduced cost within it for 0
_OVERHEAD = 50  # bytes that Python adds to an object
_UNLIMITED = 2**31 - 1
_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "solver": "simplex",
    "simplex_dual_edge_weight_strategy": 1,  # Devex; steepest edge takes fewer but dearer steps
    "simplex_scale_strategy": 0,  # none: the coefficients are small integers
    "simplex_initial_condition_check": False,  # it would be repeated at every warm start
}


class Columns(NamedTuple):
    ends: Edges
    costs: Integers
    taken: Flags  # whether every tour that is still of interest has the edge

    @property
    def memory(self) -> int:
        return sum(array.nbytes for array in self)

    def where(self, chosen: NDArray[Any]) -> "Columns":
        return Columns(self.ends[chosen], self.costs[chosen], self.taken[chosen])

    def plus(self, more: "Columns") -> "Columns":
        pairs: list[Any] = list(zip(self, more, strict=True))
        return Columns(*map(np.concatenate, pairs))


class Side(IntEnum):
    """What a row asks. Branching parts the tours by how often they cross the border of a set."""

    CUT = auto()  # what holds for every tour
    TWICE = auto()
    OFTENER = auto()  # so at least four times


class Outcome(Enum):
    OPTIMAL = auto()
    STOPPED = auto()  # at the cutoff or after the allowed steps, or else by a failure
    INFEASIBLE = auto()


class InvalidCut(RuntimeError):
    """A fault of the prover's own has been caught before it could falsify a bound."""


class Snapshot(NamedTuple):
    """All that it takes to set a programme up again."""

    columns: Columns
    cuts: tuple[Cut, ...] = ()
    sides: tuple[Side, ...] = ()
    basis: Any = None

    @property
    def memory(self) -> int:
        """In bytes, as if it shared nothing with others."""
        return self.columns.memory + sum(map(len, self.cuts)) + _OVERHEAD * (len(self.cuts) + 100)


class Programme:
    """Costs and dual values are the model's; HiGHS sees them divided by `unit`."""

    def __init__(self, size: int, unit: float, halt: Halt) -> None:
        import highspy

        self.size, self._unit, self.halt = size, unit, halt
        self.steps = 0  # of the simplex method so far: a measure of effort that does not vary
        self.objective = -math.inf
        self.tolerance = _TOLERANCE * unit
        self._highs: Any = highspy.Highs()
        self._status = highspy.HighsModelStatus
        self._busy = threading.Lock()
        for option, value in _OPTIONS.items():
            self._highs.setOptionValue(option, value)
        flag = halt.flag

        def poll(_kind: int, _message: str, _out: Any, request: Any, _data: Any) -> None:
            if flag[0]:
                request.user_interrupt = True

        self._highs.setCallback(poll, None)
        self._highs.startCallback(highspy.cb.HighsCallbackType.kCallbackSimplexInterrupt)
        _programmes.add(self)

    def load(self, snapshot: Snapshot) -> None:
        self._highs.clearModel()
        self._is_fresh = False
        self.columns = snapshot.columns.where(np.arange(0))
        self.cuts: list[Cut] = []
        self.sides: list[Side] = []
        self.least = np.zeros(0, dtype=np.int64)  # of each cut's row, its side included
        self._idle = np.zeros(0, dtype=np.int64)  # for how many solutions each has had no use
        twos, nothing = np.full(self.size, 2.0), np.zeros(self.size, dtype=np.int32)
        self._highs.addRows(self.size, twos, twos, 0, nothing, nothing, twos)
        self.add_columns(snapshot.columns)
        self.add_rows(snapshot.cuts, snapshot.sides)
        if snapshot.basis is not None:
            self._highs.setBasis(snapshot.basis)

    @property
    def room(self) -> int:
        """For how many more entries of the matrix, so that memory stays linear in the cities."""
        most = settings.FEWEST_ENTRIES + settings.ENTRIES_PER_NODE * self.size
        return max(0, most - int(self._highs.getNumNz()))

    def snapshot(self) -> Snapshot:
        return Snapshot(self.columns, tuple(self.cuts), tuple(self.sides), self._highs.getBasis())

    def add_columns(self, new: Columns) -> None:
        count = len(new.ends)
        rows = kernels.rows(self.size, new.ends, self.cuts, self.room)
        of_cuts = np.repeat(self.size + np.arange(len(self.cuts)), np.diff(rows.starts))
        column = np.concatenate([np.arange(count).repeat(2), rows.columns])
        order = np.argsort(column, kind="stable")
        self._highs.addCols(
            count,
            new.costs / self._unit,
            new.taken.astype(float),
            np.ones(count),
            len(order),
            np.searchsorted(column[order], np.arange(count)),
            np.concatenate([new.ends.ravel(), of_cuts])[order],
            np.concatenate([np.ones(2 * count), rows.values])[order],
        )
        self.columns = self.columns.plus(new)

    def add_fitting_columns(self, new: Columns) -> Columns:
        """Add as many as there is room for, the cheapest first, and return the others."""
        cheapest, count = np.argsort(new.costs, kind="stable"), len(new.ends)
        while True:
            chosen = np.zeros(len(new.ends), dtype=bool)
            chosen[cheapest[:count]] = True
            try:
                self.add_columns(new.where(chosen))
                return new.where(~chosen)
            except kernels.TooDense:
                if (count := count // 2) < settings.FITTING_SHARE * len(new.ends):
                    raise

    def restrict_columns(self, dropped: Flags, taken: Flags) -> None:
        if len(new := np.flatnonzero(taken & ~self.columns.taken)):
            self._highs.changeColsBounds(len(new), new, np.ones(len(new)), np.ones(len(new)))
        if dropped.any():
            self._highs.deleteCols(int(dropped.sum()), np.flatnonzero(dropped))
        self.columns = self.columns._replace(taken=self.columns.taken | taken).where(~dropped)

    def add_rows(self, cuts: Sequence[Cut], sides: Sequence[Side] | None = None) -> None:
        if not cuts:
            return
        sides = sides or [Side.CUT] * len(cuts)
        if not kernels.are_valid(self.size, cuts):
            raise InvalidCut("a cut lacks the form that makes it valid")
        for cut, side in zip(cuts, sides, strict=True):
            if side is not Side.CUT and kernels.dominoes(cut):
                raise InvalidCut("only the border of a set can part the tours")
        starts, columns, values, least = kernels.rows(self.size, self.columns.ends, cuts, self.room)
        lower = least + 2 * np.array([side is Side.OFTENER for side in sides])
        upper = np.where([side is Side.TWICE for side in sides], least, math.inf)
        self._highs.addRows(len(cuts), lower, upper, len(values), starts[:-1], columns, values)
        self.cuts += cuts
        self.sides += sides
        self.least = np.concatenate([self.least, lower])
        self._idle = np.concatenate([self._idle, np.zeros(len(cuts), dtype=np.int64)])

    def set_side(self, row: int, side: Side) -> None:
        """Change what the row of a subtour cut asks."""
        self.least[row] += 2 * ((side is Side.OFTENER) - (self.sides[row] is Side.OFTENER))
        self.sides[row] = side
        upper = self.least[row] if side is Side.TWICE else math.inf
        self._highs.changeRowBounds(self.size + row, self.least[row], upper)

    def drop_idle_rows(self, patience: int) -> list[Cut]:
        """Remove and return the cuts that have had no use in so many calls. The basis stays."""
        basic = self._highs.getBasicVariables()[1]
        loose = np.zeros(self.size + len(self.cuts), dtype=bool)
        loose[-1 - basic[basic < 0]] = True
        self._idle = np.where(loose[self.size :], self._idle + 1, 0)
        old = [r for r in np.flatnonzero(self._idle >= patience) if self.sides[r] is Side.CUT]
        if not old:
            return []
        self._highs.deleteRows(len(old), self.size + np.array(old))
        self.least, self._idle = np.delete(self.least, old), np.delete(self._idle, old)
        for row in reversed(old):
            del self.sides[row]
        return [self.cuts.pop(row) for row in reversed(old)]

    def basis(self) -> Any:
        return self._highs.getBasis()

    def set_basis(self, basis: Any) -> None:
        self._highs.setBasis(basis)

    def start_afresh(self) -> bool:
        """Forget a basis that has led HiGHS astray. False if this subproblem has tried that."""
        self._highs.clearSolver()
        tried, self._is_fresh = self._is_fresh, True
        return not tried

    def solve(self, cutoff: float = math.inf, steps: int = _UNLIMITED) -> Outcome:
        """Go on from the last basis, by the dual simplex method, whose objective only rises."""
        highs = self._highs
        highs.setOptionValue("objective_bound", cutoff / self._unit)
        highs.setOptionValue("simplex_iteration_limit", steps)
        with self._busy:
            self.halt.check()
            highs.run()
        self.halt.check()
        status = highs.getModelStatus()
        if status == self._status.kMemoryLimit:
            raise MemoryError("there is not enough memory for the linear programme")
        self.steps += max(0, highs.getInfoValue("simplex_iteration_count")[1])
        self.objective = highs.getObjectiveValue() * self._unit
        if status == self._status.kInfeasible:
            self.objective = math.inf
            return Outcome.INFEASIBLE
        return Outcome.OPTIMAL if status == self._status.kOptimal else Outcome.STOPPED

    def loose_duals(self) -> Floats:
        """Those of the programme in which cities and edges may be used oftener than in a tour.

        No dual value is then negative. If detours do not pay, the objective is hardly lower, and
        what holds for the short edges in the programme mostly holds for the long ones outside it.
        """

        def limit(degree: float, weight: float) -> None:
            size, count = self.size, len(self.columns.ends)
            for row in range(size):
                self._highs.changeRowBounds(row, 2, degree)
            taken = self.columns.taken.astype(float)
            self._highs.changeColsBounds(count, np.arange(count), taken, np.full(count, weight))

        limit(math.inf, math.inf)
        self.solve()
        duals = self.duals()
        limit(2, 1)
        return duals

    def support(self) -> Support:
        x = np.array(self._highs.getSolution().col_value)
        used = x > _NOISE
        return Support(self.size, self.columns.ends[used], x[used])

    def duals(self) -> Floats:
        """Of the cities' rows, and then of the cuts'."""
        return np.array(self._highs.getSolution().row_dual, dtype=np.float64) * self._unit

    def ray(self) -> Floats:
        """Dual values that show an infeasible programme to be so; zeros if HiGHS has none."""
        _, found, ray = self._highs.getDualRay()
        return np.asarray(ray) if found else np.zeros(self.size + len(self.cuts))


_programmes: WeakSet[Programme] = WeakSet()


@atexit.register
def _leave_highs() -> None:
    """A thread that came back from HiGHS while Python shuts down would abort the process."""
    for programme in list(_programmes):
        programme.halt.set()
        with programme._busy:
            pass
