"""`pyipt.solve` beside an older build of it, in the plane.

Makes the runs that validation/results/release.csv lacks (all of them take about half an hour),
the two builds in turn, and then prints the tables of docs/speed.md. Needs pandas.
"""

import argparse
import subprocess
import sys
import tempfile
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from harness import OPTIMA, RESULTS, print_table, shuffled

INSTANCES = (
    "rat783", "zi929", "C1k.1", "dsj1000", "star1k", "pr1002", "xit1083", "d1291", "fl1577",
    "rw1621", "u1817", "rl1889", "mu1979", "dcb2086", "pr2392", "pds2566", "C3k.1", "E3k.1",
    "pcb3038", "fl3795", "xqe3891", "fnl4461", "ca4663",
)  # fmt: skip
LARGE = {  # the time limit; the older build gets so many times as much
    "C10k.0": 10, "xmc10150": 10, "fi10639": 10,
    "sw24978": 20, "bbz25234": 20, "C100k.0": 20, "mona-lisa100K": 20,
}  # fmt: skip
HANDICAP = 3
LARGE_SEEDS = {10: 3, 20: 1}  # by the time limit
COLUMNS = ["instance", "seed", "build", "length", "cpu_seconds"]
CAP = 30

# Either build runs this, so it uses only what every release has.
CHILD = """
import sys, time, numpy, pyipt
metric, numbers, coords = sys.argv[1], map(int, sys.argv[2:]), numpy.load("coords.npy")
options = dict(zip(["seed", "target", "time_limit"], numbers))
start = time.process_time()
length = pyipt.solve(pyipt.Instance.from_coords(coords, metric), **options).length
print(length, round(time.process_time() - start, 4))
"""


def measure(python: Path, name: str, seed: int, limit: int) -> list[str]:
    """The length and the CPU seconds. In the checkout's folder, that would be imported."""
    metric, coords = shuffled(name, seed)
    command = [str(python.absolute()), "-c", CHILD, metric, *map(str, (seed, OPTIMA[name], limit))]
    with tempfile.TemporaryDirectory() as folder:
        np.save(Path(folder, "coords.npy"), coords)
        return subprocess.check_output(command, cwd=folder, text=True).split()


def print_times(runs: pd.DataFrame) -> None:
    """Geometric means over the seeds that both builds have run; a miss counts as the cap."""
    runs = runs[runs.duplicated(["instance", "seed"], keep=False)]
    hit = runs.length <= runs.instance.map(OPTIMA)
    runs = runs.assign(hit=hit, log=np.log(runs.cpu_seconds.where(hit, CAP)))
    groups = runs.groupby(["instance", "build"])
    seconds, hits, count = np.exp(groups.log.mean()), groups.hit.sum(), groups.hit.count()
    rows, ratios = [], []
    for name in filter(set(runs.instance).__contains__, INSTANCES):
        cells = [
            f"{seconds[name, b]:.3g} ({hits[name, b]}/{count[name, b]})" for b in ("new", "old")
        ]
        ratios.append(seconds[name, "old"] / seconds[name, "new"])
        rows.append([name, *cells, f"{ratios[-1]:.1f}"])
    rows.append(["geometric mean", "", "", f"**{np.exp(np.log(ratios).mean()):.2f}**"])
    print_table(["instance", "now", "older build", "older / now"], rows)


def print_large(runs: pd.DataFrame) -> None:
    excess = 100 * (runs.length / runs.instance.map(OPTIMA) - 1)
    means = excess.groupby([runs.instance, runs.build]).mean()
    rows = [
        [name, str(limit), f"{means[name, 'new']:.3f}", f"{means[name, 'old']:.3f}"]
        for name, limit in LARGE.items()
        if (name, "old") in means
    ]
    print_table(["instance", "seconds", "now", f"older build, {HANDICAP} times as long"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", type=Path, nargs="?", help="the older build's; else only print")
    parser.add_argument("--record", type=Path, default=RESULTS / "release.csv")
    parser.add_argument("--seeds", type=int, default=8)
    everything = [*INSTANCES, *LARGE]
    parser.add_argument("--instances", nargs="*", choices=everything, default=everything)
    args = parser.parse_args()
    if not args.record.exists():
        args.record.write_text(",".join(COLUMNS) + "\n")
    done = set(pd.read_csv(args.record)[COLUMNS[:3]].itertuples(index=False, name=None))
    builds = {"new": Path(sys.executable), "old": args.python} if args.python else {}
    for seed, name, build in product(range(1, args.seeds + 1), args.instances, builds):
        if (name, seed, build) not in done and (
            name not in LARGE or seed <= LARGE_SEEDS[LARGE[name]]
        ):
            limit = LARGE[name] * (HANDICAP if build == "old" else 1) if name in LARGE else CAP
            outcome = measure(builds[build], name, seed, limit)
            with args.record.open("a") as file:
                print(name, seed, build, *outcome, sep=",", file=file)
    if len(runs := pd.read_csv(args.record)) > 1:
        print_times(runs)
        print_large(runs)


if __name__ == "__main__":
    main()
