"""A route as the proofs see it: whole costs, which never overstate the user's.

The search for tours may round costs either way, narrow gaps between them and merge cities. A bound
cannot rest on that, so it has a reduction of its own.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyipt import metrics
from pyipt._bounds.grid import REAL_BITS, Grid, least_entry
from pyipt._kernels import bounds as kernels
from pyipt._kernels.bounds import Edges
from pyipt._kernels.control import Halt
from pyipt._kernels.costs import Costs, Points, partners
from pyipt._tours import scaling
from pyipt._tours.reduction import table_costs
from pyipt._tours.route import Route
from pyipt._tours.scaling import bands
from pyipt._tours.twins import first_twins
from pyipt.arrays import Tour
from pyipt.instance import Instance

_GEO_TABLE_CITIES = 1500  # GEO's table then takes about 0.1 s, little beside a proof
_LIFT = 2**500
_ALONG_AXES = {"manhattan": "MAN_3D", "chebyshev": "MAX_3D", "euclidean": "MAN_3D"}
# On the globe the kernels' formula is not the user's. A globe that is so much smaller makes up for
# the rounding errors of both; GEO's arccosine has large ones.
_SHRINKING = {"geo": 2.0**-26, "sphere": 2.0**-48}


@dataclass(frozen=True)
class Model:
    """A best tour is at least `offset` + `unit` times its length in `costs`.

    The nodes are numbered along `cycle`. If the problem is directed each stop has two, an entrance
    and an exit. No cost is negative; fixed edges count 0, and so do those of a path's hub.
    """

    route: Route
    costs: Costs
    cycle: Tour
    standing: Tour  # for each stop, the one in `cycle` that stands for it
    least: Fraction  # what an edge between two cities costs at least, if it costs 0 here
    unit: Fraction  # a power of two, or else a whole number
    whole: bool  # whether every length is a whole number
    rounded: bool  # or else the model loses nothing
    forbidden: float = math.inf  # if `cycle` has a forbidden edge: only such tours are this long

    @classmethod
    def of(cls, route: Route, cycle: Tour, halt: Halt) -> "Model":
        """The model along a cycle through three stops or more. It holds the fixed edges."""
        standing = first_twins(route)
        cycle = cycle[standing[cycle] == cycle]
        after = int(cycle.argmax()) + 1
        cycle = np.concatenate([cycle[after:], cycle[:after]])  # a hub comes last
        instance = route.instance
        tabulated = instance.metric == "GEO" and len(instance) <= _GEO_TABLE_CITIES
        if instance.matrix is None and not tabulated:
            return _from_points(route, cycle, standing).until(halt)
        return _from_table(route, cycle, standing, halt).until(halt)

    def until(self, halt: Halt) -> "Model":
        return replace(self, costs=replace(self.costs, halt=halt))

    @property
    def size(self) -> int:
        return self.costs.size

    @cached_property
    def offset(self) -> Fraction:
        merged = self.route.stops - len(self.cycle)
        return _fixed_cost(self.route) + (_free_edges(self.route) - merged) * self.least

    def nodes(self) -> Tour:
        """What each node is: its stop, or twice that for an entrance and 1 more for an exit."""
        return _split(self.cycle) if self.costs.directed else self.cycle

    def edges(self, cycle: Tour) -> Edges:
        """Those of a cycle through the route's stops."""
        nodes = _inverse(self.cycle)[cycle[self.standing[cycle] == cycle]]
        if self.costs.directed:
            nodes = _split(nodes)
        return np.column_stack([nodes, np.roll(nodes, -1)]).astype(np.int32)

    def cycle_of(self, nodes: Tour) -> Tour:
        """The stops of a cycle through the nodes that begins at node 0."""
        if self.costs.directed:
            nodes = (nodes if nodes[1] == 1 else nodes[::-1])[::2] // 2
        return self.gathered(self.cycle[nodes])

    def gathered(self, cycle: Tour) -> Tour:
        """The cycle through all stops that has each twin with the one that stands for it."""
        if len(cycle) == len(self.cycle) == self.route.stops:
            return cycle
        return np.argsort(_inverse(cycle)[self.standing], kind="stable")

    def length(self, cycle: Tour) -> int:
        return kernels.exact_sum(kernels.edge_costs(self.costs, self.edges(cycle)))

    def bound(self, length: int) -> float:
        """What a lower bound in the model says in the user's units."""
        if length >= self.forbidden:
            return math.inf
        return _as_length(self.route, self.offset + self.unit * length, self.whole)

    def needed(self, bound: Fraction) -> int:
        """The least bound in the model that gives this one in the user's units."""
        if self.whole:
            return math.floor((math.ceil(bound) - 1 - self.offset) / self.unit) + 1
        return math.ceil((bound - self.offset) / self.unit)


def evident_bound(route: Route) -> float:
    """A lower bound that takes no search: as many of the cheapest edge as a tour has edges."""
    instance = route.original
    if instance.matrix is None or len(instance) < 2:
        return 0 if _has_integers(route) else 0.0
    if np.isinf(instance._costs(*instance.fixed_edges.T)).any():
        return math.inf
    if (least := least_entry(instance.matrix)) == math.inf:
        return math.inf
    edges = len(instance) - (not route.closed)
    return _as_length(route, edges * Fraction(least), least % 1 == 0)


