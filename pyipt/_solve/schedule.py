"""The method behind `solve`: edge assembly on one population after another (docs/solver.md)."""

from functools import partial
from typing import Any

from pyipt._kernels import solve as kernels
from pyipt._kernels.control import State, Stream
from pyipt._kernels.costs import Costs
from pyipt._run.run import Run
from pyipt._run.threads import Team
from pyipt._solve import settings
from pyipt._solve.assembly import Assembly, descend
from pyipt._solve.branching import Branching
from pyipt._solve.candidates import with_candidates
from pyipt._solve.elite import Elite
from pyipt._solve.pace import RegionPace, affordable
from pyipt._solve.recipe import Recipe
from pyipt._solve.regions import improve_regions
from pyipt._solve.rounds import Rounds


def is_small(costs: Costs) -> bool:
    """Whether the dynamic programme is to solve the problem."""
    return costs.size <= settings.EXACT_STOPS * costs.nodes_per_city


def search(costs: Costs, run: Run[Any], workers: int, starts: list[State]) -> None:
    """Report ever shorter tours to `run`. Lists that `costs` already has are kept."""
    if is_small(costs):
        run.report(kernels.exact(costs))
    elif costs.has_coordinates and costs.size > settings.WHOLE_CITIES:
        _search_regions(costs, run, workers, starts)
    else:
        with Team(workers) as team:
            listed = costs if costs.candidates else with_candidates(costs)
            _search_whole(listed, run, team, starts)


def _search_whole(costs: Costs, run: Run[Any], team: Team, starts: list[State]) -> None:
    rng, recipe = run.stream(0), Recipe.of(costs)
    start = kernels.greedy(costs, 0, rng)
    run.report(start)
    began = run.seconds
    for fraction in () if costs.has_coordinates else settings.FIRST_REACHES:
        start = kernels.alternate(costs, start, recipe.reach // fraction + 1)
        run.report(start)
    minima = [descend(costs, state, rng, recipe) for state in (start, *starts)]
    descent_seconds = (run.seconds - began) / len(minima)
    branching = None
    if costs.directed:
        run.report(minima[0])
        assignment = kernels.Assignment(costs)
        minima.append(descend(costs, assignment.patched, rng, recipe))
        branching = None if recipe.geometric else Branching(assignment)
    elite = Elite(costs, minima, rng, team, run.report)
    rounds = Rounds(costs, recipe, run, team, descent_seconds)
    for members in rounds.pace:
        if branching and (tour := branching.advance(members)):
            elite.offer([tour])
        rounds.hold(members, elite, rng)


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
    last = min(
        settings.LAST_REGIONAL_POPULATION, affordable(costs.size, settings.LAST_REGIONAL_WORK)
    )
    pace = RegionPace(run, costs.size, last, member_seconds)
    for size in pace:
        region = min(settings.REGION_PER_MEMBER * size, settings.LARGEST_REGION)
        apart = workers if costs.size >= settings.REGIONS_APART * workers * region else 1
        with Team(workers // apart) as team:  # threads that are not apart share each region
            assemble = partial(_assemble, pace, team)
            state = improve_regions(costs, state, region, assemble, rng, apart, run.report)


def _quench(costs: Costs, state: State, rng: Stream) -> State:
    return descend(with_candidates(costs), state, rng)


def _assemble(pace: RegionPace, team: Team, costs: Costs, state: State, rng: Stream) -> State:
    size = pace.size_now()
    assembly = Assembly(with_candidates(costs), size, rng, team, lambda _: None)
    winner = assembly.run([state], pace.seconds_left)
    pace.record(size, costs.size)
    return winner
