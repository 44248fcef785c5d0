"""The lines of a certificate, with their types checked. Nothing else about them is believed."""

import gzip
import json
import os
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyipt.errors import InputError

Integers = NDArray[np.int64]

_LINE_BYTES = 2**20  # for any line, and so many more for each city:
_BYTES_PER_CITY = 400  # ten times what its dual values and those of its cuts take
_EXPANSION = 100  # dual values shrink by gzip to a third, and lists of zeros are few


class Line:
    """One JSON object."""

    def __init__(self, number: int, text: bytes) -> None:
        self.number = number
        try:
            self.fields = json.loads(text)
        except (ValueError, RecursionError):
            self.fields = None
        if not isinstance(self.fields, dict):
            raise self.fault("this is no JSON object, so the file is no certificate or is damaged")

    def fault(self, cause: str) -> InputError:
        return InputError(f"line {self.number}: {cause}")

    def integer(self, name: str, low: int, high: int) -> int:
        value = self.fields.get(name)
        if type(value) is not int or not low <= value <= high:
            raise self.fault(f'"{name}" is missing, not whole or out of range')
        return value

    def integers(self, name: str, low: int = -(2**62), high: int = 2**62) -> Integers:
        return np.array(self.checked(name, self.fields.get(name), low, high), dtype=np.int64)

    def checked(self, name: str, values: Any, low: int, high: int) -> list[int]:
        if type(values) is not list or not set(map(type, values)) <= {int}:
            raise self.fault(f'"{name}" is missing, or is not made of lists of whole numbers')
        if values and not low <= min(values) <= max(values) <= high:
            raise self.fault(f'"{name}" has a number outside {low} to {high}')
        return values


def read_lines(path: str | os.PathLike[str], cities: int) -> Iterator[Line]:
    """One at a time, so that a huge file is refused before it fills the memory."""
    longest, number, unpacked = _LINE_BYTES + _BYTES_PER_CITY * cities, 0, 0
    with open(path, "rb") as raw:
        packed = raw.peek(2).startswith(b"\x1f\x8b")
        file = gzip.GzipFile(fileobj=raw) if packed else raw
        try:
            while text := file.readline(longest + 1):
                number, unpacked = number + 1, unpacked + len(text)
                if len(text) > longest:
                    raise InputError(f"line {number} is too long for {cities} cities")
                if packed and raw.seekable() and unpacked > longest + _EXPANSION * raw.tell():
                    raise InputError("it unpacks to far more than any certificate of its size")
                if text.strip():
                    yield Line(number, text)
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise InputError(f"the file is damaged or cut short: {error}") from None
