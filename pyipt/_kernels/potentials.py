"""Held and Karp's potentials for a table of costs, and the candidate edges that they suggest."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyipt._kernels import api
from pyipt._kernels.control import State
from pyipt._kernels.costs import Costs, Lists, cost_limit
from pyipt.arrays import Tour

potentials_api = api("potentials")

Potentials = NDArray[np.float64]
_FIRST_STEP = 0.5  # in units of the spread of a city's costs; larger ones only swing to and fro
_DECAY = 0.01  # from the first step to the last; smaller ones no longer change the 1-tree
# An auction ends once its increment is a fraction of the spread of a city's cheapest bids.
_FALL = 6  # of the increment; from 4 to 10 it hardly matters
_FINE = 4  # the ascent is quicker to find finer differences
_SAMPLE, _RANK = 16, 5  # the cities that show that spread, and the bids of each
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
    return replace(costs, candidates=lists)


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
    return replace(costs, candidates=lists)


def auction(costs: Costs) -> Potentials:
    """Rough dual values of the assignment problem, from bids with ever smaller increments."""
    prices, least = np.zeros((2, costs.cities), dtype=np.int64)
    sample, increment = costs.table[:: costs.cities // _SAMPLE + 1], costs.largest + 1
    spread = 0
    while increment > 1 and _FINE * increment >= spread:
        increment = -(-increment // _FALL)
        potentials_api.bid(*costs.arrays, increment, prices, least)
        costs.halt.check()
        best = np.sort(np.partition(sample + prices, _RANK)[:, : _RANK + 1])
        spread = np.sort(best[:, -1] - best[:, 1])[len(best) // 2]  # the first may be the diagonal
    both = np.column_stack([-prices, least]).astype(np.float64)
    return both.ravel() if costs.directed else both.mean(axis=1)


class Stage(NamedTuple):
    """One of several stages of an ascent, whose steps get ever smaller."""

    number: int
    stages: int
    rounds: int


def ascend(costs: Costs, tour: State, stage: Stage, start: Potentials | Linkage) -> Potentials:
    """It sees only the edges of the lists and of `tour`. A `Linkage` shows it the clusters too."""
    if not isinstance(start, Linkage):
        start = Linkage(0, start, np.ones(1, np.int32), np.zeros(1))
    steps = (_FIRST_STEP * _DECAY ** ((stage.number + end) / stage.stages) for end in (0, 1))
    potentials, seen = start.potentials.copy(), (tour.values, start.order, start.heights)
    potentials_api.ascend(*costs.arrays, *seen, stage.rounds, *steps, potentials)
    return potentials


def reduced(costs: Costs, potentials: Potentials, order: Tour) -> Costs:
    """The problem with reduced costs whose city i is `order[i]`. It takes over the table."""
    factor = max(1, min(_FINEST, cost_limit(costs.size) // (4 * costs.largest + 4)))
    # Adding what a potential lacks to the greatest keeps all costs from 0 to 4 times the largest.
    extra = np.minimum(potentials.max() - potentials[order], 1.5 * costs.largest) * factor
    extra, nodes = extra.astype(np.int64), costs.nodes_per_city
    rows = (order[::nodes] // nodes + 1).astype(np.int32)
    potentials_api.reduce_table(
        rows, factor, extra[nodes - 1 :: nodes], extra[::nodes], costs.table.T
    )
    number, largest = costs.renumbering(order), factor * costs.largest + 2 * int(extra.max())
    new = replace(
        costs, fixed=number[costs.fixed[order]], largest=largest, scale=factor * costs.scale
    )
    if nodes == 1 and new.penalty:
        cities, sides = np.nonzero(new.fixed)
        new.table[cities, new.fixed[cities, sides] - 1] = -new.penalty
    if costs.alpha_nearest is not None:
        near, alphas = costs.alpha_nearest
        new = replace(new, alpha_nearest=Lists(number[near[order]], factor * alphas[order]))
    return new.with_neighbours(number[costs.near[order]])
