"""`pyipt compare`: the runs of an old Fortran program beside ours."""

import argparse
import sys
from typing import Any

from pyipt.cli import reading, workers

_PARAMETERS = ("searches", "archive_size", "moves", "ipt", "sweeps", "runs")


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "compare",
        help="check a Fortran program's runs, and compare them with ours",
        description="Rescore the tours that a Fortran program wrote, merge them, and judge our "
        "method against its runs. Exit status 1 if a legacy run has a fault, or ours are worse.",
    )
    add = parser.add_argument
    add("file", metavar="FILE", help=reading.FILE_HELP)
    add("files", metavar="RUN", nargs="+", help="files of 1-based tours, or of lengths and times")
    methods = ("multistart", "thermal-cycling", "anneal")
    add("--method", choices=methods, default="multistart", help="the old program's (multistart)")
    add("--searches", type=int, metavar="K", help="local searches of multi-start")
    add("--archive-size", "--archive", type=int, metavar="NA", help="states in the archive")
    add("--moves", choices="abcd", help="the move class")
    add("--no-ipt", dest="ipt", action="store_false", default=None, help="leave out IPTLS")
    add("--sweeps", type=int, metavar="N", help="annealing's sweeps per series")
    add("--best-of", dest="runs", type=int, metavar="N", help="annealings that make one run")
    add(
        "--runs",
        dest="repeats",
        type=int,
        metavar="N",
        help="our runs (20; 40 against a single run)",
    )
    add("--level", type=float, default=0.05, metavar="P", help="the chance of a false alarm (0.05)")
    add("--seed", type=int, default=0, help="from which the seeds of our runs derive (0)")
    add("--fields", default=(), metavar="NAMES", help="the numbers of a run, as run,length,time")
    workers.add_options(parser)
    reading.add_options(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from pyipt.validation import compare

    reading.check_stdin_once([arguments.file, *arguments.files])
    instance = reading.load(arguments).instance
    given = {name: value for name in _PARAMETERS if (value := getattr(arguments, name)) is not None}
    with workers.executor(arguments) as executor:
        comparison = compare(
            instance,
            arguments.files,
            arguments.method,
            repeats=arguments.repeats,
            seed=arguments.seed,
            level=arguments.level,
            fields=arguments.fields,
            executor=executor,
            progress=sys.stderr.isatty(),
            **given,
        )
    print(comparison)
    return int(comparison.verdict == "worse" or any(run.fault for run in comparison.runs))
