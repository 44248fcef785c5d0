"""Cuts, and what their dual values take off an edge.

A cut has a set H of nodes, the handle, and p dominoes. A domino is two sets A and B, such that they
and the rest split the nodes into three parts that are not empty. An edge counts 1 for each domino
that puts its ends into different parts. It counts 1 more if it is in an odd number of these: the
border of H, and each domino's edges from A to B.

A cycle changes parts at least 3 times in each domino. Modulo 2, an edge counts as often as it is in
the borders of H and of the unions of A and B, and a cycle crosses any border an even number of
times. So if p is odd, a cycle counts at least 3p + 1 (Letchford, Math. Oper. Res. 25, 443). If p is
0 and H is neither empty nor everything, it counts at least 2.

A set is a list of ascending numbers: it holds the nodes from its first number up to before its
second, from its third up to before its fourth, and so on.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import accumulate
from operator import lt, xor
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyipt._checker.reading import Integers, Line

_EDGES_AT_ONCE = 2**13  # so that a set of edges takes a kilobyte


class Cut(NamedTuple):
    sets: list[list[int]]  # H, and then A and B of each domino
    least: int  # that a cycle counts


def read_cut(line: Line, size: int) -> Cut:
    """The cut on `line`, if it has the form that makes it valid."""
    sets = line.fields["cut"]
    if type(sets) is not list or (len(sets) != 1 and len(sets) % 4 != 3):
        raise line.fault("a cut must be one set, or a handle and an odd number of dominoes")
    for marks in sets:
        if len(line.checked("cut", marks, 0, size)) % 2 or not all(map(lt, marks, marks[1:])):
            raise line.fault("a set must be an even count of ascending numbers")
    if len(sets) == 1 and sets[0] in ([], [0, size]):
        raise line.fault("the set of a subtour cut must be neither empty nor everything")
    bits = [reduce(xor, [(1 << mark) - 1 for mark in marks], 0) for marks in sets[1:]]
    for a, b in zip(bits[::2], bits[1::2], strict=True):
        if not a or not b or a & b or (a | b).bit_count() == size:
            raise line.fault("a domino must split the nodes into three parts that are not empty")
    return Cut(sets, max(2, 3 * (len(sets) // 2) + 1))


def charges(size: int, ends: Integers, cuts: Sequence[Cut], duals: NDArray[Any]) -> NDArray[Any]:
    """For each edge, the sum of the cuts' dual values times what it counts in them."""
    total = np.zeros(len(ends), dtype=duals.dtype)
    for first in range(0, len(ends) * bool(cuts), _EDGES_AT_ONCE):
        some = ends[first : first + _EDGES_AT_ONCE].tolist()
        # Sets of edges are the bits of an integer. `across[k]` has the edges with one end below k.
        at_node, width = [0] * size, 8 * (len(some) // 64 + 1)
        for edge, (a, b) in enumerate(some):
            at_node[a] |= 1 << edge
            at_node[b] |= 1 << edge
        across = list(accumulate(at_node, xor, initial=0))
        layers = [edges.to_bytes(width, "little") for cut in cuts for edges in _layers(cut, across)]
        words = np.frombuffer(b"".join(layers), dtype="<u8")
        (used,) = np.nonzero(words != 0)
        (bits,) = np.nonzero(
            np.unpackbits(words[used].view(np.uint8), bitorder="little").view(bool)
        )
        layer, edge = np.divmod(64 * used[bits >> 6] + (bits & 63), 8 * width)
        np.add.at(
            total, first + edge, duals.repeat([len(cut.sets) // 2 + 1 for cut in cuts])[layer]
        )
    return total


def _layers(cut: Cut, across: list[int]) -> Iterator[int]:
    """The sets of edges that count 1: one for each domino, and the odd edges."""
    odd, *borders = [reduce(xor, map(across.__getitem__, marks), 0) for marks in cut.sets]
    for a, b in zip(borders[::2], borders[1::2], strict=True):
        yield a | b
        odd ^= a & b
    yield odd


def crossings(size: int, cuts: Sequence[Cut], duals: NDArray[Any]) -> Iterator[NDArray[Any]]:
    """For one node after another and every other node, the dual values of the sets that part them.

    This is the charge of an edge in subtour cuts, and at least its charge in others, whose dual
    values are not negative: an edge counts no oftener than it crosses the borders of a cut's sets.
    """
    jumps = np.zeros(size + 1, dtype=duals.dtype)  # from each other node to the next
    changes: list[list[tuple[Integers, NDArray[Any], int]]] = [[] for _ in range(size + 1)]
    for cut, dual in zip(cuts, duals.tolist(), strict=True):
        for marks in cut.sets:
            where, signed = (
                np.array(marks, int),
                np.array([dual, -dual] * (len(marks) // 2), duals.dtype),
            )
            jumps[where] += signed  # as seen from outside the set
            for number, mark in enumerate(marks):
                changes[mark].append((where, signed, -1 if number % 2 else 1))
    for node in range(size):
        for where, signed, entering in changes[node]:  # inside and outside change places
            jumps[0] += entering * signed[0]
            jumps[where] -= 2 * entering * signed
        yield jumps[:size].cumsum()
