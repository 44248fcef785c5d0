"""Held and Karp's potentials for a table of costs, and the candidate edges that they suggest."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyipt._kernels import api
from pyipt._kernels.control import State, Stream
from pyipt._kernels.costs import Costs, Lists, cost_limit
from pyipt.arrays import Tour

potentials_api = api("potentials")

Potentials = NDArray[np.float64]
Edges = NDArray[np.int32]  # a row for each; nodes count from 1
_FINEST = 128  # parts into which a unit of cost is divided, so that potentials need not be whole


def list_from_table(costs: Costs, length: int, potentials: Potentials, keep: bool = False) -> Costs:
    """Lists of the edges of least reduced cost, which may `keep` those of the present lists.

    The lists' costs are reduced ones, unlike the table's.
    """
    lists = Lists.empty(costs.size, min(length, costs.cities - 1))
    if kept := keep and costs.near.shape[1]:
        lists.near[:, :kept] = costs.near
    potentials_api.list_from_table(*costs.arrays, potentials, kept, lists.near.T, lists.cost.T)
    costs.halt.check()  # the lists would be incomplete
    return costs.listing(lists)


class Linkage(NamedTuple):
    """The minimum spanning tree under some potentials; see fortran/potentials/linkage.f90."""

    bound: float  # the higher, the better the potentials; its rounding is not accounted for
    potentials: Potentials
    order: NDArray[np.int32]
    heights: NDArray[np.float64]


def find_linkage(costs: Costs, potentials: Potentials) -> Linkage:
    order, heights = np.empty(costs.cities, np.int32), np.empty(costs.cities)
    bound = potentials_api.find_linkage(*costs.arrays, potentials, order, heights)
    costs.halt.check()  # the tree would be incomplete
    return Linkage(bound, potentials, order, heights)


def list_by_alpha(costs: Costs, length: int, tree: Linkage) -> Costs:
    """Lists of the alpha-nearest, whose costs are the alphas."""
    lists = Lists.empty(costs.size, min(length, costs.cities - 1))
    potentials_api.list_by_alpha(*costs.arrays, *tree[1:], lists.near.T, lists.cost.T)
    costs.halt.check()  # the lists would be incomplete
    return costs.listing(lists)


def auction(costs: Costs) -> Potentials:
    """Rough dual values of the assignment problem, from bids with ever smaller increments."""
    potentials = np.zeros(costs.size)
    potentials_api.auction(*costs.arrays, costs.largest, potentials)
    costs.halt.check()
    return potentials


class Stage(NamedTuple):
    """So many rounds of an ascent. Its steps count in the spread of a city's costs."""

    rounds: int
    first_step: float
    last_step: float


def edges_of(tour: State) -> Edges:
    edges = np.empty((len(tour.values), 2), np.int32)
    edges[:, 0], edges[:-1, 1], edges[-1, 1] = tour.values, tour.values[1:], tour.values[0]
    return edges


def with_tree(edges: Edges, costs: Costs) -> Edges:
    """These edges and the spanning tree's, by its alpha lists; no two are alike."""
    more = np.empty((len(edges) + costs.size * (costs.nodes_per_city + 2), 2), np.int32)
    count = potentials_api.add_tree(*costs.arrays, edges.T, more.T)
    return more[:count]


def ascend(costs: Costs, extra: Edges, stage: Stage, start: Potentials) -> Potentials:
    """On 1-trees. It sees only the edges of the lists, and the `extra` ones that connect them."""
    potentials = start.copy()
    potentials_api.ascend(*costs.arrays, extra.T, *stage, potentials)
    return potentials


def ascend_with_clusters(
    costs: Costs, extra: Edges, stage: Stage, start: Linkage
) -> tuple[Potentials, float, Lists]:
    """Likewise on the trees of a `Linkage`. Gives their bound within those edges, and a guide."""
    potentials, guide = start.potentials.copy(), costs.blank_guide()
    how = start.order, start.heights, extra.T, *stage, potentials, guide.near.T, guide.cost.T
    return potentials, potentials_api.ascend_with_clusters(*costs.arrays, *how), guide


def reduced(costs: Costs, potentials: Potentials, order: Tour) -> Costs:
    """The problem with reduced costs whose city i is `order[i]`. It takes over the table."""
    factor = max(1, min(_FINEST, cost_limit(costs.size) // (4 * costs.largest + 4)))
    # Adding what a potential lacks to the greatest keeps all costs from 0 to 4 times the largest.
    # Entrances and exits each have their own greatest, since only the sum of the two counts.
    nodes = costs.nodes_per_city
    own = potentials[order].reshape(-1, nodes)
    extra = (
        (np.minimum(own.max(axis=0) - own, 1.5 * costs.largest) * factor).astype(np.int64).ravel()
    )
    rows = (order[::nodes] // nodes + 1).astype(np.int32)
    potentials_api.reduce_table(
        rows, factor, extra[nodes - 1 :: nodes], extra[::nodes], costs.table.T
    )
    number, largest = costs.renumbering(order), factor * costs.largest + 2 * int(extra.max())
    others: dict[str, Any] = {"scale": factor * costs.scale, "grain": factor * costs.grain}
    if costs.alpha_nearest:
        near, alphas = costs.alpha_nearest.renumbered(order, number)
        others["alpha_nearest"] = Lists(near, factor * alphas)
    if costs.guide:
        others["guide"] = costs.guide.renumbered(order, number)
    new = replace(costs, fixed=number[costs.fixed[order]], largest=largest, **others)
    if nodes == 1 and new.penalty:
        cities, sides = np.nonzero(new.fixed)
        new.table[cities, new.fixed[cities, sides] - 1] = -new.penalty
    return new.with_neighbours(number[costs.near[order]])


def link_clusters(
    costs: Costs, tree: Linkage, tries: int, rounds: int, rng: Stream, links: Lists
) -> None:
    """Improve the `links`, whose costs are alphas; see fortran/potentials/cluster_links.f90."""
    how = *tree[1:], tries, rounds, rng.state
    potentials_api.link_clusters(*costs.arrays, *how, links.near.T, links.cost.T)
    costs.halt.check()
