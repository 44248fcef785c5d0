"""A problem as the kernels see it: symmetric integer distances, and neighbour lists."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from pyipt._kernels import api
from pyipt._kernels.control import Halt, State
from pyipt.arrays import Tour

T = TypeVar("T")

tours_api = api("tours")

PENALTY_FACTOR = 256  # no move has so many connections that their gains could pay the penalty
_GUIDE_RANKS = 3  # a node's further edges are too light to be taken


def cost_limit(size: int) -> int:
    """The largest distance for which a tour of `size` penalties still sums in 64 bits."""
    return 2**61 // PENALTY_FACTOR // max(size, 128)


class Kind(ABC):
    """Where costs come from. Code asks what a kind can do, and never which one it is."""

    has_rows = False  # all the costs of a city lie side by side, and can be scanned or changed
    has_coordinates = False  # the cities lie in space, so boxes, curves and regions can hold them
    has_arcs = False  # the edges are few, and can be walked; all others are absent
    directed = False  # each city is split into an entrance and an exit

    @abstractmethod
    def source(self) -> "Source": ...

    def among(self, cities: NDArray[Any]) -> "Kind":
        """The costs whose city i is `cities[i]`, for the kinds that can be cut into regions."""
        raise NotImplementedError


class Source(NamedTuple):
    """A kind as fortran/tours/distances.f90 takes it; that names the metrics."""

    metric: str
    xyz: NDArray[np.float64] | None = None
    table: NDArray[np.int64] | None = None
    radius: int = 0
    store: NDArray[np.int8] | None = None
    absent: int = 0
    measure: str = ""
    width: int = 0
    exponent: int = 0


@dataclass(frozen=True, eq=False)
class Table(Kind):
    entries: NDArray[np.int64]  # from row to column
    directed: bool = False
    has_rows = True

    def source(self) -> Source:
        return Source("directed" if self.directed else "matrix", table=self.entries)


@dataclass(frozen=True, eq=False)
class Points(Kind):
    metric: str
    xyz: NDArray[np.float64]
    radius: int = 0  # of the sphere
    cache: NDArray[np.int64] | None = None  # all distances, where looking them up pays
    has_coordinates = True

    def source(self) -> Source:
        return Source(self.metric, self.xyz, self.cache, self.radius)

    def among(self, cities: NDArray[Any]) -> "Points":
        return Points(self.metric, self.xyz.take(cities, axis=0), self.radius)


class Lists(NamedTuple):
    """Each node's candidate neighbours, nearest first, and the costs to them."""

    near: NDArray[np.int32]
    cost: NDArray[np.int64]

    @classmethod
    def empty(cls, size: int, length: int) -> "Lists":
        return cls(np.empty((size, length), np.int32), np.empty((size, length), np.int64))

    def renumbered(self, order: Tour, number: NDArray[np.int32]) -> "Lists":
        """For the problem whose node i is `order[i]`; see `Costs.renumbering`."""
        return Lists(number[self.near[order]], self.cost[order])


def _present(value: T | None) -> T:
    assert value is not None, "these costs have no such part"
    return value


def _argument(array: NDArray[Any] | None, dtype: type) -> NDArray[Any]:
    """f2py can pass neither a missing array nor an empty one."""
    return np.zeros((1, 1), dtype) if array is None else array.T


