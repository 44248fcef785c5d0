"""Branch and cut as a way to find tours; see fortran/cutting/branch_and_cut.f90."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyipt._kernels import api
from pyipt._kernels.control import State, Stream
from pyipt._kernels.costs import Costs

cutting_api = api("cutting")

_BRANCHING, _EXHAUSTED = cutting_api.phases()


class BranchAndCut:
    """The state of one search, which can be copied and sent.

    Attributes:
        cutting_work: That before the first branch, in visits to an entry of a matrix.
        branching_work: That since.
        done: A guess at the share of the one or the other that lies behind it.
    """

    def __init__(self, rng: Stream) -> None:
        self._rng, self._counts = rng, np.zeros(4, np.int32)
        self._arrays: list[NDArray[Any]] = []
        self.cutting_work = self.branching_work = 0
        self.done = 1.0

    @property
    def work(self) -> int:
        return self.cutting_work + self.branching_work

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
        cities, was_branching = tour.values.copy(), self._counts[0] >= _BRANCHING
        how = costs.grain, reach, work, self._rng.state, self._counts
        spent, self.done = cutting_api.branch_and_cut(
            *costs.arrays, *how, *(array.T for array in self._arrays), cities
        )
        self.branching_work += spent * bool(was_branching)
        self.cutting_work += spent * (not was_branching)
        return costs.canonical(cities)


def _room(costs: Costs) -> list[NDArray[Any]]:
    """Several times what searches have needed. One that runs out of it gives up."""
    nodes = costs.size
    edges, cuts, depth = max(costs.near.shape[1] + 1, 10) * nodes, 2 * nodes + 200, 1000
    whole = [(edges, 2), (50 * cuts,), (cuts,)]
    ends, words, idle, branches = (np.zeros(own, np.int32) for own in [*whole, (depth, 2)])
    standings = np.zeros(edges), np.zeros(nodes + cuts)
    history = np.zeros((depth, 2)), np.zeros((edges + 1, 2, 2))
    return [np.zeros(6), ends, words, idle, *standings, branches, *history]
