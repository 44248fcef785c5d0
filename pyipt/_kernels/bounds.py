"""The kernels of lower bounds: 1-trees, cuts and their rows, and the pricing of edges.

They want cities numbered along a good tour, and costs that are not negative.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyipt._kernels import api
from pyipt._kernels.control import Halt, Stream
from pyipt._kernels.costs import Costs

bounds_api = api("bounds")

Cut = bytes  # its words, as fortran/bounds/cuts.f90 describes them
Edges = NDArray[np.int32]  # two cities in each row
Integers = NDArray[np.int64]
Floats = NDArray[np.float64]

WHOLE = 1e-5  # a weight so near to 0 or 1 counts as that
_OVERFLOWED = -(2**62)  # `hopeless` in fortran/bounds/pricing.f90


class Support(NamedTuple):
    """The edges that a solution of the linear programme uses, and their weights."""

    size: int
    ends: Edges
    x: Floats

    @property
    def is_whole(self) -> bool:
        return bool((np.minimum(self.x, 1 - self.x) < WHOLE).all())


def exact_sum(values: Integers) -> int:
    return (int((values >> 32).sum()) << 32) + int((values & 0xFFFFFFFF).sum())


def _ends(edges: Edges) -> Edges:
    return np.add(edges, 1, dtype=np.int32, order="C").T


def _words(cuts: Sequence[Cut]) -> NDArray[np.int32]:
    return np.frombuffer(b"".join([*cuts, bytes(4)]), dtype=np.int32)  # f2py wants a word at least


def _packed(words: list[int]) -> bytes:
    return np.array(words, dtype=np.int32).tobytes()


def _split(words: NDArray[np.int32]) -> list[Cut]:
    cuts, at, data = [], 0, words.tobytes()
    while at < len(words):
        cuts.append(data[4 * at : 4 * (at := at + int(words[at]))])
    return cuts


def _room(size: int) -> NDArray[np.int32]:
    """For the cuts of one search, which keeps as many as fit."""
    return np.empty(100_000 + 20 * size, dtype=np.int32)


def dominoes(cut: Cut) -> int:
    return int(memoryview(cut).cast("i")[1])


def are_valid(size: int, cuts: Sequence[Cut]) -> bool:
    """Whether each has the form that makes it hold for every tour through so many cities."""
    lengths, odd_bytes = np.divmod(np.array(list(map(len, cuts)), dtype=np.int32), 4)
    return not odd_bytes.any() and bool(bounds_api.are_valid(size, _words(cuts), lengths))


def _sets(cut: Cut) -> Iterator[slice]:
    """The words of the runs of each set."""
    words, at = memoryview(cut).cast("i"), 2
    while at < len(words):
        yield slice(at + 1, at := at + 1 + 2 * words[at])


def borders(cut: Cut) -> list[Cut]:
    """The subtour cut of each of the sets in a cut."""
    sets = [cut[4 * (runs.start - 1) : 4 * runs.stop] for runs in _sets(cut)]
    return [_packed([len(words) // 4 + 2, 0]) + words for words in sets if len(words) > 4]


def ranges(cut: Cut) -> list[list[int]]:
    """For each set in a cut, the start and the stop of each of its runs, as `range` takes them."""
    words = memoryview(cut).cast("i").tolist()
    sets = [words[runs] for runs in _sets(cut)]
    for runs in sets:
        runs[::2] = [first - 1 for first in runs[::2]]
    return sets


def border_of_run(first: int, last: int) -> Cut:
    """The subtour cut of consecutive cities."""
    return _packed([5, 0, 1, first + 1, last + 1])


def border_of_pair(pair: list[int]) -> Cut:
    """The subtour cut of two cities: it is tight if they are joined."""
    a, b = sorted(pair)
    return border_of_run(a, b) if b == a + 1 else _packed([7, 0, 2, a + 1, a + 1, b + 1, b + 1])


def subtour_cuts(support: Support, halt: Halt) -> list[Cut]:
    """Violated subtour cuts; none only if there are none."""
    words = _room(support.size)
    used = bounds_api.find_subtours(support.size, _ends(support.ends), support.x, halt.flag, words)
    halt.check()
    return _split(words[:used])


def domino_cuts(
    support: Support, rounds: int, trials: int, most: int, reuse: float, rng: Stream, halt: Halt
) -> list[Cut]:
    """Violated blossoms, combs and their like; see fortran/bounds/domino_cuts.f90."""
    words, graph = _room(support.size), (support.size, _ends(support.ends), support.x)
    used = bounds_api.find_domino_cuts(
        *graph, rounds, trials, most, reuse, halt.flag, rng.state, words
    )
    halt.check()
    return _split(words[:used])


def slacks(support: Support, cuts: Sequence[Cut]) -> Floats:
    """By how much each cut holds; negative if it is violated."""
    found = np.zeros(len(cuts))
    if cuts:
        bounds_api.measure_slacks(support.size, _ends(support.ends), support.x, _words(cuts), found)
    return found


class Rows(NamedTuple):
    """A sparse matrix in compressed rows, and the least value of each row in a tour."""

    starts: NDArray[np.int32]
    columns: NDArray[np.int32]
    values: Floats
    least: NDArray[np.int32]


class TooDense(MemoryError):
    """Rows would have more entries than they may."""


def rows(size: int, edges: Edges, cuts: Sequence[Cut], most: int = 2**30) -> Rows:
    """The rows of `cuts`, if they have at `most` so many entries in all."""
    starts, least = np.zeros(len(cuts) + 1, dtype=np.int32), np.empty(len(cuts), dtype=np.int32)
    room = 1 + min(200 * len(cuts), most)  # mostly enough
    while True:
        columns, values = np.empty(room, dtype=np.int32), np.empty(room)
        if cuts:
            bounds_api.write_rows(size, _ends(edges), _words(cuts), starts, columns, values, least)
        if starts[-1] > most:
            raise TooDense("the linear programme would take too much memory")
        if starts[-1] <= room:
            return Rows(starts, columns[: starts[-1]], values[: starts[-1]], least)
        room = int(starts[-1])


def row_lengths(size: int, edges: Edges, cuts: Sequence[Cut]) -> Integers:
    starts, least = np.zeros(len(cuts) + 1, dtype=np.int32), np.empty(len(cuts), dtype=np.int32)
    if cuts:
        bounds_api.write_rows(
            size, _ends(edges), _words(cuts), starts, starts[:1].copy(), np.empty(1), least
        )
    return np.diff(starts).astype(np.int64)


def edge_costs(costs: Costs, edges: Edges) -> Integers:
    """The cost of each edge; 0 for a fixed one."""
    found = np.zeros(len(edges), dtype=np.int64)
    if len(edges):
        bounds_api.edge_costs(*costs.arrays, _ends(edges), found)
    return np.maximum(found, 0)


def are_fixed(costs: Costs, edges: Edges) -> NDArray[np.bool_]:
    return np.asarray((costs.fixed[edges[:, 0]] == edges[:, 1:] + 1).any(axis=1))


class Duals(NamedTuple):
    """Dual values in integers. An edge's cost counts `factor` times against them."""

    factor: int
    of_cities: Integers
    cuts: Sequence[Cut]
    of_cuts: Integers


