"""The paper's three methods for the travelling salesman problem.

All take `closed`, `start` and `end` as `pyipt.solve` does, and its common options: `seed`,
`time_limit`, `target`, `callback` and `progress`. Their results have an `archive` and a `trace`.

`initial` is one tour or several, such as an earlier archive or a list of results. The result is
never longer than the best of them.

`checkpoint` names a file that keeps the search's state. However a call was stopped or killed, the
same call again goes on from there, and ends with the tour of an unbroken run.
"""

import math
from collections.abc import Callable, Hashable, Iterable
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from typing import Any, Unpack

from pyipt._kernels.paper import (
    MOVE_CLASSES,
    TRIALS,
    TourOperations,
    kernel_temperature,
    with_annealing_lists,
    with_paper_lists,
)
from pyipt._run.remote import capacity, check_executor
from pyipt._run.threads import MAX_WORKERS
from pyipt._tours.driver import (
    Common,
    attach_checkpoint,
    feasible,
    new_run,
    prepared,
    run_search,
    search_tour,
    solution,
)
from pyipt._tours.reduction import Reduction
from pyipt._tours.route import Route
from pyipt.arrays import TourLike, one_or_several, warn_if_open
from pyipt.errors import check_choice, check_integer, check_real
from pyipt.formats.text import FilePath
from pyipt.instance import Instance
from pyipt.methods._record import Record
from pyipt.methods._saving import SavingRecord
from pyipt.methods._spreading import Spreading
from pyipt.methods.annealing import Annealing
from pyipt.methods.multistart import Multistart
from pyipt.methods.thermal_cycling import ThermalCycling
from pyipt.result import Result

__all__ = ["anneal", "multistart", "thermal_cycling"]

# Two cycles at each temperature pass the useful ones too fast. The times in Table II show that the
# paper, too, gives a single tour nearly twice the cycling that each of three gets. With 0.95 the
# effort on fl1577 would be about twice the paper's.
_SINGLE_TOUR_COOLING = 0.945

_NAMES = {Multistart: "multistart", ThermalCycling: "thermal_cycling", Annealing: "anneal"}


def multistart(
    instance: Instance,
    searches: int = 50,
    archive_size: int = 1,
    moves: str = "d",
    ipt: bool = True,
    *,
    initial: TourLike | Iterable[TourLike] | None = None,
    trials: int = TRIALS,
    workers: int | None = None,
    executor: Executor | None = None,
    closed: bool = True,
    start: Hashable = None,
    end: Hashable = None,
    checkpoint: FilePath | None = None,
    **common: Unpack[Common],
) -> Result:
    """Multi-start local search (Section III.A).

    Args:
        searches: K, the number of local searches from random tours.
        archive_size: Na, the number of tours that are improved side by side.
        moves: The move class, "a" to "d".
        ipt: Whether to merge the tours by IPTLS, or only keep the best.
        initial: Tours that are quenched and taken into the archive before the K searches.
        trials: The limit on trials from one first cut in class d.
        workers: Threads for the local searches, by default one; -1 for all cores. With an executor,
            the tasks that it has in hand at a time: by default, or with -1, one for each of its
            workers. The tour does not depend on this number.
        executor: A `concurrent.futures.Executor` or a Dask client that makes the local searches.
            The tour is the same as without it.
    """
    executor = check_executor(executor)
    if workers is None or (executor is not None and check_integer("workers", workers, -1) == -1):
        workers = min(capacity(executor), MAX_WORKERS)
    method = Multistart(searches, archive_size, ipt, workers)
    route = Route.of(instance, closed, start, end)
    return _apply(method, route, initial, checkpoint, common, executor, moves=moves, trials=trials)


def thermal_cycling(
    instance: Instance,
    archive_size: int = 3,
    moves: str = "d",
    ipt: bool = True,
    *,
    initial: TourLike | Iterable[TourLike] | None = None,
    initial_searches: int | None = None,
    modifications: int | None = None,
    cycles: int | None = None,
    temperature: float | None = None,
    cooling: float | None = None,
    returns: int = ThermalCycling.returns,
    trials: int = TRIALS,
    closed: bool = True,
    start: Hashable = None,
    end: Hashable = None,
    checkpoint: FilePath | None = None,
    **common: Unpack[Common],
) -> Result:
    """Thermal cycling (Section III.B).

    Args:
        archive_size: Na, the number of tours that are heated and quenched in turn.
        moves: The move class of the quenches, "a" to "d".
        ipt: Whether to embed IPTLS.
        initial: Tours that are quenched and taken into the archive first.
        initial_searches: Searches from random tours, times Na. By default 30, or 50 without IPTLS,
            for each place in the archive that `initial` leaves empty.
        modifications: Accepted moves that end a heating: N/10, or 50 without IPTLS.
        cycles: Cycles before each decision on the temperature, times Na: 2, or 5 without IPTLS.
        temperature: The first temperature, in units of length. By default the length that a quench
            takes from a random tour, divided by N.
        cooling: The factor from one temperature to the next: 0.9, or 0.945 with IPTLS and Na = 1.
        returns: The search ends when so many cycles, times Na, have fallen back to an archive
            state since the last improvement.
        trials: The limit on trials from one first cut in class d.
    """
    method = ThermalCycling(
        archive_size, ipt, initial_searches, modifications, cycles, temperature, returns=returns
    )
    if cooling is None:
        cooling = _SINGLE_TOUR_COOLING if ipt and archive_size == 1 else method.cooling
    method = replace(method, cooling=cooling)
    route = Route.of(instance, closed, start, end)
    return _apply(method, route, initial, checkpoint, common, moves=moves, trials=trials)


