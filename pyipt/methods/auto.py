"""The method behind `solve`: edge assembly on ever larger populations (docs/solver.md).

The schedule depends on the size of the problem alone. A time limit lets it go on past its end, and
neither that nor a target changes a step of it.
"""

import math
from collections.abc import Iterator
from typing import Any

from pyipt._kernels import fast
from pyipt._kernels.control import State
from pyipt._kernels.costs import Costs
from pyipt._kernels.paper import TourProblem
from pyipt.methods.assembly import Assembly, descend, with_candidates
from pyipt.methods.parallel import Team
from pyipt.methods.regions import improve_regions
from pyipt.methods.run import Run

_EXACT_STOPS = 14
_FIRST_POPULATION = 8
_ELDERS = 8  # winners of earlier populations that are kept
_POPULATION_CITIES = 20_000_000  # of all members together, at 16 bytes each
_WHOLE_CITIES = 30_000  # more go faster region by region
_DESCENT_REGION, _ASSEMBLY_REGION = 50_000, 1500


def search(costs: Costs, run: Run[Any], workers: int, starts: list[State]) -> None:
    if costs.size <= _EXACT_STOPS * (2 if costs.metric == "directed" else 1):
        run.report(fast.exact(costs))
        return
    in_regions = costs.has_coordinates and costs.size > _WHOLE_CITIES
    with Team(workers) as team:
        (_search_regions if in_regions else _search_whole)(costs, run, team, starts)


def _populations(run: Run[Any], growth: float, last: int, largest: int) -> Iterator[int]:
    """Growing sizes: up to `last` if the search is to end by itself, else for ever."""
    size = _FIRST_POPULATION
    while size <= last or run.time_limit < math.inf:
        yield size
        size = min(round(size * growth), largest)
        if run.time_limit == math.inf:
            run.done = min(1.0, size / (growth * last))


def _search_whole(costs: Costs, run: Run[Any], team: Team, starts: list[State]) -> None:
    costs, rng = with_candidates(costs), run.stream(0)
    start = fast.greedy(costs, 0, rng)
    run.report(start)
    elders = [descend(costs, state, rng) for state in (start, *starts)]
    elders.sort(key=lambda state: state.energy)
    run.report(elders[0])
    last = min(max(18, costs.size // 4), 500_000 // costs.size + _FIRST_POPULATION)
    for size in _populations(run, 1.5, last, min(1000, _POPULATION_CITIES // costs.size)):
        winner = Assembly(costs, size, rng, team, run.report).run(elders)
        winner = TourProblem(costs).transcribe(winner, elders[0])
        run.report(winner)
        # Kicks cross plateaus of equal length, on which recombination stands still.
        winner = fast.descend(costs, winner, size * costs.size // 25, rng)
        run.report(winner)
        elders = sorted([winner, *elders], key=lambda state: state.energy)[:_ELDERS]


def _search_regions(costs: Costs, run: Run[Any], team: Team, starts: list[State]) -> None:
    rng = run.stream(0)
    state = min([fast.greedy(costs.with_lists(5), 0, rng), *starts], key=lambda state: state.energy)
    run.report(state)

    def quench(part: Costs, present: State) -> State:
        return descend(with_candidates(part), present, rng)

    state = improve_regions(costs, state, _DESCENT_REGION, quench, rng, run.report)
    for size in _populations(run, 2, _FIRST_POPULATION, 256):

        def assemble(part: Costs, present: State, size: int = size) -> State:
            return Assembly(with_candidates(part), size, rng, team, lambda _: None).run([present])

        state = improve_regions(costs, state, _ASSEMBLY_REGION, assemble, rng, run.report)
