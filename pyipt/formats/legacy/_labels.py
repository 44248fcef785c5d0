"""What the words beside a number say that it is."""

import re
from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

_OTHER = r"opt.*|bound|ratio|excess|gap|mean|average|avg|dimension|cities|ncit.*|i?seed"
_LENGTH = r"l|e|.?len|.*length.*|l_?(?:min|best)|l(?:ae|ä)nge|cost|energy|dist.*"
_COUNT = r"[ijkn]|na|no|nr|i?run|trial|iter.*|search.*|archive|sweeps?"
_TEMPERATURE = r".?temp|temperat.*|beta|kt"

# A label is surely that of the CPU time only if each of its words is known to belong there.
_CLOCK = r"(?:[tde]|run|user|comp|exec|rechen|lauf|cpu)?(?:cpu|time|zeit)(?:t|secs?)?"
_HARMLESS = r"t|tau|run|user|used|taken|needed|in|the|is|was|solve|search|processor|comput.*|exec.*"
_TIME_LIKE = r"cpu.*|.*time.*|.*zeit|elapsed|wall.*|clock|duration"
_NO_TIME = (
    rf"{_TEMPERATURE}|cooling|.*limit|max.*|timeout|.*stamp|date|start.*|.*step|mean|average|avg"
    r"|cpus|times|[mg]hz|ticks|cycles|sweeps|%"
)
_SECONDS = {  # in each unit; the short names need a bracket, a number or a clock beside them
    r"s|secs?|seconds?|sek|sekunden": 1.0,
    r"ms|msecs?|millisec.*": 1e-3,
    r"us|μs|usecs?|microsec.*": 1e-6,
    r"ns|nsecs?|nanosec.*": 1e-9,
    r"min|mins|minutes?|minuten": 60.0,
    r"h|hrs?|hours?": 3600.0,
}
_SHORT_UNIT = r"[munμ]?s|min|h"


class Timing(IntEnum):
    """How far a label supports reading its number as the run's CPU time."""

    NEVER = 0  # it names something else: TEMP, TIME LIMIT
    UNKNOWN = 1
    OPEN = 2  # there is none, or a letter such as T, which is as often a temperature
    DOUBTFUL = 3  # some time: ELAPSED, TOTAL TIME
    SURE = 4


class Label(NamedTuple):
    """A number's label.

    Attributes:
        text: Its words, for messages.
        role: "length", "time", "other", or "" if it is not known.
        unit: The seconds in the unit that it names.
    """

    text: str = ""
    role: str = ""
    timing: Timing = Timing.OPEN
    unit: float = 1.0


def _is(pattern: str, word: str) -> bool:
    return bool(re.fullmatch(pattern, word.lower().strip(".#()[] ")))


def _parts(words: Sequence[str]) -> list[str]:
    """The words within names such as CPU_TIME and timeLimit."""
    return re.findall(r"[^\W\d_]+|%", re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", " ".join(words)))


def seconds_in(word: str) -> float | None:
    """If `word` is a unit of time, the seconds in it."""
    return next((seconds for unit, seconds in _SECONDS.items() if _is(unit, word)), None)


def is_aside(word: str) -> bool:
    """Whether `word` stands in brackets, as the unit does in "TIME (S)", or is a per cent sign."""
    return word[0] in "([" or word == "%"


def names_temperature(words: Sequence[str]) -> bool:
    return any(_is(_TEMPERATURE, part) for part in _parts(words))


def role_of(words: list[str]) -> str:
    """What a number is that follows `words`."""
    return label_of(words).role


def label_of(before: Sequence[str], after: Sequence[str] = ()) -> Label:
    """The label of a number between these words; those after it bear only on times."""
    if not (before or after):
        return Label()
    text = " ".join([*before, *after])
    named = [word for word in before if not (is_aside(word) and seconds_in(word))]
    last = named[-1] if named else ""
    if _is(_LENGTH, last) or _timing(before, ())[0] < Timing.DOUBTFUL:
        # A lone letter is a label only right before its number.
        near = [word for word in named[-3:-1] if len(word) > 3] + [last]
        for role, pattern, words in (
            ("other", _OTHER, near),
            ("length", _LENGTH, near),
            ("other", f"{_COUNT}|{_TEMPERATURE}", [last]),
        ):
            if any(_is(pattern, word) for word in words):
                return Label(text, role, Timing.NEVER)
    timing, unit = _timing(before, after)
    if _is(_COUNT, last):  # as in "TIME FOR RUN 3"
        timing = min(timing, Timing.DOUBTFUL)
    is_time = timing > Timing.OPEN or (timing == Timing.OPEN and bool(last))
    return Label(text, "time" * is_time, timing, unit)


def _timing(before: Sequence[str], after: Sequence[str]) -> tuple[Timing, float]:
    """How far these words name the CPU time, and the seconds in their unit."""
    parts = _parts([*before, *after])
    if not parts:
        return Timing.OPEN, 1.0
    has_clock = any(_is(f"{_CLOCK}|{_TIME_LIKE}", part) for part in parts)
    placed = _parts([*filter(is_aside, before), *after[:1]])  # where only a unit would stand
    units = [
        part
        for part in parts
        if seconds_in(part) and (has_clock or part in placed or not _is(_SHORT_UNIT, part))
    ]
    unit = (seconds_in(units[-1]) if units else None) or 1.0
    if any(_is(_NO_TIME, part) for part in parts):
        return Timing.NEVER, unit
    if not (has_clock or units):
        is_letter = bool(before) and _is("t|tau|s", before[-1])
        return (Timing.OPEN if is_letter else Timing.UNKNOWN), unit
    may_be_minimum = any(part.lower() == "min" and part not in placed for part in units)
    is_known = all(part in units or _is(f"{_CLOCK}|{_HARMLESS}", part) for part in parts)
    return (Timing.SURE if is_known and not may_be_minimum else Timing.DOUBTFUL), unit


def continues(cell: Sequence[str], word: str) -> bool:
    """Whether `word` may belong to the same column's heading as the words before it."""
    return (
        is_aside(word)
        or (_is("time", word) and _is("cpu|wall|user|total|elapsed", cell[-1]))
        or (_is("length|temp.*", word) and _is("tour|best|final|start", cell[-1]))
        or (bool(seconds_in(word) or _is("in|limit", word)) and _is("t|cpu|time|in", cell[-1]))
    )