def _as_length(route: Route, bound: Fraction, whole: bool) -> float:
    """An exact bound, in the type that the route's lengths have."""
    if not whole:
        return float(bound)  # a tour's length is rounded likewise, so their order stays
    ceiling = math.ceil(bound)
    if _has_integers(route):
        return ceiling
    return math.nextafter(ceiling, -math.inf) if float(ceiling) > ceiling else float(ceiling)


def _has_integers(route: Route) -> bool:
    matrix = route.original.matrix
    return route.original.metric in metrics.TSPLIB if matrix is None else matrix.dtype.kind == "i"


def _split(stops: Tour) -> Tour:
    return np.column_stack([2 * stops, 2 * stops + 1]).ravel()


def _inverse(cycle: Tour) -> Tour:
    place = np.zeros(cycle.max() + 1, dtype=cycle.dtype)
    place[cycle] = np.arange(len(cycle))
    return place


def _fixed_cost(route: Route) -> Fraction:
    """That of the instance's fixed edges, which must be finite."""
    instance = route.original
    if not len(instance.fixed_edges):
        return Fraction()
    ends, others = instance.fixed_edges.T
    costs = instance._costs(ends, others)
    if instance.symmetric:
        costs = np.minimum(costs, instance._costs(others, ends))
    return _exact_sum(costs)


def _exact_sum(costs: NDArray[Any]) -> Fraction:
    ratios = [cost.as_integer_ratio() for cost in costs.tolist()]
    common = max(denominator for _, denominator in ratios)  # all are powers of two
    return Fraction(sum(top * (common // bottom) for top, bottom in ratios), common)


def _free_edges(route: Route) -> int:
    """How many edges between the user's cities a tour has to choose."""
    return len(route.instance) - (not route.closed) - len(route.instance.fixed_edges)


def _metric(instance: Instance) -> str:
    """The instance's metric; or TSPLIB's equal one, if the distances are plainly whole."""
    assert instance.coords is not None
    metric = instance.metric
    if metric not in _ALONG_AXES or (instance.coords % 1).any():
        return metric
    if metric == "euclidean" and np.count_nonzero(np.ptp(instance.coords, axis=0)) > 1:
        return metric
    return _ALONG_AXES[metric]


def _on_smaller_globe(points: scaling.Points, unit: float) -> scaling.Points:
    """The same points, scaled by a power of two from the user's `unit` of length."""
    radius = metrics.EARTH_RADIUS_KM * unit
    scale = math.ldexp(1, math.frexp(points.radius / radius)[1] - 1)
    return points._replace(scale=scale, radius=math.floor(scale * radius))


def _from_points(route: Route, cycle: Tour, standing: Tour) -> Model:
    instance = route.instance
    assert instance.coords is not None
    coords, metric = instance.coords[cycle[cycle < len(instance)]], _metric(instance)
    points, lift = scaling.scale_points(coords, metric, 2**REAL_BITS), 1
    if points.scale > _LIFT:  # it may have been too large for a float
        lifted, lift = (coords - coords.min(axis=0)) * float(_LIFT), _LIFT
        points = scaling.scale_points(lifted, metric, 2**REAL_BITS)
    if points.radius:
        points = _on_smaller_globe(points, route.unit)
    xyz = points.xyz * (1 - _SHRINKING.get(points.metric, 0))
    if not route.closed:
        xyz = np.concatenate([xyz, xyz[:1]])
    kind = Points(points.metric, xyz, points.radius)
    fixed = partners(len(cycle), _inverse(cycle)[route.fixed_edges])
    costs = Costs(kind, fixed, points.largest, has_hub=not route.closed)
    unit = 1 / (Fraction(points.scale) * lift)
    rounded = metric in metrics.REAL or unit != 1
    # Rounding adds half a unit at most; the errors of the reals as much again, or more on a globe.
    least = -(4 if points.radius else 2) * unit * rounded
    whole = _has_integers(route) or metric in metrics.TSPLIB
    return Model(route, costs, cycle, standing, least, unit, whole, rounded)


def _from_table(route: Route, cycle: Tour, standing: Tour, halt: Halt) -> Model:
    instance, size = route.instance, len(route.instance)
    matrix, cities = instance.matrix, cycle[:size]
    if matrix is None:
        matrix = instance._costs(*np.ix_(range(size), range(size)))
    tour, fixed = route.from_cycle(cycle), _fixed_cost(route)
    stops = np.append(tour, tour[0]) if route.closed else tour
    legs = matrix[stops[:-1], stops[1:]]
    rest = _exact_sum(legs) - fixed if legs.max() < math.inf else None
    grid = Grid.of(matrix, _free_edges(route), rest, halt)
    table = np.zeros((route.stops, route.stops), dtype=np.int64)  # a hub's costs stay 0
    for band in bands(size):
        halt.check()
        table[band, :size] = grid.down(matrix[cities[band]].take(cities, axis=1))
    if instance.symmetric and matrix.dtype.kind == "f":  # the two ways may differ by noise
        for band in bands(route.stops):
            table[band] = np.minimum(table[band], table[:, band].T)
    costs = table_costs(table, _inverse(cycle)[route.fixed_edges], instance.symmetric)
    least, unit = Fraction(grid.least), Fraction(grid.step)
    whole = grid.whole and fixed.denominator == 1
    forbidden = grid.most if rest is None else math.inf
    return Model(route, costs, cycle, standing, least, unit, whole, grid.rounded, forbidden)
