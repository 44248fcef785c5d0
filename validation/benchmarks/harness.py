"""What the benchmarks share: shuffled instances, child processes and a resumable record."""

import csv
import os
import time
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from importlib import import_module
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

import clusters
import numpy as np
import pandas as pd
import peers

import pyipt

ROOT = Path(__file__).resolve().parents[2]
RESULTS = ROOT / "validation" / "results"
DATA = Path(os.environ.get("PYIPT_DATA") or ROOT.parent / "shared" / "tsplib")
_SIDE = 1e6  # of the square of uniform cities

OPTIMA = {
    "pcb442": 50778, "att532": 27686, "rat783": 8806, "pr1002": 259045, "d1291": 50801,
    "fl1577": 22249, "u1817": 57201, "rl1889": 316536, "pr2392": 378032, "pcb3038": 137694,
    "fl3795": 28772, "fnl4461": 182566, "usa13509": 19982859, "pla85900": 142382641,
    "br17": 39, "ftv33": 1286, "p43": 5620, "ry48p": 14422, "ft70": 38673, "ftv170": 2755,
    "rbg323": 1326, "M1k.0": 2037498, "fi10639": 520527, "xmc10150": 28387, "sw24978": 855597,
    "zi929": 95345, "C1k.1": 11376735, "dsj1000": 18660188, "star1k": 22227, "xit1083": 3558,
    "rw1621": 26051, "mu1979": 86891, "dcb2086": 6600, "pds2566": 7643, "C3k.1": 19017805,
    "E3k.1": 40315287, "xqe3891": 11995, "ca4663": 1290319, "bch2762": 8234, "eg7146": 172386,
    # These five are the best tours known.
    "C10k.0": 33001034, "bbz25234": 69335, "C100k.0": 104617752, "mona-lisa100K": 5757191,
    "sra104815": 251342,
}  # fmt: skip


class Trial(NamedTuple):
    instance: str  # a TSPLIB name, a family of clusters, or a number of uniform cities
    solver: str
    seed: int
    limit: float  # infinite for a search that is to end by itself


def reference(name: str) -> float:
    """The optimum, or for uniform and clustered cities an estimate of it."""
    if name in clusters.FAMILIES:
        return clusters.reference(name)
    return (0.7124 * int(name) ** 0.5 + 0.52) * _SIDE if name.isdigit() else OPTIMA[name]


def shuffled(name: str, seed: int) -> tuple[str, np.ndarray]:
    """The metric and the coordinates, or "ATSP" and the matrix, in an order drawn from `seed`."""
    rng = np.random.default_rng(seed)
    if name.isdigit():
        return "euclidean", rng.random((int(name), 2)) * _SIDE
    if name in clusters.FAMILIES:
        return "euclidean", rng.permutation(clusters.cities(name))
    packed = DATA.parent / "benchmarks" / "tours" / f"{name}.tsp.gz"
    places = [DATA / f"{name}.tsp", DATA / f"{name}.atsp", packed]
    instance = pyipt.read(next(filter(Path.exists, places), places[0]))
    order = rng.permutation(len(instance))
    if instance.matrix is not None:
        return "ATSP", instance.matrix[np.ix_(order, order)]
    return instance.metric, instance.coords[order]


def make_instance(metric: str, data: np.ndarray) -> pyipt.Instance:
    if metric == "ATSP":
        return pyipt.Instance.from_matrix(data)
    return pyipt.Instance.from_coords(data, metric)


def _run(trial: Trial) -> tuple[float, float]:
    metric, data = shuffled(trial.instance, trial.seed)
    optimum = OPTIMA.get(trial.instance)
    import_module("pyipt.solver")  # which is lazy; no solver is charged for its import
    start = time.process_time()
    instance = make_instance(metric, data)
    if trial.solver == "pyipt":
        limit = trial.limit if trial.limit < np.inf else None
        tour = pyipt.solve(instance, seed=trial.seed, time_limit=limit, target=optimum).tour
        seconds = time.process_time() - start
    elif trial.solver == "fast-tsp":
        cities = np.arange(len(instance))
        tour, seconds = peers.fast_tsp(instance._costs(cities[:, None], cities), trial.limit)
    else:
        tour, seconds = peers.lkh(trial.solver, metric, data, trial.seed, optimum, trial.limit)
    return instance.length(tour), seconds


def _mostly_missed(trial: Trial, trials: list[Trial], done: dict[Trial, tuple]) -> bool:
    """Whether most seeds have missed the optimum, so that the median is the cap in any case."""
    seeds = [other for other in trials if other._replace(seed=trial.seed) == trial]
    outcomes = [done[other] for other in seeds if other in done]
    optimum = reference(trial.instance)
    misses = sum(length > optimum or seconds > trial.limit for length, seconds in outcomes)
    return 2 * misses > len(seeds)


def recorded(trials: list[Trial], path: Path, solvers: list[str] | None) -> pd.DataFrame:
    """All runs in `path`, after making those of `trials` by `solvers` (None: all) that it lacks.

    Each runs in a process of its own. One that crashes is recorded with an infinite length.
    """
    if not path.exists():
        path.write_text(",".join([*Trial._fields, "length", "cpu_seconds"]) + "\n")
    with path.open() as file:
        rows = list(csv.reader(file))[1:]
    done = {Trial(r[0], r[1], int(r[2]), float(r[3])): (float(r[4]), float(r[5])) for r in rows}
    for trial in trials:
        if trial in done or (solvers is not None and trial.solver not in solvers):
            continue
        if trial.solver in peers.LKH_SETTINGS and _mostly_missed(trial, trials, done):
            continue
        try:
            with ProcessPoolExecutor(1, get_context("fork")) as child:
                length, seconds = child.submit(_run, trial).result()
        except BrokenProcessPool:
            length, seconds = np.inf, trial.limit
        done[trial] = length, seconds
        with path.open("a") as file:
            print(*trial, length, f"{seconds:.4f}", sep=",", file=file)
    runs = pd.read_csv(path, dtype={"instance": str})
    runs["excess"] = 100 * (runs.length / runs.instance.map(reference) - 1)
    return runs


def print_table(header: list[str], rows: list[list[str]]) -> None:
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(row) + " |")
    print()
