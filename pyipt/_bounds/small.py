"""A handful of cities: the dynamic programme on the model's costs gives both tour and proof."""

import math

import numpy as np

from pyipt._bounds.goal import reported_bound
from pyipt._bounds.model import Model, evident_bound
from pyipt._kernels import bounds as kernels
from pyipt._kernels.solve import exact, exact_cycle
from pyipt._run.run import Run
from pyipt._tours.driver import solution
from pyipt._tours.reduction import Reduction
from pyipt._tours.route import Route
from pyipt.arrays import Tour
from pyipt.result import Result

_RESOLVED = 2**20  # steps of the model in a cost that it knows to six digits
_LARGEST_SUM = 2**61  # that the dynamic programme can hold


def settle(route: Route, run: Run[Result], has_tour: bool = False) -> None:
    """Hand the shortest tour and its bound to `run`, as like its own as can be if it `has_tour`."""
    cycle = route.to_cycle(run.best.values) if has_tour else route.any_cycle()
    if len(route.fixed_edges) and evident_bound(route) == math.inf:  # no model can hold that edge
        run.offer(solution(route, route.from_cycle(cycle)))
        run.prove(math.inf)
        return
    model = _solve(route, run, cycle, has_tour)
    matrix = route.instance.matrix
    if matrix is None or not model.rounded:
        return
    tour = run.best.values
    legs = np.abs(matrix[tour[:-1], tour[1:]] * 1.0)
    is_blurred = ((legs > 0) & (legs < _RESOLVED * float(model.unit))).any()
    if is_blurred or run.bounds[-1][1] < run.best.score:
        # Huge entries have made the steps coarse. The search's reduction narrows the gap to them,
        # so it may find a better tour; and a model along a good tour caps those that it avoids.
        reduction = Reduction.of(route, run.halt)
        run.offer(solution(route, reduction.tour(exact(reduction.costs))))
        _solve(route, run, route.to_cycle(run.best.values), has_tour)


def _solve(route: Route, run: Run[Result], along: Tour, keeps_ties: bool) -> Model:
    """If it `keeps_ties`, it takes the shortest tour that has the most edges of `along`."""
    model = Model.of(route, along, run.halt)
    costs, stops = model.costs, len(model.cycle)
    # From each stop to each, and so from an exit to an entrance if the problem is directed.
    edges = costs.nodes_per_city * np.indices((stops, stops), dtype=np.int32).reshape(2, -1).T
    edges[:, 0] += costs.nodes_per_city - 1
    table = weighted = kernels.edge_costs(costs, edges)
    if len(route.fixed_edges):  # to leave one out must cost more than a whole tour
        weighted = table + (stops * costs.largest + 1) * ~kernels.are_fixed(costs, edges)
    if keeps_ties and int(weighted.max()) * (stops + 1) ** 2 < _LARGEST_SUM:
        ahead = np.subtract(*np.indices((stops, stops))[::-1]).ravel() % stops
        is_old = (ahead == 1) | ((ahead == stops - 1) & (not costs.directed))
        weighted = (stops + 1) * weighted + ~is_old
    order = exact_cycle(weighted.reshape(stops, stops))
    length = int(table[stops * order + np.append(order[1:], 0)].sum())
    run.offer(solution(route, route.from_cycle(model.gathered(model.cycle[order]))))
    run.prove(reported_bound(model, length, run.best))
    run.halt.check()
    return model
