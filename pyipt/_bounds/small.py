"""The proof for a handful of cities: the dynamic programme, on the model's costs."""

import numpy as np

from pyipt._bounds.goal import Goal
from pyipt._bounds.model import Model
from pyipt._kernels import cuts as kernels
from pyipt._kernels.solve import exact_cycle


def settle(model: Model, goal: Goal) -> None:
    """Hand the model's shortest tour to `goal`, and its length as the bound."""
    costs, stops = model.costs, len(model.cycle)
    # From each stop to each, and so from an exit to an entrance if the problem is directed.
    edges = costs.nodes * np.indices((stops, stops), dtype=np.int32).reshape(2, -1).T
    edges[:, 0] += costs.nodes - 1
    table = kernels.edge_costs(costs, edges)
    if costs.penalty:  # to leave out a fixed edge must cost more than a whole tour
        table += (model.length(model.cycle) + 1) * ~kernels.are_fixed(costs, edges)
    cycle = model.gathered(model.cycle[exact_cycle(table.reshape(stops, stops))])
    goal.take(cycle)
    goal.report(model.length(cycle), None)
