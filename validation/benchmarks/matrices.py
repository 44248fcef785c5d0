"""`pyipt.solve` beside LKH on cost matrices, the two solvers taken in turn.

Makes the runs that validation/results/matrices.csv lacks (all of them take over an hour),
then prints the tables of docs/speed.md. Needs the extra `benchmark` and pandas.
"""

import argparse
import time
import warnings
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import peers
from families import FAMILIES, TUNED_ON
from harness import DATA, RESULTS, print_table

import pyipt

COLUMNS = ["task", "family", "cities", "seed", "goal", "lkh", "lkh_seconds", "ours", "our_seconds"]
SEEDS = {100: 25, 600: 5, 2000: 1}
GOAL_SECONDS, CAP = 3, 5  # LKH's search, after its set-up
DEFAULT_SEEDS, DEFAULT_CITIES = 100, 100
REAL_SEEDS = 5  # of ours; LKH makes one run
REAL = {  # the best lengths known
    "ortec201": 100663, "ortec301": 103149, "ortec401": 132017, "ortec504": 121785,
    "ortec697": 118529, "atex5": 5269, "dc112": 11109, "code253": 106957,
}  # fmt: skip
REAL_LEFT_OUT = {"ortec401", "ortec504", "atex5", "code253"}
TOO_WIDE = {"code253"}  # its costs overflow LKH's integers, which ends the whole process

Case = tuple[str, str, int, int]  # the first four columns
Outcome = tuple[float, float]  # a length, and CPU seconds


def cases() -> list[Case]:
    def all_families(task: str, cities: int, seeds: int) -> list[Case]:
        return [(task, family, cities, seed) for seed, family in product(range(seeds), FAMILIES)]

    small, middle, large = (all_families("race", *size) for size in SEEDS.items())
    real = [("real", name, 0, seed) for name, seed in product(REAL, range(REAL_SEEDS))]
    return [*small, *middle, *real, *all_families("default", DEFAULT_CITIES, DEFAULT_SEEDS), *large]


def lkh(d: np.ndarray, seed: int, goal: int | None, limit: float | None) -> Outcome:
    tour, seconds = peers.lkh("lkh", "ATSP", d, seed, goal, limit)
    return int(d[tour, np.roll(tour, -1)].sum()), seconds


def ours(d: np.ndarray, **options: float) -> Outcome:
    start = time.process_time()
    return pyipt.solve(d, **options).length, time.process_time() - start


def measure(task: str, family: str, cities: int, seed: int) -> tuple[float, ...]:
    """The goal, and LKH's and our outcome."""
    if task == "real":
        d = pyipt.read(DATA.parent / "benchmarks" / "directed" / f"{family}.atsp.gz").matrix.copy()
        np.fill_diagonal(d, 0)
        theirs = (np.nan, np.nan) if seed or family in TOO_WIDE else lkh(d, 1, None, None)
        return REAL[family], *theirs, *ours(d, seed=seed)
    d = FAMILIES[family](cities, np.random.default_rng([cities, seed]))
    if task == "default":
        theirs = lkh(d, seed + 1, None, None)
        return theirs[0], *theirs, *ours(d, seed=seed)
    # At 100 cities LKH's tour has long been final after a tenth of the time.
    goal = lkh(d, 100, None, GOAL_SECONDS / (10 if cities <= 100 else 1))[0]
    theirs = lkh(d, seed + 1, goal, CAP / (5 if cities <= 100 else 1))
    return goal, *theirs, *ours(d, seed=seed, target=goal, time_limit=max(CAP, theirs[1]))


def _tuned(name: str) -> str:
    return "yes" if name in TUNED_ON or name in REAL.keys() - REAL_LEFT_OUT else "no"


def print_races(runs: pd.DataFrame) -> None:
    """A miss of LKH's counts with its whole time, and one of ours as a ratio of 0."""
    runs = runs.assign(ratio=(runs.lkh_seconds / runs.our_seconds).where(runs.ours <= runs.goal, 0))
    ratios, rows = runs.groupby(["family", "cities"]).ratio.median(), []
    for family in FAMILIES:
        own = runs[runs.family == family]
        cells = [f"{ratios[family, n]:.1f}" if (family, n) in ratios else "" for n in SEEDS]
        misses = [str((own[solver] > own.goal).sum()) for solver in ("ours", "lkh")]
        rows.append([f"`{family}`", _tuned(family), *cells, *misses])
    sizes = [f"{cities} cities" for cities in SEEDS]
    print_table(["family", "tuned on", *sizes, "our misses", "LKH's misses"], rows)


def print_defaults(runs: pd.DataFrame) -> None:
    rows = []
    for family, own in runs.groupby("family", sort=False):
        counts = (own.ours < own.lkh).sum(), (own.ours > own.lkh).sum()
        share = (own.our_seconds / own.lkh_seconds).median()
        rows.append([f"`{family}`", *map(str, counts), f"{share:.2f}"])
    print_table(["family", "ours shorter", "ours longer", "our time / LKH's"], rows)


def print_real(runs: pd.DataFrame) -> None:
    rows = []
    for name, own in runs.groupby("family", sort=False):
        mean = own.mean(numeric_only=True)
        cells = [f"{100 * (mean[solver] / mean.goal - 1):.3f}" for solver in ("ours", "lkh")]
        cells += [f"{mean.our_seconds:.2f}", f"{mean.lkh_seconds:.2f}"]
        rows.append([name, _tuned(name), *(cell.replace("nan", "") for cell in cells)])
    facts = ["our excess, %", "LKH's excess, %", "our seconds", "LKH's seconds"]
    print_table(["instance", "tuned on", *facts], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--record", type=Path, default=RESULTS / "matrices.csv")
    parser.add_argument("--seconds", type=float, default=np.inf, help="start no run after so long")
    args = parser.parse_args()
    warnings.simplefilter("ignore", pyipt.InputWarning)  # the zeros in some matrices are meant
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
    print_defaults(runs[runs.task == "default"])
    print_real(runs[runs.task == "real"])


if __name__ == "__main__":
    main()
