"""Times of proofs beside Concorde's and of their checks, and lower bounds (docs/bounds.md).

The runs are added to validation/results/proofs.csv; delete it to measure afresh.
"""

import csv
import statistics
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import highspy  # noqa: F401  (loaded now, so that the first run is not charged for it)
import numpy as np
import pandas as pd
from families import FAMILIES
from harness import DATA, RESULTS, make_instance, print_table, shuffled

import pyipt

MATRICES = ("road", "traffic", "vectors", "random_symmetric", "random_asymmetric", "crane")

RECORD = RESULTS / "proofs.csv"
CAP = 60  # seconds
ASYMMETRIC = ["br17", "ftv33", "p43", "ry48p", "ft70", "ftv170", "rbg323"]
LARGER = ["star1k", "xit1083", "d1291", "pr2392"]
BEYOND_REACH = ["fl3795", "C10k.0", "usa13509", "pla85900", "C100k.0"]
FIGURES = ["length", "bound", "cpu_seconds", "check_seconds", "kilobytes"]


class Trial(NamedTuple):
    task: str  # "proof", "bound", or "check" for a proof with a certificate and the check of that
    instance: str  # a file's name, a number of uniform cities, or a family and a size
    seed: int


def published() -> pd.DataFrame:
    return pd.read_csv(DATA.parent / "benchmarks" / "tours.csv", index_col="name")


def trials(known: pd.DataFrame) -> Iterator[Trial]:
    timed = known.concorde_seconds.dropna().index
    yield from (Trial("proof", name, seed) for name in [*timed, *ASYMMETRIC] for seed in range(3))
    yield from (Trial("proof", "100", seed) for seed in range(21))
    yield from (Trial("bound", name, 0) for name in known.held_karp.dropna().index)
    yield from (Trial("proof", f"{family} 100", seed) for family in MATRICES for seed in range(5))
    yield from (Trial("proof", "1000", seed) for seed in range(3))
    yield from (Trial("proof", name, 0) for name in [*LARGER, "road 200"])
    matrices = [f"{family} 100" for family in MATRICES]
    checked = [*timed, *ASYMMETRIC, "100", "1000", *matrices, *LARGER, "road 200", *BEYOND_REACH]
    yield from (Trial("check", name, 0) for name in checked)


def instance_of(trial: Trial) -> pyipt.Instance:
    family, _, size = trial.instance.partition(" ")
    if size:
        rng = np.random.default_rng(trial.seed)
        return pyipt.Instance.from_matrix(FAMILIES[family](int(size), rng))
    return make_instance(*shuffled(trial.instance, trial.seed))


def measure(trial: Trial) -> dict[str, float | None]:
    """Those of `FIGURES` that the task has."""

    def since(start: float) -> float:
        return round(time.process_time() - start, 4)

    instance, start = instance_of(trial), time.process_time()
    if trial.task == "bound":
        return {"bound": pyipt.lower_bound(instance), "cpu_seconds": since(start)}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "proof.gz") if trial.task == "check" else None
        result = pyipt.solve(instance, gap=0, seed=trial.seed, time_limit=CAP, certificate=path)
        figures = {
            "length": result.length,
            "bound": result.lower_bound,
            "cpu_seconds": since(start),
        }
        if path:
            start = time.process_time()
            if pyipt.verify(instance, path) < result.lower_bound * (1 - 1e-9):
                raise SystemExit(f"the certificate of {trial} falls short of the bound")
            figures |= {"check_seconds": since(start), "kilobytes": path.stat().st_size // 1000}
    return figures


def record(known: pd.DataFrame) -> pd.DataFrame:
    """All runs, after making those that are lacking. An instance that is missed gets no more."""
    if not RECORD.exists():
        RECORD.write_text(",".join([*Trial._fields, *FIGURES]) + "\n")
    for trial in trials(known):
        runs = pd.read_csv(RECORD, dtype={"instance": str})
        runs = runs[(runs.task == trial.task) & (runs.instance == trial.instance)]
        if trial.seed not in set(runs.seed) and not (runs.bound < runs.length).any():
            figures = measure(trial)
            with RECORD.open("a") as file:
                csv.writer(file, lineterminator="\n").writerow([*trial, *map(figures.get, FIGURES)])
    return pd.read_csv(RECORD, dtype={"instance": str})


def report_proofs(runs: pd.DataFrame, known: pd.DataFrame) -> None:
    rows, ratios = [], []
    for name, each in runs.groupby("instance", sort=False):
        proved, seconds = each.bound == each.length, each.cpu_seconds
        concorde = known.concorde_seconds.get(name, np.nan)
        ours = f"{seconds.median():.3g}"
        if not proved.all():
            gap = 100 * (each.length / each.bound - 1).max()
            ours = f"{proved.sum()} of {len(each)} proved; gap {gap:.2g}%"
        elif concorde > 0:
            ratios.append(seconds.median() / concorde)
        rows.append([name, ours, f"{seconds.max():.3g}", f"{concorde:.3g}" if concorde > 0 else ""])
    print_table(["instance", "median s", "longest s", "Concorde s"], rows)
    print(f"{len(ratios)} proved, in {statistics.geometric_mean(ratios):.2f} of Concorde's time\n")


def report_checks(runs: pd.DataFrame) -> None:
    rows = [
        [
            run.instance + ("" if run.bound == run.length else " (cut short)"),
            *(f"{figure:.3g}" for figure in (run.cpu_seconds, run.check_seconds)),
            f"{run.check_seconds / run.cpu_seconds:.2f}",
            f"{run.kilobytes:.0f}",
        ]
        for run in runs.itertuples()
    ]
    print_table(["instance", "proof s", "check s", "ratio", "kB"], rows)


def report_bounds(runs: pd.DataFrame, known: pd.DataFrame) -> None:
    rows = [
        [
            run.instance,
            f"{run.cpu_seconds:.3g}",
            f"{100 * (1 - run.bound / np.ceil(known.held_karp[run.instance])):.4f}",
            f"{100 * (1 - run.bound / known.best_known[run.instance]):.2f}",
        ]
        for run in runs.itertuples()
    ]
    print_table(["instance", "CPU s", "below Held-Karp, %", "below the best tour, %"], rows)


def main() -> None:
    known = published()
    runs = record(known)
    if (runs.bound > runs.instance.map(known.best_known)).any():
        raise SystemExit("a bound is above a published tour")
    report_proofs(runs[runs.task == "proof"], known)
    report_checks(runs[runs.task == "check"])
    report_bounds(runs[runs.task == "bound"], known)


if __name__ == "__main__":
    main()