@dataclass(frozen=True, eq=False)
class Costs:
    """Arrays are in C order, one row per node; nodes in them count from 1.

    fortran/tours/distances.f90 explains the hub and the penalty.
    """

    kind: Kind
    fixed: NDArray[np.int32]
    largest: int  # no distance but a penalty exceeds it
    candidates: Lists | None = None
    has_hub: bool = False
    scale: float = 1.0  # kernel units per unit of the user's
    grain: int = 1  # the lengths of any two tours differ by a multiple of it
    alpha_nearest: Lists | None = None  # of a table, with the alphas as their costs
    guide: Lists | None = None  # the heaviest edges of a fractional tour, for greedy ones to follow
    halt: Halt = field(default_factory=Halt)

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy in another process has a stop flag of its own."""
        return Costs, tuple(getattr(self, own.name) for own in fields(self) if own.name != "halt")

    @property
    def size(self) -> int:
        """The number of nodes."""
        return len(self.fixed)

    @property
    def nodes_per_city(self) -> int:
        return 2 if self.directed else 1

    @property
    def cities(self) -> int:
        return self.size // self.nodes_per_city

    @property
    def directed(self) -> bool:
        return self.kind.directed

    @property
    def has_rows(self) -> bool:
        return self.kind.has_rows

    @property
    def has_coordinates(self) -> bool:
        return self.kind.has_coordinates

    @property
    def has_arcs(self) -> bool:
        return self.kind.has_arcs

    @property
    def metric(self) -> str:
        return self.kind.source().metric

    @property
    def xyz(self) -> NDArray[np.float64]:
        return _present(self.kind.source().xyz)

    @property
    def table(self) -> NDArray[np.int64]:
        return _present(self.kind.source().table)

    @property
    def near(self) -> NDArray[np.int32]:
        return _present(self.candidates).near

    @property
    def near_cost(self) -> NDArray[np.int64]:
        return _present(self.candidates).cost

    @cached_property
    def plain(self) -> int:
        """How many leading cities have distances that are as fast to work out as to look up."""
        if self.metric not in ("euclidean", "ceiling") or self.xyz[:, 2].any():
            return 0
        if self.metric == "ceiling" and (self.largest >= 2**24 or (self.xyz % 1).any()):
            return 0
        return int(self.fixed[:, 0].astype(bool).argmax()) if self.penalty else self.size

    @cached_property
    def penalty(self) -> int:
        return PENALTY_FACTOR * (self.largest + 1) if self.fixed.any() else 0

    @cached_property
    def arrays(self) -> tuple[NDArray[Any], ...]:
        """The leading arguments of every kernel."""
        metric, xyz, table, radius, store, *scalars = self.kind.source()
        near, near_cost = self.candidates or (None, None)
        form = np.empty(tours_api.form_length(), dtype=np.int64)
        hub = self.size * self.has_hub
        tours_api.form_of(metric, hub, self.penalty, radius, self.plain, *scalars, form)
        source = _argument(xyz, np.float64), _argument(table, np.int64)
        lists = _argument(near, np.int32), _argument(near_cost, np.int64)
        return form, *source, self.fixed.T, *lists, self.halt.flag, _argument(store, np.int8)

    def tabulated(self) -> "Costs":
        """The same problem with a table of all distances."""
        if not isinstance(self.kind, Points) or self.kind.cache is not None:
            return self
        return replace(self, kind=replace(self.kind, cache=self.all_distances()))

    def all_distances(self) -> NDArray[np.int64]:
        table = np.empty((self.size, self.size), dtype=np.int64)
        tours_api.tabulate(*self.arrays, table.T)
        return table

    def among(self, cities: NDArray[Any], fixed: NDArray[np.int32]) -> "Costs":
        """The problem whose city i is `cities[i]`, with these fixed partners."""
        kind = self.kind.among(cities)
        has_hub = self.has_hub and bool(cities[-1] == self.size - 1)
        return replace(self, kind=kind, fixed=fixed, candidates=None, has_hub=has_hub)

    def listing(self, lists: Lists) -> "Costs":
        """The same problem with these lists. An ascent has many in turn, so nothing is redone."""
        new, arrays = object.__new__(Costs), self.arrays
        arrays = *arrays[:4], lists.near.T, lists.cost.T, *arrays[6:]
        vars(new).update(vars(self), candidates=lists, arrays=arrays)
        return new

    def blank_guide(self) -> Lists:
        """Room for a `guide`, as yet without any edge."""
        shape = self.size, _GUIDE_RANKS + self.nodes_per_city
        return Lists(np.ones(shape, np.int32), np.full(shape, -1, np.int64))

    def with_lists(self, length: int, spread: int = 0) -> "Costs":
        """The same problem with neighbour lists; `spread` entries serve each direction first."""
        lists = Lists.empty(self.size, min(length, self.size - 1))
        tours_api.find_neighbours(*self.arrays, spread, lists.near.T, lists.cost.T)
        self.halt.check()  # the lists would be incomplete
        return self.listing(lists)

    def with_neighbours(self, near: NDArray[np.int32]) -> "Costs":
        """The same problem with these lists, which are put in order of distance."""
        return self.listing(self.priced(near))

    def priced(self, near: NDArray[np.int32]) -> Lists:
        lists = Lists(near, np.empty(near.shape, dtype=np.int64))
        tours_api.price_lists(*self.arrays, lists.near.T, lists.cost.T)
        return lists

    def renumbering(self, cities: Tour) -> NDArray[np.int32]:
        """For each city from 1 on, its number if city i becomes `cities[i]`; 0 stays 0."""
        number = np.zeros(self.size + 1, dtype=np.int32)
        number[cities + 1] = np.arange(1, len(cities) + 1, dtype=np.int32)
        return number

    def lists(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The neighbours, counted from 0, and their distances."""
        return self.near.astype(np.int64) - 1, self.near_cost

    def state(self, tour: Tour) -> State:
        return self.canonical((tour + 1).astype(np.int32))

    def canonical(self, order: NDArray[np.int32]) -> State:
        """The state of the cycle `order`: from city 1 towards its lower neighbour."""
        cities = np.empty(self.size, dtype=np.int32)
        return State(tours_api.state_of(*self.arrays, order, cities), cities)

    @staticmethod
    def tour(state: State) -> Tour:
        return state.values.astype(np.int64) - 1


def partners(size: int, edges: NDArray[np.int64]) -> NDArray[np.int32]:
    """The table of fixed partners, from distinct 0-based edges with at most two at a city."""
    table = np.zeros((size, 2), dtype=np.int32)
    ends, others = edges.ravel(), edges[:, ::-1].ravel() + 1
    table[ends, 0] = others
    second = table[ends, 0] != others
    table[ends[second], 1] = others[second]
    return table


def fixed_partners(cities: int, edges: NDArray[np.int64], symmetric: bool) -> NDArray[np.int32]:
    """The same for the nodes of a problem, whose cities are split unless it is `symmetric`."""
    if symmetric:
        return partners(cities, edges)
    halves = np.arange(2 * cities).reshape(-1, 2)
    return partners(2 * cities, np.concatenate([halves, 2 * edges + [1, 0]]))


def matrix_costs(table: NDArray[np.int64], edges: NDArray[np.int64]) -> Costs:
    """Costs that take over a symmetric `table`, writing the fixed `edges` into it."""
    costs = Costs(Table(table), partners(len(table), edges), int(table.max()))
    table[edges[:, 0], edges[:, 1]] = table[edges[:, 1], edges[:, 0]] = -costs.penalty
    return costs
