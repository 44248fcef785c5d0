"""`pyipt validate`: the paper's tables or figures, run again."""

import argparse
import sys
import warnings
from pathlib import Path
from typing import Any

from pyipt.cli import report, workers
from pyipt.errors import InputError

_QUICK_INSTANCES = ("pcb442", "att532", "rat783")
_QUICK_RUNS = 3


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "validate",
        help="reproduce the paper's tables or figures",
        description="Run rows of the paper's Tables I and II, and judge each: agrees, better or "
        "worse. A paired control then checks that IPTLS shortens the same local minima. Exit "
        "status 1 if a row is worse or the control fails. All 38 rows take hours; repeat a command "
        "that was stopped, and it goes on.",
    )
    several: dict[str, Any] = {"action": "extend", "nargs": "+", "default": []}
    add = parser.add_argument
    add(
        "--table",
        type=_table,
        metavar="I|II",
        help="I: multi-start; II: thermal cycling",
        **several,
    )
    add(
        "--instance",
        metavar="NAME",
        help="pcb442, att532, rat783, fl1577, pr2392, fl3795",
        **several,
    )
    add("--searches", type=int, metavar="K", help="only the rows with this K", **several)
    add("--archive", type=int, metavar="NA", help="only the rows with this archive size", **several)
    add("--runs", type=int, metavar="N", help="runs of each row (20), or of each point (100)")
    add("--quick", action="store_true", help="about a minute's worth: few runs, small instances")
    add(
        "--figures",
        action="store_true",
        help="instead draw Figures 1-3 beside the output, and measure the claims",
    )
    add("--output", metavar="FILE", help="gets each run (pyipt-tables.csv or pyipt-figures.csv)")
    add("--plot", metavar="FILE", help="draw the rows, ours beside the paper's")
    add("--data", metavar="FOLDER", help="the TSPLIB files (PYIPT_DATA, or else downloaded)")
    add("--moves", choices="abcd", default="d", help="weaken the method, to try the verdict")
    add("--no-ipt", dest="ipt", action="store_false", help="leave out IPTLS, to try the control")
    workers.add_options(parser)
    parser.set_defaults(run=run)


def _table(text: str) -> str:
    return {"1": "I", "2": "II"}.get(text, text.upper())


def run(arguments: argparse.Namespace) -> int:
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: print("pyipt:", message, file=sys.stderr)
        return _figures(arguments) if arguments.figures else _tables(arguments)


def _tables(arguments: argparse.Namespace) -> int:
    from pyipt.validation import _overview, _published, tables

    names = [name.removesuffix(".tsp") for text in arguments.instance for name in text.split(",")]
    if arguments.quick and not names:
        names = list(_QUICK_INSTANCES)
    rows = _published.select(arguments.table, names, arguments.searches, arguments.archive)
    if arguments.quick:  # of a large instance, only what costs no more than a small one's rows
        rows = [row for row in rows if row.cpu_seconds < 200] or [
            min(rows, key=lambda row: row.cpu_seconds)
        ]
    default = _QUICK_RUNS if arguments.quick else _published.RUNS
    output = arguments.output or "pyipt-tables.csv"
    report.check_paths(argparse.Namespace(file=output, output=[]), arguments.plot)
    with workers.executor(arguments) as executor:
        findings = tables.validate(
            rows,
            default if arguments.runs is None else arguments.runs,
            output=output,
            data=arguments.data,
            executor=executor,
            moves=arguments.moves,
            ipt=arguments.ipt,
            progress=sys.stderr.isatty(),
        )
    print(f"{tables.report(findings)}\n\nThe runs are in {output}.")
    if arguments.plot:
        _overview.save(findings, arguments.plot)
        print(f"The picture is in {arguments.plot}.")
    worse = any(finding.verdict == "worse" for finding in findings)
    return int(worse or not all(finding.control and finding.control.passed for finding in findings))


def _figures(arguments: argparse.Namespace) -> int:
    from pyipt.validation import claims, curves, figures

    filters = (arguments.table, arguments.instance, arguments.searches, arguments.archive)
    if any(filters) or arguments.quick or arguments.moves != "d" or not arguments.ipt:
        raise InputError("--figures has its own curves; only --runs makes it shorter")
    if arguments.plot is not None:
        raise InputError("--plot draws the tables' rows; --figures puts its own beside the output")
    output = Path(arguments.output or "pyipt-figures.csv")
    with workers.executor(arguments) as executor:
        measured = curves.measure(
            curves.RUNS if arguments.runs is None else arguments.runs,
            output=output,
            data=arguments.data,
            executor=executor,
            progress=sys.stderr.isatty(),
        )
    print(claims.report(measured))
    pictures = ", ".join(map(str, figures.draw(measured, output.parent)))
    print(f"\nThe runs are in {output}, and the figures in {pictures}.")
    return 0
