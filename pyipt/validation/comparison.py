"""Holding the runs of an old Fortran program against ours."""

import os
import pickle
import statistics
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from typing import Any

import pyipt
from pyipt.arrays import Tour
from pyipt.errors import InputError, check_choice, check_integer, check_real
from pyipt.formats.legacy import Run, read_runs
from pyipt.instance import Instance
from pyipt.result import percent_up, relative_gap
from pyipt.validation import markdown, runner
from pyipt.validation._difference import LEVEL, Difference, difference
from pyipt.validation.jobs import Job, seed_for
from pyipt.validation.verdict import Sample

FilePath = str | os.PathLike[str]

PARAMETERS = {
    "multistart": ("searches", "archive_size", "moves", "ipt"),
    "thermal_cycling": ("archive_size", "moves", "ipt"),
    "anneal": ("sweeps", "runs", "pruning"),
}
_SINGLE_PRECISION = 1e-5  # how far a sum of real distances in a REAL may drift
_REPEATS = 20  # as in the paper's tables
_REPEATS_FOR_ONE = 40  # a single run lies outside 20 others too often for the level of 5%


@dataclass(frozen=True, eq=False)
class LegacyRun:
    """One run of the old program, checked.

    Attributes:
        source: The file, and the line or record.
        tour: The 0-based tour; None for a line of a table, or an invalid tour.
        length: The tour's true length, or else that in the table; None for an invalid tour.
        stated: The length that the file states, if any.
        seconds: The time that the file states, if any.
        stable: The move classes that cannot improve the tour, such as "ab"; None without a tour.
        fault: Why the tour is invalid or the stated length wrong; empty if all is well.
        excess: The most by which the tour can exceed the optimum, as a share of that.
    """

    source: str
    tour: Tour | None = field(repr=False)
    length: float | None
    stated: float | None
    seconds: float | None
    stable: str | None
    fault: str
    excess: float | None = None


@dataclass(frozen=True, eq=False)
class Comparison:
    """What `compare` found; `str` gives the report.

    Attributes:
        runs: Every legacy tour and line of a table.
        call: Our method, with the parameters that were given.
        legacy, ours: The lengths and mean times of both. None if no legacy run was sound.
        verdict: Whether ours "agrees", or is "better" or "worse"; None likewise.
        merged: IPTLS over all the valid legacy tours; None if there are fewer than two.
        gain: How much shorter `merged` is than the best of those tours.
        lower_bound: That of `pyipt.lower_bound`; None if no legacy run was sound.
        difference: The p-values behind the verdict, and an interval for the difference of the
            means; None likewise.
    """

    runs: tuple[LegacyRun, ...]
    call: str
    legacy: Sample | None = None
    ours: Sample | None = None
    legacy_seconds: float | None = None
    our_seconds: float | None = None
    verdict: str | None = None
    merged: Tour | None = field(default=None, repr=False)
    merged_length: float | None = None
    gain: float | None = None
    lower_bound: float | None = None
    difference: Difference | None = None

    def __str__(self) -> str:
        parts = (_runs_text, _bound_text, _samples_text, _verdict_text, _gain_text)
        return "\n\n".join(filter(None, (part(self) for part in parts)))


