"""`pyipt.solve` beside LKH and fast-tsp, on TSPLIB's symmetric and asymmetric instances.

Makes the runs that validation/results/field.csv lacks (all of them take about 15 minutes), then
prints the tables of docs/speed.md and draws field.png. Needs the extra `benchmark` and pandas.
"""

import argparse
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from harness import RESULTS, Trial, print_table, recorded
from matplotlib.figure import Figure
from peers import LKH_SETTINGS

SYMMETRIC = (
    "pcb442", "att532", "rat783", "pr1002", "d1291", "fl1577",
    "u1817", "rl1889", "pr2392", "pcb3038", "fl3795", "fnl4461",
)  # fmt: skip
ASYMMETRIC = ("br17", "ftv33", "p43", "ry48p", "ft70", "ftv170", "rbg323")
CAP, BUDGETS = 20, (0.1, 1)


def trials(seeds: int) -> list[Trial]:
    to_optimum = [(solver, CAP) for solver in ("pyipt", *LKH_SETTINGS)]
    on_budget = list(product(("pyipt", "fast-tsp"), BUDGETS))
    plan = [*product(SYMMETRIC, to_optimum + on_budget), *product(ASYMMETRIC, to_optimum[:2])]
    return [
        Trial(name, solver, seed, limit)
        for seed in range(1, seeds + 1)
        for name, (solver, limit) in plan
    ]


def print_times(runs: pd.DataFrame, names: tuple[str, ...], settings: list[str]) -> None:
    """Median seconds to the optimum; a run that misses counts at the cap."""
    runs = runs[(runs.limit == CAP) & runs.instance.isin(names)]
    hit = (runs.excess <= 0) & (runs.cpu_seconds <= CAP)
    groups = runs.assign(hit=hit, time=runs.cpu_seconds.where(hit, CAP)).groupby(
        ["instance", "solver"]
    )
    median, hits, count = groups.time.median(), groups.hit.sum(), groups.hit.count()
    solvers, rows, ratios = ["pyipt", *settings], [], []
    for name in names:
        if not all((name, solver) in median for solver in solvers):
            continue
        cells = [f"{median[name, s]:.3g} ({hits[name, s]}/{count[name, s]})" for s in solvers]
        ratios.append(min(median[name, s] for s in settings) / median[name, "pyipt"])
        rows.append([name, *cells, f"{ratios[-1]:.1f}"])
    if ratios:
        rows.append(
            ["geometric mean", *[""] * len(solvers), f"**{np.exp(np.log(ratios).mean()):.1f}**"]
        )
        print_table(["instance", *solvers, "best LKH / pyipt"], rows)


def print_excesses(runs: pd.DataFrame) -> None:
    runs = runs[runs.instance.isin(SYMMETRIC) & runs.limit.isin(BUDGETS)]
    columns = pd.MultiIndex.from_product([BUDGETS, ["pyipt", "fast-tsp"]])
    table = runs.pivot_table("excess", "instance", ["limit", "solver"])
    table = table.reindex(index=SYMMETRIC, columns=columns)
    table.loc["mean"] = table.mean()
    rows = [[name, *(f"{excess:.3f}" for excess in row)] for name, row in table.iterrows()]
    print_table(["instance", *(f"{solver}, {limit:g} s" for limit, solver in columns)], rows)


def draw(runs: pd.DataFrame, path: Path) -> None:
    figure = Figure(figsize=(12, 8), layout="constrained")
    for ax, name in zip(figure.subplots(3, 4, sharex=True).flat, SYMMETRIC, strict=True):
        own = runs[runs.instance == name]
        for colour, solver in enumerate(["pyipt", "fast-tsp", *LKH_SETTINGS]):
            points = own[own.solver == solver]
            style = {"color": f"C{colour}", "clip_on": False}
            ax.plot(points.cpu_seconds, points.excess, "o", ms=3, alpha=0.6, label=solver, **style)
            means = points[points.limit < CAP].groupby("limit").excess.mean()
            ax.plot(means.index, means, **style)
        ax.set(title=name, xscale="log")
        ax.set_yscale("symlog", linthresh=0.01)
        ax.set_ylim(0, 50)
    figure.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=4)
    figure.supxlabel("CPU seconds. Dots: ends of single runs. Lines: means at the two budgets")
    figure.supylabel("excess over the optimum, %")
    figure.savefig(path, dpi=90)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--record", type=Path, default=RESULTS / "field.csv")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--solvers", nargs="*", help="make only these solvers' missing runs")
    args = parser.parse_args()
    runs = recorded(trials(args.seeds), args.record, args.solvers)
    print_times(runs, SYMMETRIC, list(LKH_SETTINGS))
    print_excesses(runs)
    print_times(runs, ASYMMETRIC, ["lkh"])  # POPMUSIC is for symmetric problems only
    draw(runs, args.record.with_suffix(".png"))


if __name__ == "__main__":
    main()
