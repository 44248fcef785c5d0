"""The paper's operations on tours."""

import math

import numpy as np
from numpy.typing import NDArray

from pyipt._kernels import api
from pyipt._kernels.control import State, Stream
from pyipt._kernels.costs import Costs

paper_api = api("paper")
tours_api = api("tours")

MOVE_CLASSES = ("a", "b", "c", "d")
TRIALS = 1000  # the limit of class d
_RANKED_PAIRS = 8_000_000  # annealing ranks every neighbour, as far as lists of this size allow


def with_paper_lists(costs: Costs) -> Costs:
    return costs.with_lists(*tours_api.list_length(costs.size))


def with_annealing_lists(costs: Costs) -> Costs:
    ranks = _RANKED_PAIRS // costs.size
    return costs.with_lists(ranks if ranks > 500 else 24)  # long lists take quadratic time


def kernel_temperature(temperature: float, scale: float) -> float:
    """A temperature times `scale`, kept clear of 0 and infinity."""
    return min(max(temperature * scale, 1e-300), 1e300)


def part_labels(costs: Costs, a: State, b: State) -> NDArray[np.int32]:
    """For both states, IPT's part of the connection after each position; 0 if they share it."""
    labels = np.empty((2, costs.size), dtype=np.int32)
    paper_api.label_parts(*costs.arrays, a.values, b.values, labels.T)
    return labels


class TourOperations:
    """The four operations that the methods need, and the sweeps of simulated annealing."""

    def __init__(
        self, costs: Costs, moves: str = "d", trials: int = TRIALS, pruning: float | None = None
    ) -> None:
        self.size = costs.size
        self._arrays = costs.arrays
        self._moves = MOVE_CLASSES.index(moves) + 1
        self._trials = trials
        self._pruning = pruning
        self._ranks = costs.near.shape[1] if costs.candidates else 0

    def random_state(self, rng: Stream) -> State:
        cities = np.empty(self.size, dtype=np.int32)
        return State(tours_api.random_tour(*self._arrays, rng.state, cities), cities)

    def quench(self, state: State) -> State:
        cities = state.values.copy()
        return State(
            paper_api.local_search(*self._arrays, self._moves, self._trials, cities), cities
        )

    def heat(self, state: State, temperature: float, modifications: int, rng: Stream) -> State:
        cities = state.values.copy()
        length = paper_api.heat(*self._arrays, temperature, modifications, rng.state, cities)
        return State(length, cities)

    def transcribe(self, a: State, b: State) -> State:
        cities = np.empty(self.size, dtype=np.int32)
        return State(paper_api.transcribe(*self._arrays, a.values, b.values, cities), cities)

    def sweep(
        self, state: State, temperature: float, sweeps: int, rng: Stream, memory: float | None
    ) -> tuple[State, State, float | None]:
        """A series of sweeps. `memory` is the mean neighbour number of the last series' moves."""
        if self._pruning is None:
            ranks = 0
        elif memory is None:
            ranks = self._ranks
        else:
            ranks = math.ceil(min(self._ranks, self._pruning * memory))
        cities, best = state.values.copy(), np.empty_like(state.values)
        lengths, mean_rank = paper_api.sweep_series(
            *self._arrays, temperature, sweeps, ranks, rng.state, cities, best
        )
        return State(int(lengths[0]), cities), State(int(lengths[1]), best), mean_rank or memory