def anneal(
    instance: Instance,
    sweeps: int = Annealing.sweeps,
    runs: int | None = None,
    *,
    initial: TourLike | Iterable[TourLike] | None = None,
    temperature: float | None = None,
    cooling: float = Annealing.cooling,
    patience: int = Annealing.patience,
    pruning: float | None = 2.5,
    closed: bool = True,
    start: Hashable = None,
    end: Hashable = None,
    checkpoint: FilePath | None = None,
    **common: Unpack[Common],
) -> Result:
    """Simulated annealing with moves of class a (Section IV.A).

    Args:
        sweeps: Sweeps of N trials before each decision on the temperature.
        runs: Independent runs, of which the best counts: one, or one for each initial tour.
        initial: Tours from which the runs start in turn, best first. The default temperature melts
            them; give a lower one to keep their outline.
        temperature: The first temperature, in units of length. By default a tenth of the length
            that a quench takes from a random tour, divided by N.
        cooling: The factor from one temperature to the next.
        patience: Temperature steps without improvement that end a run.
        pruning: Trials reach this many times the mean neighbour number of the last series'
            modifications. None lets them reach all cities.
    """
    method = Annealing(sweeps, runs, temperature, cooling, patience)
    if pruning is not None:
        check_real("pruning", pruning, above=0)
    route = Route.of(instance, closed, start, end)
    return _apply(method, route, initial, checkpoint, common, moves="a", pruning=pruning)


def _apply(
    method: Multistart | ThermalCycling | Annealing,
    route: Route,
    initial: object,
    checkpoint: FilePath | None,
    common: Common,
    executor: Executor | None = None,
    **options: Any,
) -> Result:
    """`options` are those of `TourOperations`."""
    run = new_run(route.closed, common, lambda: route.original.labels)
    check_choice("moves", options["moves"], MOVE_CLASSES)
    check_integer("trials", options.get("trials", TRIALS), 1)
    if route.original._keyed:
        route.check_passable()
    cycles = []
    for what, tour in one_or_several(initial, "tour").items():
        if route.closed:
            warn_if_open(tour, what)
        cycles.append(route.checked_cycle(tour, what))
    settings = {name: value for name, value in vars(method).items() if name != "workers"} | options
    attach_checkpoint(run, checkpoint, route, _NAMES[type(method)], settings, tuple(cycles))
    given = [solution(route, route.from_cycle(cycle)) for cycle in cycles]
    saving = SavingRecord(run, given, partial(solution, route)) if run.checkpoint else None
    record = saving or Record(run, given)
    operations: Callable[..., TourOperations] = partial(TourOperations, **options)

    def search(reduction: Reduction) -> None:
        in_kernel_units: Callable[..., object] = method
        scale = reduction.costs.scale / route.unit
        record.in_users_units = lambda temperature: temperature / scale
        if not isinstance(method, Multistart) and method.temperature is not None:
            temperature = kernel_temperature(method.temperature, scale)
            in_kernel_units = replace(method, temperature=temperature)
        if isinstance(method, Multistart) and executor is not None:
            spread = Spreading(executor, method.workers, run, reduction.costs, operations)
            in_kernel_units = partial(method, spread=spread)
        states = sorted(map(reduction.state, cycles), key=lambda state: state.energy)
        if saving:
            saving.restore(lambda tour: reduction.state(route.checked_cycle(tour)))
        in_kernel_units(operations(reduction.costs), run, record, states)
        if saving:
            saving.finish()

    def execute() -> Result:
        if saving and saving.finished:  # it needs neither set-up nor time
            run.time_limit = math.inf
            return run_search(route, run, lambda: None)
        lists = with_paper_lists if options.get("pruning") is None else with_annealing_lists
        return search_tour(route, run, partial(prepared, with_lists=lists), search, tuple(cycles))

    return feasible(route, record.completed(execute))
