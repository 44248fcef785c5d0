"""How `solve` and `multistart` scale with threads and with cities. Takes about seven minutes.

The threads' gain is in wall-clock time, so two cores must be idle.
"""

import argparse
import resource
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from multiprocessing import get_context

import numpy as np
from harness import make_instance, print_table, reference, shuffled

import pyipt

THREADED = (  # the method, its instance and options, and the number of seeds
    (pyipt.solve, "1000", {}, 11),
    (pyipt.solve, "2000", {}, 9),
    (pyipt.solve, "10000", {}, 5),
    (pyipt.solve, "40000", {}, 3),
    (pyipt.solve, "200000", {}, 1),
    (pyipt.multistart, "pr1002", {"searches": 150}, 3),
)


def side_by_side(search: Callable[[], pyipt.Result]) -> float:
    """The seconds until two copies of a search, which share nothing, have both ended."""
    with ThreadPoolExecutor(2) as pool:
        return max(copy.result().seconds for copy in [pool.submit(search) for _ in range(2)])


def threads() -> None:
    rows = []
    for method, name, options, seeds in THREADED:
        ratios, ceilings = [], []
        for seed in range(1, seeds + 1):
            instance = make_instance(*shuffled(name, seed))
            search = partial(method, instance, seed=seed, **options)
            one = search().seconds
            ratios.append(one / search(workers=2).seconds)
            if method is pyipt.solve and len(instance) <= 10_000:  # larger ones take too long
                ceilings.append(2 * one / side_by_side(search))
        spread = f"{min(ratios):.2f} to {max(ratios):.2f}" if seeds > 1 else "one run"
        ceiling = f"{np.median(ceilings):.2f}" if ceilings else ""
        rows.append([f"`{method.__name__}`", name, f"{np.median(ratios):.2f}", spread, ceiling])
    print_table(["method", "instance", "speed with 2 workers", "range", "two searches"], rows)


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
    parser.add_argument("part", nargs="?", choices=["threads", "cities"])
    part = parser.parse_args().part
    for measure in (cities, threads):  # a child inherits the peak memory of this process
        if part in (None, measure.__name__):
            measure()
