"""The proof that no cycle weighs less than the bound: suppose one does, and find it in no leaf.

Give each node and each cut a dual value, and call `factor` times an edge's weight, less the values
of its two ends and its charge in the cuts, its reduced weight. Then `factor` times a cycle's weight
is twice the nodes' values, plus each cut's value times what the cycle counts in it, plus the
reduced weights of the cycle's edges. The last sum is at least that of all negative ones.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyipt._checker.cuts import Cut, charges, crossings, read_cut
from pyipt._checker.graph import Graph
from pyipt._checker.reading import Integers, Line
from pyipt.errors import InputError

_LISTED_EDGES = 2**23  # at most, and so many more for each node:
_EDGES_PER_NODE = 100  # three times what the prover lists


class Edges(NamedTuple):
    """All that the supposed cycle can use."""

    ends: Integers
    weights: Integers
    taken: NDArray[np.bool_]  # those that it must use


class Duals:
    """The dual values on a line. `sides` are the branchings that lead to the subproblem."""

    def __init__(
        self, line: Line, graph: Graph, cuts: list[Cut], sides: set[tuple[int, str]]
    ) -> None:
        self._line, self._graph = line, graph
        self._factor = line.integer("factor", 0, 2**62)
        of_nodes, of_cuts = line.integers("of_nodes"), line.integers("of_cuts")
        numbers = line.integers("cuts", 0, len(cuts) - 1).tolist()
        if (len(of_nodes), len(of_cuts)) != (graph.size, len(numbers)):
            raise line.fault("there must be one dual value for each node and for each listed cut")
        self._cuts = [cuts[number] for number in numbers]
        # What the reduced weights of a cycle below the bound can add up to, at most.
        self._allowance = self._factor * (graph.bound - 1) - 2 * sum(of_nodes.tolist())
        extent = self._factor * graph.most + 2 * int(np.abs(of_nodes).max())
        for number, cut, dual in zip(numbers, self._cuts, of_cuts.tolist(), strict=True):
            if dual < 0 and (number, "twice") not in sides:
                raise line.fault(f"cut {number} has a negative dual value, but no upper limit")
            least = 4 if dual > 0 and (number, "oftener") in sides else cut.least
            self._allowance -= dual * least
            extent += 4 * len(cut.sets) * abs(dual)
        kind = np.int64 if extent < 2**63 else object  # no edge's sum exceeds the extent
        self._of_nodes, self._of_cuts = of_nodes.astype(kind), of_cuts.astype(kind)

    def narrow(self, edges: Edges | None) -> Edges | None:
        """Those of `edges`, or of all if None, that are left; None if no cycle is left."""
        listed = self._at_most(-1) if edges is None else edges
        reduced = self._reduced(listed)
        slack = self._allowance - sum(reduced[listed.taken | (reduced < 0)].tolist())
        if slack < 0:
            return None
        if edges is None:
            listed = self._at_most(slack)
            reduced = self._reduced(listed)
        kept, taken = listed.taken | (reduced <= slack), listed.taken | (reduced < -slack)
        return Edges(listed.ends[kept], listed.weights[kept], taken[kept])

    def _reduced(self, edges: Edges) -> Integers:
        of_ends = self._of_nodes[edges.ends].sum(axis=1)
        of_cuts = charges(self._graph.size, edges.ends, self._cuts, self._of_cuts)
        return np.asarray(self._factor * edges.weights.astype(of_ends.dtype) - of_ends - of_cuts)

    def _at_most(self, limit: int) -> Edges:
        """The fixed edges, and of all others those whose reduced weight may be within `limit`."""
        graph, of_nodes = self._graph, self._of_nodes
        ends, weights = [graph.fixed], [np.zeros(len(graph.fixed), dtype=np.int64)]
        room = _LISTED_EDGES + _EDGES_PER_NODE * graph.size
        for node, of_cuts in enumerate(crossings(graph.size, self._cuts, self._of_cuts)):
            others, own = graph.edges_from(node)
            reduced = self._factor * own.astype(of_nodes.dtype) - (of_nodes + of_cuts)[others]
            (found,) = np.nonzero(reduced - of_nodes[node] <= limit)
            ends.append(np.column_stack([np.full(len(found), node), others[found]]))
            weights.append(own[found])
            if (room := room - len(found)) < 0:
                raise self._line.fault("these dual values leave too many edges to list")
        joined = np.concatenate(weights)
        return Edges(np.concatenate(ends), joined, np.arange(len(joined)) < len(graph.fixed))


def refute(graph: Graph, lines: Iterator[Line]) -> None:
    """Go through the tree depth first, and raise InputError unless it leaves no cycle.

    A cycle crosses a set's border twice or oftener, which is at least four times. A branching goes
    on with the first case, and puts off the second. So the leaves cover all cycles if none waits.
    """
    cuts: list[Cut] = []
    sides: list[tuple[int, str]] = []
    waiting: list[tuple[int, Edges | None, bool]] = []  # the depth, the edges, and whether refuted
    edges, refuted = None, False
    for line in lines:
        if "cut" in line.fields:
            cuts.append(read_cut(line, graph.size))
        elif "factor" in line.fields:
            duals = Duals(line, graph, cuts, set(sides))
            if not refuted:
                edges = duals.narrow(edges)
                refuted = edges is None
        elif "branch" in line.fields:
            number = line.integer("branch", 0, len(cuts) - 1)
            if len(cuts[number].sets) > 1:
                raise line.fault("only the border of one set can part the tours")
            waiting.append((len(sides), edges, refuted))
            sides.append((number, "twice"))
        elif line.fields.get("leaf") is not True:
            raise line.fault("this is neither a cut, dual values, a branching nor a leaf")
        elif not refuted:
            raise line.fault("the dual values do not show the bound for these costs")
        elif waiting:
            depth, edges, refuted = waiting.pop()
            sides[depth:] = [(sides[depth][0], "oftener")]
        else:
            for extra in lines:
                raise extra.fault("this comes after the last leaf")
            return
    raise InputError("it ends before its leaves cover all tours")