def reduced_costs(duals: Duals, edges: Edges, costs: Integers) -> Integers:
    reduced = duals.factor * costs - duals.of_cities[edges[:, 0]] - duals.of_cities[edges[:, 1]]
    if duals.cuts and len(edges):
        size = len(duals.of_cities)
        bounds_api.charge_edges(size, _ends(edges), _words(duals.cuts), duals.of_cuts, reduced)
    return reduced


def for_plain_cuts(duals: Duals) -> Duals:
    """The same reduced costs, from the cuts as they are defined rather than from their rows."""
    of_cities = duals.of_cities.copy()
    if duals.cuts:
        bounds_api.restore_equations(_words(duals.cuts), duals.of_cuts, of_cities)
    return duals._replace(of_cities=of_cities)


class Scan(NamedTuple):
    edges: Edges
    complete: bool  # whether there was room for all
    shortfall: float  # at most the sum of the negative reduced costs of the others; an int or -inf


def scan(
    costs: Costs, duals: Duals, known: Edges, cutoff: int, threshold: int, each: int, room: int
) -> Scan:
    """Among all open edges but the `known`, those whose reduced cost may be below `threshold`.

    An edge that costs `cutoff` or more is left out. `each` limits the edges from one city to later
    ones, and `room` their total.
    """
    found, estimates = np.empty((room, 2), dtype=np.int32), np.empty(room, dtype=np.int64)
    prices = duals.factor, duals.of_cities, _words(duals.cuts), duals.of_cuts
    count, complete, shortfall = bounds_api.scan_edges(
        *costs.arrays, *prices, _ends(known), cutoff, threshold, each, found.T, estimates
    )
    costs.halt.check()  # edges would be missing
    return Scan(
        found[:count] - 1, bool(complete), shortfall if shortfall > _OVERFLOWED else -np.inf
    )


def one_tree(costs: Costs, duals: Duals) -> Edges:
    """The 1-tree of least reduced cost. The last two edges are those of the last city."""
    ends = np.empty((costs.size, 2), dtype=np.int32)
    bounds_api.least_one_tree(*costs.arrays, duals.factor, duals.of_cities, ends.T)
    costs.halt.check()  # the tree would be incomplete
    return ends - 1
