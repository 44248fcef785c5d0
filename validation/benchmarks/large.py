"""`pyipt.solve` on 2762 to 200,000 cities in the plane.

Makes the runs that validation/results/large.csv lacks (about 10 minutes for each seed), and then
prints the tables of docs/speed.md. Needs pandas.
"""

import argparse
import math
from pathlib import Path

import clusters
import pandas as pd
from harness import RESULTS, Trial, print_table, recorded

LIMITS = {
    "bch2762": 20, "eg7146": 20,  # whose last unit is hard to gain
    "C10k.0": 10, "xmc10150": 10, "fi10639": 10, "usa13509": 10,
    "sw24978": 20, "bbz25234": 20, "pla85900": 20, "mona-lisa100K": 20,
    "C100k.0": 60, "sra104815": 60,
    **dict.fromkeys(clusters.FAMILIES, math.inf),
}  # fmt: skip


def print_excesses(runs: pd.DataFrame) -> None:
    """Over the best known tour; for clusters, over the tour through their centres."""
    timed, clustered = [], []
    for name, limit in LIMITS.items():
        own = runs[(runs.instance == name) & (runs.limit == limit)]
        if own.empty:
            continue
        cells = [str(len(own)), f"{own.excess.mean():.3f}", f"{own.excess.max():.3f}"]
        if limit < math.inf:
            timed.append([name, str(limit), *cells, str((own.excess <= 0).sum())])
        else:
            clustered.append([name, f"{own.cpu_seconds.mean():.0f}", *cells])
    header = ["runs", "mean excess, %", "worst excess, %"]
    print_table(["instance", "time limit, s", *header, "runs at the best length"], timed)
    print_table([f"{clusters.CITIES:,} cities in", "CPU s", *header], clustered)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--record", type=Path, default=RESULTS / "large.csv")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--instances", nargs="*", choices=LIMITS, default=list(LIMITS))
    args = parser.parse_args()
    seeds = range(1, args.seeds + 1)
    trials = [Trial(name, "pyipt", seed, LIMITS[name]) for seed in seeds for name in args.instances]
    print_excesses(recorded(trials, args.record, None))


if __name__ == "__main__":
    main()