def compare(
    instance: Instance | FilePath,
    files: FilePath | Iterable[FilePath],
    method: str = "multistart",
    *,
    repeats: int | None = None,
    seed: int = 0,
    level: float = LEVEL,
    fields: Sequence[str] = (),
    executor: Executor | None = None,
    progress: bool = False,
    **parameters: Any,
) -> Comparison:
    """Check the legacy runs in `files`, merge their tours, and judge our method against them.

    Args:
        method: "multistart", "thermal_cycling" or "anneal", which gets `parameters`.
        repeats: How often our method is run: 20 times, or 40 against a single legacy run.
        level: The chance at most that the verdict finds a method to differ from itself.
        fields: Names for the numbers that go with each legacy run, such as ["run", "length",
            "time"]; needed only if their labels do not tell them apart.
        executor: Where our runs are made; by default here, one after another.
    """
    method = check_choice("method", str(method).replace("-", "_"), PARAMETERS)
    for name in parameters:
        check_choice(f"a parameter of {method}", name, PARAMETERS[method])
    if repeats is not None:
        check_integer("repeats", repeats, 2, 100_000)
    level = check_real("level", level, above=0, below=1)
    check_integer("seed", seed, 0, None)
    if not isinstance(instance, Instance):
        instance = pyipt.read(instance)
    paths = [files] if isinstance(files, str | os.PathLike) else list(files)
    if not paths:
        raise InputError("there are no files of legacy runs")
    names = fields.split(",") if isinstance(fields, str) else fields
    typical = pyipt.multistart(instance, searches=1, seed=0).length
    found = [run for path in paths for run in read_runs(path, instance, typical, names)]
    runs = tuple(_checked(run, instance) for run in found)
    call = f"{method}({', '.join(f'{name}={value!r}' for name, value in parameters.items())})"
    if not (counted := _each_once(runs, found)):
        return Comparison(runs, call)

    bound = pyipt.lower_bound(instance)
    runs = tuple(
        run
        if run.tour is None
        else replace(run, excess=relative_gap(instance.length(run.tour), bound))
        for run in runs
    )
    repeats = repeats or (_REPEATS if len(counted) > 1 else _REPEATS_FOR_ONE)
    pickled = pickle.dumps(instance)
    jobs = [Job({}, pickled, method, parameters, seed_for(seed, i)) for i in range(repeats)]
    outcomes = runner.run(jobs, executor, None, (), progress)
    lengths = [outcome.length for outcome in outcomes]
    stated = [length for length, _, _ in counted]
    rounding = max(rounding for _, _, rounding in counted)
    if not isinstance(typical, int):
        rounding += _SINGLE_PRECISION * abs(min(stated))
    elif rounding <= 0.5:  # whole lengths, printed in full
        rounding = 0.0
    best = _printed_as_best(min(lengths), min(stated), rounding)
    tested = difference(lengths, stated, best, level, rounding)
    times = [seconds for _, seconds, _ in counted if seconds is not None]
    return Comparison(
        runs,
        call,
        Sample.from_lengths(stated, best, rounding),
        Sample.from_lengths(lengths, best),
        statistics.fmean(times) if times else None,
        statistics.fmean(outcome.cpu_seconds for outcome in outcomes),
        tested.verdict,
        *_merged(instance, [run.tour for run in runs if run.tour is not None]),
        bound,
        tested,
    )


