"""The rows of Tables I and II, run again and judged."""

import os
import pickle
import statistics
import warnings
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from pathlib import Path

from pyipt.errors import check_choice, check_flag, check_integer
from pyipt.validation import _control, _published, _trend, markdown, runner
from pyipt.validation._control import Control
from pyipt.validation._published import Row
from pyipt.validation.data import load
from pyipt.validation.jobs import Job, Outcome, seed_for
from pyipt.validation.verdict import Sample, margin, verdict

COLUMNS = (
    *("table", "instance", "searches", "archive", "seed", "length", "cpu_seconds"),
    *("run", "moves", "ipt", "version"),
)
_UNIT_RUNS = 3  # enough to time a row that serves only as the unit of effort


@dataclass(frozen=True)
class Finding:
    """Our runs of one row.

    Attributes:
        row: The paper's settings and figures.
        sample: Our lengths.
        cpu_seconds: Our mean time.
        effort: That time over our time for K = 50, Na = 1 on the same instance.
        control: The paired control of IPT on that instance; see its `passed`. None if left out.
    """

    row: Row
    sample: Sample
    cpu_seconds: float
    effort: float
    control: Control | None = None

    @property
    def paper_effort(self) -> float:
        return self.row.cpu_seconds / self.row.unit.cpu_seconds

    @property
    def verdict(self) -> str:
        """One of "agrees", "better" and "worse"."""
        return verdict(self.sample, self.row.sample, self.row.stray)


def _job(row: Row, run: int, instance: bytes, moves: str, ipt: bool) -> Job:
    name = {
        "table": row.table,
        "instance": row.instance,
        "searches": str(row.searches or ""),
        "archive": str(row.archive),
        "run": str(run),
    }
    options = {"archive_size": row.archive, "moves": moves, "ipt": ipt}
    if row.searches:
        options["searches"] = row.searches
    method = "multistart" if row.searches else "thermal_cycling"
    label = {**name, "moves": moves, "ipt": str(int(ipt))}
    return Job(label, instance, method, options, seed_for(*name.values()), row.cpu_seconds)


def validate(
    rows: Sequence[Row] = _published.ROWS,
    runs: int = _published.RUNS,
    *,
    output: str | os.PathLike[str] | None = None,
    data: str | os.PathLike[str] | None = None,
    executor: Executor | None = None,
    moves: str = "d",
    ipt: bool = True,
    progress: bool = False,
    control: bool = True,
) -> list[Finding]:
    """Run each of `rows`, which `select` picks, `runs` times, and judge it against the paper.

    Args:
        output: A CSV file that gets each run as it ends. Runs already in it are not made again.
        data: The folder of the TSPLIB files; by default PYIPT_DATA, or else they are downloaded.
        executor: Where the runs are made; by default here, one after another.
        moves, ipt: Anything but the defaults weakens the method, to try the verdict.
        control: Whether to check that IPTLS shortens the same local minima, on each instance. That
            takes seconds, even if all runs are on record. A failure gets a warning, unless `ipt`
            is false; the verdicts do not depend on it.
    """
    check_integer("runs", runs, 1, 10_000)
    check_choice("moves", moves, tuple("abcd"))
    check_flag("control", control)
    rows = list(dict.fromkeys(rows))
    names = dict.fromkeys(row.instance for row in rows)
    instances = {name: pickle.dumps(load(name, data)) for name in names}
    units = [unit for unit in dict.fromkeys(row.unit for row in rows) if unit not in rows]

    def make(rows: Sequence[Row], runs: int, path: Path | None) -> dict[Row, list[Outcome]]:
        # Run 1 of every row comes before run 2 of any, so that a partial record is of use.
        jobs = [
            _job(row, run, instances[row.instance], moves, ipt)
            for run in range(1, runs + 1)
            for row in rows
        ]
        outcomes = runner.run(jobs, executor, path, COLUMNS, progress)
        return {row: outcomes[i :: len(rows)] for i, row in enumerate(rows)}

    path = None if output is None else Path(output)
    outcomes = make(rows, runs, path)
    outcomes |= make(units, min(runs, _UNIT_RUNS), path and path.with_suffix(".unit.csv"))
    controls = _control.measure(instances, ipt, executor, progress) if control else {}
    if ipt and (failed := [name for name, made in controls.items() if not made.passed]):
        warnings.warn(f"the paired control {_control.failure(failed)}", stacklevel=2)
    return [_finding(row, outcomes, controls.get(row.instance)) for row in rows]


def _finding(row: Row, outcomes: Mapping[Row, list[Outcome]], control: Control | None) -> Finding:
    seconds, unit = (statistics.fmean(o.cpu_seconds for o in outcomes[r]) for r in (row, row.unit))
    sample = Sample.from_lengths([o.length for o in outcomes[row]], _published.OPTIMA[row.instance])
    return Finding(row, sample, seconds, seconds / max(unit, 1e-6), control)


def report(findings: Sequence[Finding]) -> str:
    """A Markdown table with two lines a row, the paper's and ours; summaries; the control."""
    header = ["Table", "Instance", "K", "Na", "Source", "L_min", "L_max", "n_best", "L_mean"]
    header += ["Margin", "CPU s", "Effort", "Verdict"]
    lines = []
    for found in findings:
        row = found.row
        allowed = f"{margin(found.sample, row.sample, row.stray):.1f}"
        name = [row.table, row.instance, row.searches or "", row.archive]
        theirs = [markdown.rough(row.cpu_seconds), markdown.rough(found.paper_effort), ""]
        ours = [markdown.rough(found.cpu_seconds), markdown.rough(found.effort), found.verdict]
        lines.append([*name, "paper", *_cells(row.sample), "", *theirs])
        lines.append([*[""] * len(name), "pyipt", *_cells(found.sample), allowed, *ours])
    verdicts = [found.verdict for found in findings]
    counts = ", ".join(
        f"{verdicts.count(v)} {v}" for v in ("agrees", "better", "worse") if v in verdicts
    )
    ratios = [found.effort / found.paper_effort for found in findings]
    summary = (
        f"Verdicts: {counts}. "
        f"Relative effort is {min(ratios):.2f} to {max(ratios):.2f} times the paper's; "
        f"rows beyond a factor of 3: {sum(not 1 / 3 <= ratio <= 3 for ratio in ratios)}."
    )
    parts = [markdown.table(header, lines), summary, _trend.report(findings)]
    if controls := list(dict.fromkeys(found.control for found in findings if found.control)):
        parts.append(_control.report(controls))
    return "\n\n".join(filter(None, parts))


def _cells(sample: Sample) -> list[str]:
    mean = markdown.mean(sample)
    return [f"{sample.low:.0f}", f"{sample.high:.0f}", f"{sample.hits}/{sample.runs}", mean]
