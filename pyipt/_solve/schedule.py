"""The method behind `solve`: edge assembly on one population after another (docs/solver.md)."""

from functools import partial
from typing import Any

import numpy as np

from pyipt._kernels import solve as kernels
from pyipt._kernels.control import State, Stream
from pyipt._kernels.costs import Costs
from pyipt._run.run import Run
from pyipt._run.threads import Team
from pyipt._solve import settings
from pyipt._solve.assembly import Assembly, descend
from pyipt._solve.branching import Branching
from pyipt._solve.candidates import with_candidates
from pyipt._solve.pace import Pace, affordable, most_members
from pyipt._solve.recipe import Recipe
from pyipt._solve.regions import improve_regions
from pyipt._solve.rounds import search_in_rounds


def is_small(costs: Costs) -> bool:
    """Whether the dynamic programme is to solve the problem."""
    return costs.size <= settings.EXACT_STOPS * costs.nodes


def search(costs: Costs, run: Run[Any], workers: int, starts: list[State]) -> None:
    """Report ever shorter tours to `run`. Lists that `costs` already has are kept."""
    if is_small(costs):
        run.report(kernels.exact(costs))
    elif costs.has_coordinates and costs.size > settings.WHOLE_CITIES:
        _search_regions(costs, run, workers, starts)
    else:
        with Team(workers) as team:
            listed = costs if len(costs.near) == costs.size else with_candidates(costs)
            (_search_points if costs.has_coordinates else _search_table)(listed, run, team, starts)


def _search_points(costs: Costs, run: Run[Any], team: Team, starts: list[State]) -> None:
    rng = run.stream(0)
    greedy = kernels.greedy(costs, 0, rng)
    run.report(greedy)
    began = run.seconds
    minima = [descend(costs, state, rng) for state in (greedy, *starts)]
    seconds = (run.seconds - began) / len(minima)
    best, *others = sorted(minima, key=lambda state: state.energy)
    if others:
        best = kernels.harvest(costs, best, np.array([state.values for state in others]), rng)
    run.report(best)
    search_in_rounds(costs, run, team, rng, best, seconds)


def _search_table(costs: Costs, run: Run[Any], team: Team, starts: list[State]) -> None:
    """Members are dear here, so the first populations are small, and they grow quickly."""
    rng, recipe = run.stream(0), Recipe.of(costs)
    start = kernels.greedy(costs, 0, rng)
    run.report(start)
    for fraction in settings.FIRST_REACHES:
        start = kernels.alternate(costs, start, recipe.reach // fraction + 1)
        run.report(start)
    elite = [descend(costs, state, rng, recipe) for state in (start, *starts)]
    branching = None
    if costs.nodes == 2:
        run.report(elite[0])
        assignment = kernels.Assignment(costs)
        elite.append(descend(costs, assignment.patched, rng, recipe))
        branching = None if recipe.geometric else Branching(assignment)
    elite.sort(key=lambda state: state.energy)
    run.report(elite[0])
    last = _last_population(costs, recipe)
    pace = Pace(run, costs.size, last, most_members(costs), first=recipe.first_population)
    first_tours = np.empty((0, costs.size), dtype=np.int32)
    for size in pace:
        if branching and (tour := branching.advance(size)):
            run.report(tour)
            elite = sorted([tour, *elite], key=lambda state: state.energy)
        assembly = Assembly(costs, size, rng, team, run.report, recipe)
        first_tours = assembly.draw(first_tours)
        winner = assembly.run(elite, pace.seconds_left)
        run.report(winner)
        elite = [winner, *elite][: settings.ELITES]


def _last_population(costs: Costs, recipe: Recipe) -> int:
    """The size at which a search without a time limit ends."""
    cities = costs.size // costs.nodes
    is_hard = costs.nodes == 2 or not recipe.geometric
    least = settings.LEAST_LAST_HARD if is_hard else settings.LEAST_LAST
    wanted = max(least, cities // settings.CITIES_PER_MEMBER)
    return min(
        wanted, max(settings.LEAST_POPULATION, cities), affordable(costs, settings.LAST_WORK)
    )


def _search_regions(costs: Costs, run: Run[Any], workers: int, starts: list[State]) -> None:
    rng = run.stream(0)
    greedy = kernels.greedy(costs.with_lists(kernels.GREEDY_RANKS), 0, rng)
    state = min([greedy, *starts], key=lambda state: state.energy)
    run.report(state)
    began = run.seconds
    state = improve_regions(
        costs, state, settings.DESCENT_REGION, _quench, rng, workers, run.report
    )
    member_seconds = (run.seconds - began) * settings.MEMBER_SHARE
    last = min(settings.LAST_REGIONAL_POPULATION, affordable(costs, settings.LAST_REGIONAL_WORK))
    pace = Pace(run, costs.size, last, settings.LARGEST_REGIONAL_POPULATION, member_seconds)
    for size in pace:
        region = min(settings.REGION_PER_MEMBER * size, settings.LARGEST_REGION)
        apart = workers if costs.size >= settings.REGIONS_APART * workers * region else 1
        with Team(workers // apart) as team:  # threads that are not apart share each region
            assemble = partial(_assemble, pace, team)
            state = improve_regions(costs, state, region, assemble, rng, apart, run.report)


def _quench(costs: Costs, state: State, rng: Stream) -> State:
    return descend(with_candidates(costs), state, rng)


def _assemble(pace: Pace, team: Team, costs: Costs, state: State, rng: Stream) -> State:
    size = pace.size_now()
    assembly = Assembly(with_candidates(costs), size, rng, team, lambda _: None)
    winner = assembly.run([state], pace.seconds_left)
    pace.record(size, costs.size)
    return winner
