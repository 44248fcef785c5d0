"""The state of a search in a checkpoint. The names here are part of the file's format.

Tours are stored as the user sees them and lengths in the user's units, so a file does not depend
on how the search has renumbered and reduced the problem.
"""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyipt._kernels.control import State, Stream
from pyipt._kernels.solve import Tours
from pyipt._run.checkpoint_file import Tree
from pyipt._solve.budget import Counters
from pyipt._solve.plan import Evolution
from pyipt._solve.population import Population
from pyipt._solve.state import SearchState
from pyipt._tours.reduction import Reduction
from pyipt.arrays import check_tour

_PROGRESS = ("patience", "temperature", "is_late", "generations", "seconds")  # of a population


def stored(state: SearchState, reduction: Reduction) -> Tree:
    def rows(tours: Iterable[NDArray[np.int32]]) -> NDArray[np.int32]:
        canonical = map(reduction.costs.canonical, tours)
        return np.array([reduction.tour(tour) for tour in canonical], dtype=np.int32)

    def population(own: Population) -> Tree:
        progress = {name: getattr(own, name) for name in _PROGRESS}
        unit = own.unit / reduction.costs.scale
        return {"tours": rows(own.tours), "is_final": own.is_final, "unit": unit, **progress}

    return {
        "best": rows(tour.values for tour in (state.incumbent, *state.winners)),
        "runners_up": [rows(tours) for tours in state.runners_up],
        "first_tours": [rows(tours) for tours in state.first_tours if len(tours)],
        "unfinished": [population(own) for own in state.unfinished],
        "counters": asdict(state.counters),
    }


def restored(tree: Tree, reduction: Reduction) -> SearchState:
    route = reduction.route

    def states(rows: NDArray[Any]) -> list[State]:
        checked = (check_tour(row, len(route.instance), "a stored tour") for row in rows)
        return [reduction.state(route.to_cycle(tour)) for tour in checked]

    def tours(rows: NDArray[Any]) -> Tours:
        return np.array([state.values for state in states(rows)])

    def population(own: Tree) -> Population:
        """The search gives it the rest of its plan, and its random numbers."""
        evolution = Evolution(0, takes_incumbent=own["is_final"])
        progress = {name: own[name] for name in _PROGRESS}
        unit = own["unit"] * reduction.costs.scale
        start = tours(own["tours"]), evolution, incumbent, Stream(0, 0)
        return Population(*start, unit=unit, **progress)

    incumbent, *winners = states(tree["best"])
    return SearchState(
        incumbent,
        tuple(winners),
        tuple(map(tours, tree["runners_up"])),
        tuple(map(tours, tree["first_tours"])),
        tuple(map(population, tree["unfinished"])),
        Counters(**tree["counters"]),
    )
