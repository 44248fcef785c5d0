"""The edges between vectors that are known to be promising, and the search for more of them.

In many dimensions a few vectors are near to all, and a tour can use only two edges of each. So the
search is for the neighbours under rough potentials, which no library of nearest neighbours takes.
"""

import time
from dataclasses import replace

import numpy as np

from pyipt._kernels import potentials as ascent
from pyipt._kernels import solve as kernels
from pyipt._kernels.control import State, Stream
from pyipt._kernels.costs import Costs, Lists
from pyipt._kernels.graphs import Adjacency, graph_costs
from pyipt._kernels.vectors import Embedding, NeighbourSearch
from pyipt._solve.levels import lengths_from

_LENGTH = 16  # of the lists; they must still hold the best ten when the potentials have moved
_BALANCED_RANKS, _SWEEPS = 4, 5  # from 2 to 12 ranks it hardly matters; one sweep is too few
_LINKS, _LINK_RANKS = 4, 8  # for each city: its links, and the neighbours with which it shares them
_TRIES = 8  # at random, for each city in each round
_FIRST_ROUNDS = 2  # of the search for links; each later stage of the ascent adds one
_PROMISING = 2  # a link's alpha, over the range of its city's list; dearer ones would never enter


class Neighbourhood:
    """A path's hub and the fixed edges take no part in the search, but are in the graph."""

    def __init__(self, costs: Costs) -> None:
        self._costs, self._rng, size = costs, Stream(0, 0), costs.size - costs.has_hub
        self._plain = costs.among(np.arange(size), np.zeros((size, 2), np.int32))
        self._search, self._extra = NeighbourSearch(size, _LENGTH), np.zeros(size, np.int64)
        self._links = Lists(*(np.zeros((costs.size, _LINKS), t) for t in (np.int32, np.int64)))
        self.pair_seconds = 0.0  # to compare each city with one other

    def scan(self, leaf: int) -> float:
        """One tree. Returns the share of the nearest neighbours that seem to have been lacking."""
        began = time.perf_counter()
        missed = self._search.scan_leaves(self._plain, leaf, self._rng)
        self.pair_seconds = (time.perf_counter() - began) / (min(leaf, len(self._extra)) / 2)
        return missed

    def improve(self, leaf: int, is_reduced: bool) -> float:
        """Potentials from poor lists would be far too high, so at first the search goes without."""
        if is_reduced:
            self.balance()
        missed = self.scan(leaf)
        if leaf < self._plain.size:
            self._search.join_neighbours(self._plain)
        return missed

    def balance(self) -> None:
        """Move the potentials so that the nearest neighbours of all cities are about as near."""
        kind, before = self._plain.kind, self._extra
        assert isinstance(kind, Embedding)
        for _ in range(_SWEEPS):
            extra = self._extra - self._search.lists.cost[:, :_BALANCED_RANKS].mean(axis=1) / 2
            extra = np.minimum(extra - extra.min(), self._costs.largest / 32).astype(np.int64)
            self._search.surcharge(extra - self._extra)
            self._extra = extra
        kind = kind.surcharged(self._extra - before, np.arange(len(before)))
        self._plain = replace(self._plain, kind=kind)

    def greedy(self) -> State:
        """A hub gets some city's list, at a cost that leaves the ends of a path to the last."""
        near, cost = self._search.lists
        near, cost = near[:, : kernels.GREEDY_RANKS].copy(), cost[:, : kernels.GREEDY_RANKS].copy()
        if self._costs.has_hub:
            near = np.vstack([near, near[:1]])
            cost = np.vstack([cost, np.full_like(cost[0], cost.max())])
        ranked = Lists(near, cost)
        return kernels.greedy(self._costs, 0, self._rng, ranked)

    def graph_with(self, tour: State) -> tuple[Costs, ascent.Potentials]:
        """The lists' edges and those of a `tour`, which connect them; and the potentials so far.

        A hub's makes its edges as dear as the tour's dearest. Else it would link all clusters.
        """
        costs, extra, (near, reduced) = self._costs, self._extra, self._search.lists
        cities, order = np.arange(len(extra)), costs.tour(tour)
        a, b = cities.repeat(near.shape[1]), near.ravel() - 1
        ends, lengths = (order, np.roll(order, -1)), lengths_from(costs, order)[order]
        edges = [(a, b, reduced.ravel() - extra[a] - extra[b]), (*ends, lengths)]
        if costs.has_hub:
            edges.append((cities, np.full_like(cities, len(cities)), np.zeros_like(cities)))
            extra = np.append(extra, 0)
            extra[-1] = (lengths + extra[ends[0]] + extra[ends[1]]).max().clip(0)
        tails, heads, weights = map(np.concatenate, zip(*edges, strict=True))
        self._graph = graph_costs(costs, tails, heads, weights)
        return self._graph, -extra.astype(np.float64)

    def linked(self, potentials: ascent.Potentials) -> Costs:
        """The graph with the links between clusters that are promising under these potentials."""
        graph, (links, alphas) = self._graph, self._links
        listed = ascent.list_from_table(graph, _LINK_RANKS, potentials)
        lists = Lists(listed.near, listed.near_cost)
        costs, tree = replace(self._costs, candidates=lists), ascent.find_linkage(graph, potentials)
        rounds = 1 if links.any() else _FIRST_ROUNDS
        ascent.link_clusters(costs, tree, _TRIES, rounds, self._rng, self._links)
        spread = lists.cost[:, -1] - lists.cost[:, 2]  # beyond any fixed edges
        cities = np.flatnonzero(alphas[:, 0] < _PROMISING * spread)
        if len(cities):
            assert isinstance(graph.kind, Adjacency)
            near, cost = self._costs.priced(np.where(links > 0, links, lists.near[:, :1]))
            new = cities.repeat(_LINKS), near[cities].ravel() - 1, cost[cities].ravel()
            self._graph = replace(graph, kind=graph.kind.with_edges(*new))
        return self._graph
