"""How `solve` and `multistart` scale with workers and with cities. Takes about four minutes.

The workers' gain is in wall-clock time, so two cores must be idle.
"""

import argparse
import resource
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from unittest.mock import patch

import numpy as np
from harness import make_instance, print_table, reference, shuffled

import pyipt
from pyipt._run.checkpoint import Checkpoint
from pyipt._solve.search import Search

SHARED = (  # the method, its instance and options, and the number of seeds
    (pyipt.solve, "2000", {}, 7),
    (pyipt.solve, "10000", {}, 21),
    (pyipt.solve, "40000", {}, 3),
    (pyipt.multistart, "pr1002", {"searches": 150}, 3),
)


def workers() -> None:
    rows = []
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        pyipt.solve(make_instance(*shuffled("500", 0)), executor=pool)  # the processes start
        for method, name, options, seeds in SHARED:
            outcomes = {"threads": [], "processes": []}
            for seed in range(1, seeds + 1):
                search = partial(method, make_instance(*shuffled(name, seed)), seed=seed, **options)
                one, *twos = search(), search(workers=2), search(executor=pool)
                for own, two in zip(outcomes.values(), twos, strict=True):
                    own.append((one.seconds / two.seconds, 100 * (two.length / one.length - 1)))
            for kind, own in outcomes.items():
                speeds, changes = np.transpose(own)
                cells = [f"{value:.2f}" for value in np.percentile(speeds, [50, 0, 100])]
                rows.append([f"`{method.__name__}`", name, kind, *cells, f"{changes.mean():+.3f}"])
    facts = ["median speed-up", "least", "greatest", "change in length, %"]
    print_table(["method", "instance", "two", *facts], rows)


def checkpoints() -> None:
    """The time in copying states and writing them, which a difference of two runs would drown."""
    rows, spent = [], []

    def timed(owner: type, name: str) -> object:
        plain = getattr(owner, name)

        def call(*arguments: object) -> object:
            start = time.perf_counter()
            value = plain(*arguments)
            spent.append(time.perf_counter() - start)
            return value

        return patch.object(owner, name, call)

    for name in ("1000", "10000", "100000"):
        spent.clear()
        with (
            tempfile.TemporaryDirectory() as folder,
            timed(Checkpoint, "write_if_due"),
            timed(Search, "_keep_if_due"),
            timed(Search, "_copy_if_due"),
        ):
            instance, file = make_instance(*shuffled(name, 1)), Path(folder, "run.npz")
            seconds = pyipt.solve(instance, seed=1, time_limit=6, checkpoint=file).seconds
            size = file.stat().st_size / 2**20
        rows.append([name, f"{100 * sum(spent) / seconds:.1f}", f"{size:.1f}"])
    print_table(["uniform cities", "share of the time, %", "file, MiB"], rows)


def _solve_alone(name: str) -> list[str]:
    instance = make_instance(*shuffled(name, 1))
    start = time.process_time()
    length = pyipt.solve(instance, seed=1).length
    seconds = time.process_time() - start
    mebibytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    excess = f"{100 * (length / reference(name) - 1):.2f}" if int(name) >= 100_000 else ""
    return [name, f"{seconds:.3g}", f"{mebibytes:.0f}", excess]


def cities() -> None:
    rows = []
    for name in ("50", "1000", "10000", "100000", "1000000"):
        with ProcessPoolExecutor(1, get_context("spawn")) as child:
            rows.append(child.submit(_solve_alone, name).result())
    print_table(["uniform cities", "CPU s", "peak MiB", "excess, %"], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=["workers", "cities", "checkpoints"])
    part = parser.parse_args().part
    for measure in (
        cities,
        workers,
        checkpoints,
    ):  # a child inherits the peak memory of this process
        if part in (None, measure.__name__):
            measure()
