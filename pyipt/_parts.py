"""The parts that IPT finds in two tours, in the paper's order and in the user's numbers.

The kernel settles them in one pass, in an order of its own, and only says which connections belong
together. The paper always takes the smallest part that no longer has another within it.
"""

import heapq
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from pyipt._kernels.control import State
from pyipt._kernels.paper import part_labels
from pyipt._tours.reduction import Reduction
from pyipt.arrays import Tour

Edges = NDArray[np.int64]  # a row of two cities for each


@dataclass(frozen=True, eq=False)
class Part:
    """A subchain with the same ends and the same cities in two tours, but in another order.

    Attributes:
        cities: Those of the reduced subchain, whose neighbours differ within this part. They run
            from one end to the other, in the order of the tour that the part is taken from.
        taken: That tour, "a" or "b".
        gain: How much shorter the other tour becomes, in the instance's units.
    """

    cities: Tour
    taken: Literal["a", "b"]
    gain: float


class Differences:
    """The edges that only one of two tours has, by the label of their part."""

    def __init__(self, reduction: Reduction, a: Tour, b: Tour) -> None:
        self._instance, self._a = reduction.route.original, a
        states = reduction.state(a), reduction.state(b)
        labels = part_labels(reduction.costs, *states)
        self._edges, self._labels = _own_edges(reduction, a, states[0], labels[0])
        self._in_a = _by_part(self._edges, self._labels)
        self._in_b = _by_part(*_own_edges(reduction, b, states[1], labels[1]))

    def merged(self) -> Tour:
        """IPT's output, chosen by the user's numbers and not by the kernel's integers."""
        edges = np.column_stack([np.arange(len(self._a)), _successors(self._a)])
        for label, in_a in self._in_a.items():
            if self._gain(in_a, self._in_b[label]) > 0:
                edges[in_a[:, 0]] = self._in_b[label]
        # The sum of a city's two neighbours, less the one behind, is the one ahead.
        both = np.bincount(edges.ravel(), edges[:, ::-1].ravel()).astype(np.int64).tolist()
        tour = edges[0].tolist()
        for _ in range(len(edges) - 2):
            tour.append(both[tour[-1]] - tour[-2])
        return np.array(tour)

    def parts(self, merged: Tour) -> Iterator[Part]:
        """The parts in the paper's order, each taken as it is in IPT's output `merged`."""
        after = _successors(merged)
        # The paper leaves the order among parts of one size open; here the lowest city decides.
        sizes = {label: (len(np.unique(e)), int(e.min())) for label, e in self._in_a.items()}
        for label, first, last in _inside_out(self._labels.tolist(), sizes):
            in_a, in_b = self._in_a[label], self._in_b[label]
            here, there = in_a[0]
            from_a = after[here] == there or (self._instance.symmetric and after[there] == here)
            won, lost = (in_a, in_b) if from_a else (in_b, in_a)
            cities = list(dict.fromkeys(won.ravel().tolist()))
            ends = {self._edges[first, 0], self._edges[last, 1]}
            # The last part is a whole reduced tour, which may start anywhere.
            start = next((i for i, city in enumerate(cities) if {cities[i - 1], city} == ends), 0)
            subchain = np.array(cities[start:] + cities[:start])
            yield Part(subchain, "a" if from_a else "b", self._gain(lost, won))

    def _gain(self, lost: Edges, won: Edges) -> float:
        """The length of `lost` less that of `won`, rounded only once. Forbidden edges cancel."""
        costs = self._instance._costs(*np.concatenate([lost, won]).T)
        terms: list[float] = costs.tolist()
        terms[len(lost) :] = [-cost for cost in terms[len(lost) :]]
        if costs.dtype.kind != "f":
            return sum(terms)
        if forbidden := terms.count(math.inf) - terms.count(-math.inf):
            return forbidden * math.inf
        return math.fsum(filter(math.isfinite, terms))


def _successors(tour: Tour) -> Tour:
    after = np.empty_like(tour)
    after[tour] = np.roll(tour, -1)
    return after


def _own_edges(
    reduction: Reduction, tour: Tour, state: State, labels: NDArray[np.int32]
) -> tuple[Edges, NDArray[np.int32]]:
    """The edges of `tour` that the other tour lacks, in its order, and the label of each.

    Its `state` may start elsewhere, run backwards, and have two nodes for each city.
    """
    after, own = _successors(tour), labels > 0
    cities = reduction.costs.tour(state) // reduction.costs.nodes_per_city
    here, there = cities[own], np.roll(cities, -1)[own]
    leaving = np.zeros(len(tour), dtype=np.int32)
    leaving[np.where(after[here] == there, here, there)] = labels[own]
    origins = tour[leaving[tour] > 0]
    return np.column_stack([origins, after[origins]]), leaving[origins]


def _by_part(edges: Edges, labels: NDArray[np.int32]) -> dict[int, Edges]:
    order = np.argsort(labels, kind="stable")
    distinct, firsts = np.unique(labels[order], return_index=True)
    return dict(zip(distinct.tolist(), np.split(edges[order], firsts)[1:], strict=True))


def _inside_out(
    labels: list[int], sizes: dict[int, tuple[int, int]]
) -> Iterator[tuple[int, int, int]]:
    """Each part in the paper's order, with the places of its first and last edge in `labels`.

    `labels` is a ring. A part matches as a subchain once its edges form one stretch of that ring;
    transcribing it takes the stretch out, which may join two stretches of the part round it.
    """
    count = len(labels)
    firsts = [i for i in range(count) if labels[i] != labels[i - 1]] or [0][:count]
    # A stretch goes by the place of its first edge.
    following = dict(zip(firsts, firsts[1:] + firsts[:1], strict=True))
    previous = {after: first for first, after in following.items()}
    last = {first: (after - 1) % count for first, after in following.items()}
    stretches = Counter(labels[first] for first in firsts)
    ready = sorted((sizes[labels[i]], i) for i in firsts if stretches[labels[i]] == 1)
    while ready:
        _, first = heapq.heappop(ready)
        yield labels[first], first, last[first]
        before, after = previous[first], following[first]
        if before != after and labels[before] == labels[after]:
            last[before], after = last[after], following[after]
            stretches[labels[before]] -= 1
            if stretches[labels[before]] == 1:
                heapq.heappush(ready, (sizes[labels[before]], before))
        following[before], previous[after] = after, before
