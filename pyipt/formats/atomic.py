"""Output that appears whole or not at all."""

import os

from pyipt._drafts import check_replaceable, replacing
from pyipt.formats.text import FilePath


def write_atomic(path: FilePath, data: str | bytes) -> None:
    """Replace the file at `path` by `data` (text as UTF-8); a failure leaves the old file.

    A symbolic link is followed and an existing file keeps its permissions. Devices and pipes,
    which cannot be replaced, are written in place.
    """
    payload = data.encode("utf-8", "surrogateescape") if isinstance(data, str) else data
    with open(path, "ab") if _is_stream(path) else replacing(path) as file:
        file.write(payload)


def check_writable(path: FilePath) -> None:
    """Raise the OSError that `write_atomic` would, and change nothing."""
    if not _is_stream(path):
        check_replaceable(path)


def _is_stream(path: FilePath) -> bool:
    if os.fspath(path) in ("/dev/stdout", "/dev/stderr"):  # even if redirected to a file
        return True
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)
