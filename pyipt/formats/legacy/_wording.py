"""Which words of a line, or of a heading above it, go with which number."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import groupby, pairwise, takewhile

from pyipt.formats.legacy._labels import (
    Label,
    Timing,
    continues,
    is_aside,
    label_of,
    names_temperature,
    role_of,
    seconds_in,
)

# A word in brackets, a mark, or anything up to the next separator.
FIELD = re.compile(r"""[(\[] *[^\W\d_]+\.? *[)\]]|[,;|:=]|[^\s,;:=(){}\[\]|/"']+""")
_COMMAS, _SIGNS = (",", ";", "|"), ("=", ":")
MARKS = _COMMAS + _SIGNS


def words_in(fields: Sequence[str]) -> list[str]:
    return [field for field in fields if re.search(r"[^\W\d_]|^%$", field)]


@lru_cache(maxsize=8)  # each line below a heading asks
def column_labels(heading: str, count: int) -> tuple[Label, ...]:
    """The labels of `count` columns below `heading`; none if it has no name for each."""
    for cells in _partings(heading):
        labels = tuple(map(label_of, cells))
        is_prose = any(label.text.lower() in ("and", "of", "for", "the") for label in labels)
        if len(labels) == count and any(label.role for label in labels) and not is_prose:
            return labels
    return ()


def title_labels(title: str, count: int) -> list[Label]:
    """What a line that names no columns still says of the `count` numbers right below it."""
    words = words_in(FIELD.findall(title))
    label = label_of(words)
    if count == 1 and label.role:
        return [label]
    roles = {role_of([word]) for word in words}
    if "time" not in roles and ("length" in roles or names_temperature(words)):
        return [Label(label.text, "", Timing.UNKNOWN)] * count
    return []


def _partings(heading: str) -> Iterator[list[list[str]]]:
    """The ways of parting a heading into the names of columns, the likeliest first."""
    partings = [
        [FIELD.findall(cell) for cell in re.split(gap, heading.strip(" "))]
        for gap in (r"[,;|\t]", r"\s{2,}")
    ]
    for joins in (lambda _, word: is_aside(word), continues, lambda *_: False):
        cells: list[list[str]] = []
        for field in FIELD.findall(heading):
            if cells and joins(cells[-1], field):
                cells[-1].append(field)
            elif field not in MARKS:
                cells.append([field])
        partings.append(cells)
    # A cell without a word, such as "#", is a comment's mark sooner than a column's name.
    yield from ([words for cell in cells if (words := words_in(cell))] for cells in partings)
    yield from ([words_in(cell) for cell in cells] for cells in partings)


def line_labels(gaps: Sequence[list[str]]) -> list[Label]:
    """The labels of a line's numbers, from the other fields before each and after the last."""
    before, after = [words_in(gaps[0])], []
    unsure = set()
    for i, gap in enumerate(gaps[1:-1], start=1):
        trailing, words, doubted = _part_gap(gap, label_of(before[-1]).timing)
        after.append(trailing)
        before.append(words)
        unsure |= {i + side for side in doubted}
    # A word before a sign is the label of something that is no number.
    ends = takewhile(
        lambda two: two[0] not in MARKS and two[1] not in _SIGNS, pairwise([*gaps[-1], ""])
    )
    after.append(words_in([field for field, _ in ends]))
    for i, names in list(_listed_names(gaps, before)):
        before[i : i + len(names)] = names
    for i, (words, following) in enumerate(pairwise(before)):  # "T CPU = 6.2 0.31" may be a list
        if not following and not all(continues([a], b) for a, b in pairwise(words)):
            unsure.add(i)
    labels = list(map(label_of, before, after))
    for i in unsure:
        labels[i] = labels[i]._replace(timing=min(labels[i].timing, Timing.DOUBTFUL))
    for i, gap in enumerate(gaps[1:-1]):
        if gap == [":"] and labels[i].role == "time":  # the hours or minutes of 12:30:05
            labels[i] = labels[i]._replace(timing=min(labels[i].timing, Timing.UNKNOWN))
            labels[i + 1] = labels[i]
    return labels


def _part_gap(gap: list[str], timing: Timing) -> tuple[list[str], list[str], list[int]]:
    """The words between two numbers that trail the first, and those that label the second.

    The last item holds -1 if that leaves the first in doubt, and 0 if the second. `timing` is
    that of the first number's own label.
    """
    comma = next((k for k, field in enumerate(gap) if field in _COMMAS), 0)
    trailing, words = words_in(gap[:comma]), words_in(gap[comma:])
    if trailing or not words or not (seconds_in(words[0]) or is_aside(words[0])):
        return trailing, words, []
    if len(words) > 1 and words[0].lower() == "min":  # minutes, or as in "MIN LENGTH"
        return words[:1] * (timing > Timing.OPEN), words, [-1]
    is_signed = gap[-1] in _SIGNS
    if len(words) > 1 or (not is_signed and (is_aside(words[0]) or timing > Timing.OPEN)):
        return words[:1], words[1:], []
    return [], words, [0] * (not is_signed and timing > Timing.NEVER)  # "6.2 SEC 0.31"


def _listed_names(
    gaps: Sequence[list[str]], before: list[list[str]]
) -> Iterator[tuple[int, list[list[str]]]]:
    """Where several names stand before as many numbers, as in "LENGTH, TIME = 27707 0.31"."""
    starts = [i for i, words in enumerate(before) if words]
    for start, end in zip(starts, [*starts[1:], len(before)], strict=False):
        parted = groupby(gaps[start], key=lambda field: field in _COMMAS or field.lower() == "and")
        by_commas = [words_in(list(cell)) for is_comma, cell in parted if not is_comma]
        names = list(filter(None, by_commas))
        if len(names) == 1 and "length" in (role_of([word]) for word in names[0]):
            names = [[word] for word in names[0]]
        # "TOUR LENGTH = 27707 0.31" names one number, not two.
        if len(names) == end - start > 1 and all(map(role_of, names[:-1])):
            yield start, names
