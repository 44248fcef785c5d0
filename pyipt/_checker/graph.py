"""The user's problem as a graph with whole weights: every tour is a cycle through all nodes.

A path is closed by a hub, which is joined to every city at no cost. If costs are asymmetric, each
stop is split into an entrance and an exit, with a fixed edge between them. Fixed edges and those of
the hub weigh 0. Any other edge costs at least (least + step * weight) * 2**exponent, and no weight
is negative.
"""

import math
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyipt import metrics
from pyipt._checker.reading import Integers, Line
from pyipt.instance import Instance

_CACHED_NODES = 3000  # their edges take 70 MB
_HALF_CIRCLE = {"haversine": 20_016, "angular": 180}


class Graph:
    """Nodes are known by their place in the certificate's list.

    Attributes:
        bound: The certificate claims that no cycle weighs less. An edge that weighs as much is
            therefore left out.
        fixed: The edges that every cycle must have, each with its lower node first.
    """

    def __init__(self, instance: Instance, head: Line, closed: bool, ties: list[list[int]]) -> None:
        """`ties` are the fixed edges, with those from the hub to the ends that a path must have."""
        self._instance, self._head, cities = instance, head, len(instance)
        self._exponent = head.integer("exponent", -2200, 2200)
        self._least = head.integer("least", -(2**2200), 2**2200)
        self._step = head.integer("step", 1, 2**62)
        self.most, self.bound = head.integer("most", 0, 2**62), head.integer("bound", 0, 2**62)

        halves, stops = (1 if instance.symmetric else 2), cities + (not closed)
        nodes = head.integers("nodes", 0, halves * stops - 1)
        self.size = len(nodes)
        place = np.full(halves * stops, -1)
        place[nodes] = np.arange(self.size)
        if self.size < 3 or (place >= 0).sum() < self.size:
            raise head.fault('"nodes" must be three or more, and distinct')
        if halves == 2:
            ties = [[2 * a + 1, 2 * b] for a, b in ties]
            ties += [[2 * stop, 2 * stop + 1] for stop in range(stops)]
        self.fixed = np.sort(place[np.array(ties, dtype=int).reshape(-1, 2)], axis=1)
        # Where the triangle inequality holds, leaving a city out makes no tour longer.
        self._omitted = len(place) - self.size
        may_omit = instance.matrix is None and instance.metric in metrics.REAL
        has_all_tied = (self.fixed >= 0).all() and (closed or place[-1] >= 0)  # and the hub
        if self._omitted and not (may_omit and has_all_tied):
            raise head.fault('"nodes" lacks a node that may not be left out of this problem')

        stop, self._is_exit = np.divmod(nodes, halves)
        self._is_hub, self._city = stop == cities, stop % cities
        if instance.matrix is None:
            assert instance.coords is not None
            self._points = np.asfortranarray(instance.coords[self._city])
        self._tied: dict[int, list[int]] = {}
        for a, b in self.fixed.tolist():
            self._tied.setdefault(a, []).append(b - a - 1)
        self._free = cities - self._omitted - (not closed) - len(instance.fixed_edges)
        self._greatest = -math.inf  # of the finite costs that have been looked at
        is_cached = self.size <= _CACHED_NODES
        self.edges_from = cache(self._edges_from) if is_cached else self._edges_from

    def _edges_from(self, node: int) -> tuple[Integers, Integers]:
        """The later nodes to which a cycle has the choice of an edge, and those edges' weights."""
        later, costs = slice(node + 1, None), self._costs_from(node)
        is_open = np.full(len(costs), True)
        if not self._instance.symmetric:
            is_open = self._is_exit[later] != self._is_exit[node]
        is_open[self._tied.get(node, [])] = False
        to_hub = self._is_hub[later] | self._is_hub[node]
        real = is_open & ~to_hub & (costs < math.inf)
        weights = np.where(is_open & to_hub, 0, self.bound)
        if real.any():
            weights[real] = self._weights(costs[real])
        (kept,) = np.nonzero(weights < self.bound)
        return node + 1 + kept, np.minimum(weights[kept], self.most)

    def _costs_from(self, node: int) -> NDArray[Any]:
        """The user's costs to the later nodes. If two ways differ by noise, the lower one."""
        instance, city, later = self._instance, self._city[node], self._city[node + 1 :]
        if instance.matrix is None:
            here, others = self._points[node : node + 1], self._points[node + 1 :]
            there = metrics.distances(instance.metric, here, others)
            if instance.metric != "GEOM":  # the only formula that is not the same both ways
                return there
            return np.asarray(np.minimum(there, metrics.distances(instance.metric, others, here)))
        there, back = instance.matrix[city, later], instance.matrix[later, city]
        if instance.symmetric:
            return np.asarray(np.minimum(there, back))
        return np.asarray(there if self._is_exit[node] else back)

    def _weights(self, costs: NDArray[Any]) -> Integers:
        """(cost / 2**exponent - least) / step, rounded down exactly, and at most `bound`."""
        least, step, exponent = self._least, self._step, self._exponent
        lowest, highest, top = costs.min().item(), costs.max().item(), self.bound * step
        self._greatest = max(self._greatest, highest)
        if lowest < least * Fraction(2) ** exponent:
            raise self._head.fault(f'the cost {lowest} is below "least", so it is for other costs')
        are_floats = costs.dtype.kind == "f" or max(-lowest, highest) <= 2**53
        if are_floats and top <= 2**53 and abs(least) < 2**1000 and float(least) == least:
            # Scaling by a power of two is exact, and so is a whole difference up to 2**53.
            with np.errstate(over="ignore"):
                scaled = np.floor(np.ldexp(costs.astype(float), -exponent))
            if lowest < 0:
                scaled[(costs < 0) & (scaled == 0)] = -1  # it has underflowed
            return np.asarray(np.minimum(scaled - float(least), top), dtype=np.int64) // step
        unit = Fraction(2) ** exponent
        return np.array([min(Fraction(c) // unit - least, top) // step for c in costs.tolist()])

    def shown(self) -> Fraction | float:
        """What the claim says in the user's units. All edges must have been looked at."""
        instance, (a, b) = self._instance, self._instance.fixed_edges.T
        fixed = instance._costs(a, b)
        if instance.symmetric:
            fixed = np.minimum(fixed, instance._costs(b, a))
        rest = (self._free * self._least + self.bound * self._step) * Fraction(2) ** self._exponent
        if np.isinf(fixed).any() or (self._free and rest / self._free > self._greatest):
            return math.inf  # no tour without a forbidden edge is so long
        return rest + sum(map(Fraction, fixed.tolist())) - self._omitted * self._short_cut()

    def _short_cut(self) -> Fraction:
        """The most that rounding errors let a detour save, where cities may be left out.

        There are three distances, and each is off by a few times 2**-53 of the longest one, or of
        a globe's radius. Sums and differences of whole numbers have no error.
        """
        if not self._omitted:
            return Fraction()
        metric, points = self._instance.metric, np.asarray(self._instance.coords)
        longest = _HALF_CIRCLE.get(metric) or sum(np.ptp(points, axis=0).tolist())
        along_axes = metric in ("manhattan", "chebyshev")
        if along_axes and longest < 2**53 and not (points % 1).any():
            return Fraction()
        return Fraction(longest) / 2**47 + Fraction(1, 2**1070)