def _printed_as_best(ours: float, stated: float, rounding: float) -> float:
    """The greatest length that the old program would print like the shortest of either side."""
    if not rounding:
        return min(ours, stated)
    top, step = stated + rounding, 2 * rounding
    return top - step * max((top - ours) // step, 0)


def _is_stated(length: float, run: Run) -> bool:
    """Whether `run` states `length`, as far as its digits and single precision tell."""
    if run.stated is None:
        return False
    exact = isinstance(length, int) and (abs(length) < 2**24 or run.rounding == 0.5)
    return abs(run.stated - length) <= run.rounding + (
        0 if exact else _SINGLE_PRECISION * abs(length)
    )


def _checked(run: Run, instance: Instance) -> LegacyRun:
    if run.tour is None:
        length = None if run.fault else run.stated
        return LegacyRun(run.source, None, length, run.stated, run.seconds, None, run.fault)
    length, fault = instance.length(run.tour), run.fault
    if run.stated is not None and not _is_stated(length, run):
        fault = f"wrong length: stated {markdown.length(run.stated)}, is {markdown.length(length)}"
    stable = ""
    for moves in "abcd":  # each class includes those before it
        if instance.length(pyipt.local_search(instance, run.tour, moves=moves)) < length:
            break
        stable += moves
    return LegacyRun(run.source, run.tour, length, run.stated, run.seconds, stable, fault)


def _each_once(
    runs: Sequence[LegacyRun], found: Sequence[Run]
) -> list[tuple[float, float | None, float]]:
    """Each run's length, time and rounding. A tour and a table's line of its length are one run."""
    lines = [run for run in found if run.tour is None and not run.fault]
    counted = []
    for run in runs:
        if run.tour is not None and run.length is not None:
            twin = next((line for line in lines if _is_stated(run.length, line)), None)
            if twin:
                lines.remove(twin)
            seconds = twin.seconds if twin and run.seconds is None else run.seconds
            counted.append((run.length, seconds, 0.0))
    return counted + [(n.stated, n.seconds, n.rounding) for n in lines if n.stated is not None]


def _merged(
    instance: Instance, tours: list[Tour]
) -> tuple[Tour | None, float | None, float | None]:
    if len(tours) < 2:
        return None, None, None
    merged = pyipt.merge(instance, tours)
    length = instance.length(merged)
    return merged, length, min(map(instance.length, tours)) - length


def _runs_text(comparison: Comparison) -> str:
    def cell(value: float | None) -> str:
        return "" if value is None else markdown.length(value)

    rows = [
        [
            run.source,
            cell(run.stated),
            cell(None if run.tour is None else run.length),
            "" if run.excess is None else percent_up(run.excess),
            "" if run.stable is None else ", ".join(run.stable) or "none",
            run.fault or "ok",
        ]
        for run in comparison.runs
        if run.tour is not None or run.fault
    ]
    header = ["Tour", "Stated", "Rescored", "Excess at most", "Stable under", "Check"]
    return markdown.table(header, rows) if rows else ""


def _bound_text(comparison: Comparison) -> str:
    if comparison.lower_bound is None or comparison.legacy is None:
        return ""
    bound, legacy = comparison.lower_bound, comparison.legacy
    text, best = f"No tour is shorter than {markdown.length(bound)}", legacy.low + legacy.rounding
    if best < bound:
        return f"{text}, so the stated {markdown.length(legacy.low)} is not for this instance."
    excess = percent_up(relative_gap(best, bound))
    return f"{text}, so the best legacy run is at most {excess} above the optimum."


def _samples_text(comparison: Comparison) -> str:
    legacy, ours = comparison.legacy, comparison.ours
    if legacy is None or ours is None:
        return "No legacy run is sound, so there is nothing to compare."
    sides = [
        ("legacy", legacy, comparison.legacy_seconds),
        (comparison.call, ours, comparison.our_seconds),
    ]
    rows = [
        [
            name,
            sample.runs,
            *map(markdown.length, (sample.low, sample.high)),
            sample.hits,
            f"{sample.mean:.8g}",
            "" if seconds is None else markdown.rough(seconds),
        ]
        for name, sample, seconds in sides
    ]
    header = ["Source", "Runs", "L_min", "L_max", "n_best", "L_mean", "CPU s"]
    return markdown.table(header, rows)


def _verdict_text(comparison: Comparison) -> str:
    tested = comparison.difference
    if tested is None:  # there were no runs, or an earlier version made the comparison
        return f"Verdict on pyipt: {comparison.verdict}." if comparison.verdict else ""
    low, high = map(markdown.rough, tested.interval)
    lines = [
        f"Our mean minus the legacy one is {markdown.rough(tested.mean)}; "
        f"its {100 - 100 * tested.level:.10g}% confidence interval is {low} to {high}.",
        f"Permutation tests give p = {tested.p_means:.3g} for the means, p = {tested.p_hits:.3g} "
        f"for n_best, and p = {tested.p_value:.3g} for both together.",
        f"Verdict on pyipt: {tested.verdict} (at the level of {100 * tested.level:g}%).",
    ]
    if tested.least_p > tested.level:
        lines.append(
            f"That says nothing: with these runs the test cannot give a p below "
            f"{tested.least_p:.3g}. Raise --runs or --level."
        )
    return "\n".join(lines)


def _gain_text(comparison: Comparison) -> str:
    if comparison.merged_length is None or comparison.gain is None:
        return ""
    count = sum(run.tour is not None for run in comparison.runs)
    return (
        f"IPTLS merges the {count} legacy tours into one of length "
        f"{markdown.length(comparison.merged_length)}: "
        f"a gain of {markdown.length(comparison.gain)} over the best of them."
    )
