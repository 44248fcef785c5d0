"""Output that appears whole or not at all."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pyipt.formats.text import FilePath


def write_atomic(path: FilePath, data: str | bytes) -> None:
    """Replace the file at `path` by `data` (text as UTF-8); a failure leaves the old file.

    A symbolic link is followed and an existing file keeps its permissions. Devices and pipes,
    which cannot be replaced, are written in place.
    """
    payload = data.encode("utf-8", "surrogateescape") if isinstance(data, str) else data
    if _is_stream(path):
        with open(path, "ab") as stream:
            stream.write(payload)
        return
    with _draft(path) as (draft, target):
        with open(draft, "wb") as file:
            file.write(payload)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)


def check_writable(path: FilePath) -> None:
    """Raise the OSError that `write_atomic` would, and change nothing."""
    if not _is_stream(path):
        with _draft(path):
            pass


def _is_stream(path: FilePath) -> bool:
    if os.fspath(path) in ("/dev/stdout", "/dev/stderr"):  # even if redirected to a file
        return True
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


@contextmanager
def _draft(path: FilePath) -> Iterator[tuple[Path, Path]]:
    """An empty temporary file beside the real target of `path`, and that target."""
    target = Path(os.path.realpath(path))
    draft = target.parent / f".pyipt-{secrets.token_hex(8)}.tmp"
    try:
        if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
            raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
        if target.exists() and not os.access(target, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
        draft.touch(exist_ok=False)
        try:
            yield draft, target
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
