"""What the kinds of cost share on their way to candidate lists: above all, the staged ascent."""

from collections.abc import Callable
from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple

from pyipt._kernels import potentials as ascent
from pyipt._kernels.control import State
from pyipt._kernels.costs import Costs
from pyipt._solve.params import Ascent
from pyipt._solve.plan import Features, SetUp
from pyipt.arrays import Tour

Planner = Callable[[Features], SetUp]  # asked anew as features come to light and time passes
Report = Callable[[State], None]
bound_of = attrgetter("bound")


class Listed(NamedTuple):
    """Costs with their candidate lists. They may differ from the old ones, but not in any rank."""

    costs: Costs
    order: Tour | None = None  # if the nodes were renumbered, each new one's old number


def numbering_along(costs: Costs, tour: State) -> Tour:
    """The nodes in the order of a tour, which suits the cache. An entrance precedes its exit."""
    order = costs.tour(tour)
    if costs.directed and order[1] != 1:
        order[1:] = order[:0:-1]
    return order


def ascended(
    costs: Costs,
    tour: State,
    start: ascent.Linkage,
    how: Ascent,
    widened: Callable[[ascent.Potentials], Costs] | None = None,
    is_hurried: Callable[[], bool] = lambda: False,
) -> tuple[Costs, ascent.Linkage]:
    """A table or graph with a guide and the alpha-nearest, and the tree of the best potentials.

    The ascent sees a sparse graph, and runs astray where that lacks edges. So it goes in short
    stages, whose trees over the whole table join the graph, until those hardly differ from its own.
    If not all edges are known, `widened` gives a graph with more of them after each stage.
    """
    length, extra = how.candidates + costs.nodes_per_city - 1, ascent.edges_of(tour)
    graph, best, step = ascent.list_by_alpha(costs, length, start), start, how.first_step
    for _ in range(how.most_stages):
        if is_hurried():
            return graph, best
        stage = ascent.Stage(how.stage_rounds, step, how.fall * step)
        potentials, seen, _ = ascent.ascend_with_clusters(graph, extra, stage, best)
        costs = widened(potentials) if widened else costs
        tree, extra = ascent.find_linkage(costs, potentials), ascent.with_tree(extra, graph)
        graph = ascent.list_by_alpha(costs, length, tree)
        if tree.bound > best.bound:  # else the stage is done again, on the better graph
            best, step = tree, stage.last_step
        if seen - tree.bound <= how.astray * (best.bound - start.bound):
            break
    stage = ascent.Stage(how.last_rounds, step, how.last_step)
    potentials, _, guide = ascent.ascend_with_clusters(graph, extra, stage, best)
    best = max(best, ascent.find_linkage(costs, potentials), key=bound_of)
    return ascent.list_by_alpha(replace(costs, guide=guide), length, best), best
