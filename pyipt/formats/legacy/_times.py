"""Which of a run's numbers is its CPU time. Any choice that a label does not settle is a doubt."""

import math
from collections.abc import Sequence
from itertools import pairwise

from pyipt.errors import quoted, warn
from pyipt.formats.legacy._labels import Timing, names_temperature
from pyipt.formats.legacy._text import Number

_ADVICE = (
    "to settle it, name a run's numbers with --fields, such as run,length,time or run,length,skip"
)
_LEAST_STEPS = 5  # fewer temperatures may fall by chance


def pick_time(numbers: Sequence[Number], length: int | None) -> tuple[int | None, Number | None]:
    """Where the time is, and that number in seconds, with the doubt about it if there is one.

    If numbers that might be the time are all passed over, there is no place, and the value is NaN.
    """
    places = [i for i, number in enumerate(numbers) if i != length and not number.value < 0]
    reals = [i for i in places if not numbers[i].whole]
    if sure := [i for i in places if numbers[i].timing == Timing.SURE]:
        at = max(sure, key=lambda i: ("cpu" in numbers[i].label.lower(), i))
        rivals = [numbers[i] for i in sure if numbers[i].value != numbers[at].value and i != at]
        return at, _taken(numbers[at], f"so might be {_named(rivals)}" * bool(rivals))
    guesses = (
        [i for i in reals if numbers[i].timing == Timing.DOUBTFUL]
        or [i for i in reals if numbers[i].timing > Timing.NEVER]
        or [i for i in places if numbers[i].role == "time"]
    )
    if not guesses:
        return None, None
    first = numbers[guesses[0]]
    if len(guesses) == 1 and first.timing > Timing.UNKNOWN:
        other = "another time than the run's own" if first.timing == Timing.DOUBTFUL else ""
        return guesses[0], _taken(first, f"it may be {other or 'a temperature or anything else'}")
    doubt = f"read no CPU time, though it may be {_named([numbers[i] for i in guesses])}"
    return None, first._replace(value=math.nan, doubt=doubt)


def _taken(number: Number, but: str) -> Number:
    unit = f" in units of {number.unit:g} s" * (number.unit != 1)
    doubt = f"took {_named([number])} for the CPU time{unit}, but {but}" * bool(but)
    return number._replace(value=number.value * number.unit, doubt=doubt)


def _named(numbers: Sequence[Number]) -> str:
    """The numbers without their values, so that the runs of a file share one warning."""
    labels = dict.fromkeys(quoted(number.label) for number in numbers if number.label)
    named = [f"the number labelled {' or '.join(labels)}"] * bool(labels)
    return " or ".join(named + ["a number without a label"] * any(not n.label for n in numbers))


def warn_of_doubts(times: Sequence[Number | None], place: str) -> None:
    """Tell each doubt about these runs' times once. `place` is "line" or "record"."""
    doubts: dict[str, Number] = {}
    for time in filter(None, times):
        doubts.setdefault(time.doubt, time)
    for doubt, time in doubts.items():
        if doubt:
            value = "" if math.isnan(time.value) else f" ({time.value:g} s)"
            warn(f"{place} {time.line}{value}: {doubt}; {_ADVICE}")
    if "" in doubts and len(times) > 1 and len(list(filter(None, times))) == 1:
        warn(
            f"{place} {doubts[''].line}: took the only time for one run's, but it may be all runs'"
        )


def warn_of_cooling(columns: Sequence[Sequence[Number]]) -> None:
    """The lines of one run's log look like a table of runs, but their temperature falls."""
    for column in columns:
        label = column[0].label
        if len(column) >= _LEAST_STEPS and (names_temperature([label]) or label.lower() == "t"):
            falls = sum(later.value < earlier.value for earlier, later in pairwise(column))
            if falls >= 0.8 * (len(column) - 1):
                warn(
                    f"from line {column[0].line} on, {quoted(label)} falls from line to line; each "
                    "was taken for a run, but they may be the steps of one run"
                )
