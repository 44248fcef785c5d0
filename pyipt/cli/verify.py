"""`pyipt verify`: check a certificate against a problem."""

import argparse
from typing import Any

from pyipt._verify import checked_for, route_in_words
from pyipt.cli import reading, report
from pyipt.formats.source import relabelling


def register(commands: Any) -> None:
    """Add the command and its options."""
    parser = commands.add_parser(
        "verify",
        help="check a certificate of pyipt solve",
        description="Check a certificate in exact arithmetic, and print the bound that it shows. "
        "Read FILE with the options that pyipt solve was given. The status is 2 if it is refused.",
    )
    parser.set_defaults(run=run)
    parser.add_argument("file", metavar="FILE", help=reading.FILE_HELP)
    parser.add_argument("certificate", metavar="CERTIFICATE", help="from solve --certificate")
    add = parser.add_argument_group(
        "the route that it must be for; by default its own"
    ).add_argument
    add("--open", action=argparse.BooleanOptionalAction, help="whether it is an open path")
    add("--start", metavar="CITY", help="the first city, by its name or number in the file")
    add("--end", metavar="CITY", help="the last city of an open path")
    reading.add_options(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object, as solve does")


def run(arguments: argparse.Namespace) -> int:
    """Print the certificate's tour and bound, as `solve` has printed them."""
    source = reading.load(arguments)
    instance, ends = source.instance, reading.ends(arguments, source)
    closed = None if arguments.open is None else not arguments.open
    with relabelling(source.label):
        found = checked_for(
            instance, arguments.certificate, closed, ends.get("start"), ends.get("end")
        )
    route = route_in_words(found, lambda city: f"city {source.label(city)}")
    facts = {"verified": f"the certificate holds, for {route}"}
    arguments.output = []
    answer = report.Answer(source, found.tour, found.length, found.closed, facts, found.bound)
    report.deliver(arguments, answer, [])
    return 0
