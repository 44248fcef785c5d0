"""Branch and cut as a way to find tours; see fortran/cutting/branch_and_cut.f90."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyipt._kernels import api
from pyipt._kernels.control import State, Stream
from pyipt._kernels.costs import Costs, Lists

cutting_api = api("cutting")

_WITH_DOMINOES, _EXHAUSTED = cutting_api.phases()
_EDGE_ROOM = 21  # for each node: the programme's 5 may double twice, and a tour's come besides


class _Arrays(NamedTuple):
    """The kernel's arguments of these names, in which it keeps its state."""

    levels: NDArray[np.float64]
    ends: NDArray[np.int32]
    words: NDArray[np.int32]
    idle: NDArray[np.int32]
    edge_standing: NDArray[np.float64]
    row_standing: NDArray[np.float64]
    branches: NDArray[np.int32]
    before: NDArray[np.float64]
    rises: NDArray[np.float64]
    near: NDArray[np.int32]
    keys: NDArray[np.int64]


class BranchAndCut:
    """The state of one search, which can be copied and sent.

    Attributes:
        work: So far, in visits to an entry of a matrix.
        first_work: That of the first programme, with subtour cuts alone; 0 until it is solved.
        rise: Of the programme's value by further cuts since, in the spread of a node's costs.
    """

    def __init__(self, rng: Stream) -> None:
        self._rng, self._counts = rng, np.zeros(5, np.int32)
        self._arrays: _Arrays | None = None
        self.work = self.first_work = 0
        self._unit, self._gap, self.rise = 1.0, 0.0, 0.0
        self._length: float = 0  # of the tour whose gap that is

    def gap(self, tour: State) -> float:
        """How far this tour lies above the programme's value, in the unit of `rise`."""
        return max(0.0, self._gap + (tour.energy - self._length) / self._unit)

    @property
    def guide(self) -> Lists | None:
        """Lists for greedy tours that follow a recent solution of the programme."""
        own = self._arrays
        return Lists(own.near.copy(), own.keys.copy()) if own and self.first_work else None

    @property
    def has_branched(self) -> bool:
        """Whether its latest tree has had a branch, which leaves pseudo-costs behind."""
        return bool(self._arrays and self._arrays.rises.any())

    @property
    def has_tailed_off(self) -> bool:
        """Whether it has stopped adding rounds of cuts before any branch."""
        return bool(self._counts[0] > _WITH_DOMINOES)

    @property
    def is_over(self) -> bool:
        return bool(self._counts[0] >= _EXHAUSTED)

    @property
    def is_exhausted(self) -> bool:
        """Whether it has found that no tour is shorter than its last, as far as it can see."""
        return bool(self._counts[0] == _EXHAUSTED)

    def advance(self, costs: Costs, tour: State, reach: int, work: int) -> State:
        """A tour no longer than this one. The search pauses after so much work, or at a gain."""
        self._arrays = self._arrays or _room(costs)
        cities = tour.values.copy()
        how = costs.grain, reach, work, self._rng.state, self._counts
        spent, self._unit, self._gap, self.rise = cutting_api.branch_and_cut(
            *costs.arrays, *how, *(array.T for array in self._arrays), cities
        )
        tour = costs.canonical(cities)
        self.work, self._length = self.work + spent, tour.energy
        if self._counts[0] >= _WITH_DOMINOES:
            self.first_work = self.first_work or self.work
        return tour


def _room(costs: Costs) -> _Arrays:
    """Several times what searches have needed. One that runs out of it gives up."""
    nodes = costs.size
    edges, cuts, depth = max(costs.near.shape[1] + 1, _EDGE_ROOM) * nodes, 2 * nodes + 200, 1000
    whole = [(edges, 2), (50 * cuts,), (cuts,)]
    ends, words, idle, branches = (np.zeros(own, np.int32) for own in [*whole, (depth, 2)])
    standings = np.zeros(edges), np.zeros(nodes + cuts)
    history = np.zeros((depth, 2)), np.zeros((edges + 1, 2, 2))
    near, keys = costs.blank_guide()
    return _Arrays(np.zeros(6), ends, words, idle, *standings, branches, *history, near, keys)
