"""`pyipt.solve` beside LKH on the families of cost matrices, the two solvers taken in turn.

Makes the runs that validation/results/matrices.csv lacks (all of them take about twenty
minutes), then prints the tables of docs/speed.md. Needs the extra `benchmark` and pandas.
"""

import argparse
import time
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import peers
from families import FAMILIES
from harness import OPTIMA, RESULTS, print_table, shuffled

import pyipt

COLUMNS = ["task", "family", "cities", "seed", "goal", "lkh", "lkh_seconds", "ours", "our_seconds"]
SEEDS = {100: 9, 600: 3, 2000: 3}
GOAL_SECONDS, CAP = 3, 5  # LKH's search, after its set-up
DEFAULT_SEEDS, DEFAULT_CITIES, LARGE = 100, (25, 50, 100), 5000

Case = tuple[str, str, int, int]  # the first four columns
Outcome = tuple[float, float]  # a length, and CPU seconds


def cases() -> list[Case]:
    def races(cities: int) -> list[Case]:
        return [("race", f, cities, s) for s, f in product(range(SEEDS[cities]), FAMILIES)]

    small = product(range(DEFAULT_SEEDS), FAMILIES, DEFAULT_CITIES)
    defaults = [("default", family, cities, seed) for seed, family, cities in small]
    published = [("race", "M1k.0", 1000, seed) for seed in range(3)]
    large = [("large", family, LARGE, 0) for family in FAMILIES]
    return [*races(100), *defaults, *races(600), *published, *large, *races(2000)]


def lkh(d: np.ndarray, seed: int, goal: int | None, limit: float | None) -> Outcome:
    tour, seconds = peers.lkh("lkh", "ATSP", d, seed, goal, limit)
    return int(d[tour, np.roll(tour, -1)].sum()), seconds


def ours(d: np.ndarray, **options: float) -> Outcome:
    start = time.process_time()
    return pyipt.solve(d, **options).length, time.process_time() - start


def measure(task: str, family: str, cities: int, seed: int) -> tuple[float, ...]:
    """The goal, and LKH's and our outcome."""
    if family in FAMILIES:
        d = FAMILIES[family](cities, np.random.default_rng([cities, seed]))
    else:
        d = shuffled(family, seed)[1]
    if task == "default":
        theirs = lkh(d, seed + 1, None, None)
        return theirs[0], *theirs, *ours(d, seed=seed)
    if task == "large":  # LKH would still be setting up; the goal is our own, after a longer run
        quick = ours(d, seed=seed, time_limit=1)
        return ours(d, seed=seed + 1, time_limit=5)[0], np.nan, np.nan, *quick
    # At 100 cities LKH's tour has long been final after a tenth of the time.
    goal = OPTIMA.get(family) or lkh(d, 100, None, GOAL_SECONDS / (10 if cities <= 100 else 1))[0]
    theirs = lkh(d, seed + 1, goal, CAP)
    return goal, *theirs, *ours(d, seed=seed, target=goal, time_limit=max(CAP, theirs[1]))


def print_races(runs: pd.DataFrame) -> None:
    """A miss of LKH's counts with its whole time, and one of ours as a ratio of 0."""
    runs = runs.assign(ratio=(runs.lkh_seconds / runs.our_seconds).where(runs.ours <= runs.goal, 0))
    rows = []
    for (family, cities), own in runs.groupby(["family", "cities"]):
        hits = [f"{(own[solver] <= own.goal).sum()}/{len(own)}" for solver in ("ours", "lkh")]
        medians = own[["our_seconds", "lkh_seconds", "ratio"]].median()
        times = [f"{seconds:.3g} ({hit})" for seconds, hit in zip(medians, hits, strict=False)]
        rows.append([family, str(cities), *times, f"{medians.ratio:.1f}"])
    print_table(["family", "cities", "pyipt", "LKH", "LKH / pyipt"], rows)


def _default_cell(runs: pd.DataFrame) -> str:
    """Our shorter tours, our longer ones, and the median of our time over LKH's."""
    shorter, longer = (runs.ours < runs.lkh).sum(), (runs.ours > runs.lkh).sum()
    return f"{shorter} / {longer} / {(runs.our_seconds / runs.lkh_seconds).median():.2f}"


def print_others(defaults: pd.DataFrame, large: pd.DataFrame) -> None:
    excess = 100 * (large.ours / large.goal - 1).groupby(large.family).mean()
    rows = [
        [
            family,
            *(_default_cell(own[own.cities == cities]) for cities in DEFAULT_CITIES),
            f"{excess.get(family, np.nan):.2f}",
        ]
        for family, own in defaults.groupby("family")
    ]
    sizes = [f"{cities} cities" for cities in DEFAULT_CITIES]
    print_table(["family", *sizes, f"{LARGE} cities, 1 s: excess, %"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--record", type=Path, default=RESULTS / "matrices.csv")
    parser.add_argument("--seconds", type=float, default=np.inf, help="start no run after so long")
    args = parser.parse_args()
    if not args.record.exists():
        args.record.write_text(",".join(COLUMNS) + "\n")
    done = set(pd.read_csv(args.record)[COLUMNS[:4]].itertuples(index=False, name=None))
    end = time.monotonic() + args.seconds
    for case in cases():
        if case not in done and time.monotonic() < end:
            numbers = [round(number, 5) for number in measure(*case)]
            with args.record.open("a") as file:
                print(*case, *numbers, sep=",", file=file)
    runs = pd.read_csv(args.record)
    print_races(runs[runs.task == "race"])
    print_others(runs[runs.task == "default"], runs[runs.task == "large"])


if __name__ == "__main__":
    main()
