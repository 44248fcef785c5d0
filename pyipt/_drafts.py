"""Replacing a file in one step, by a draft that is written beside it."""

import errno
import hashlib
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A new file that takes the place of `path` once it is whole; a failure leaves the old one.

    A symbolic link is followed, and an existing file keeps its permissions.
    """
    with _draft(path) as (draft, target):
        with open(draft, "wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)


def check_replaceable(path: str | os.PathLike[str]) -> None:
    """Raise the OSError that `replacing` would, and change nothing."""
    with _draft(path):
        pass


def remove_drafts(path: str | os.PathLike[str]) -> None:
    """Remove what killed processes have left of their attempts to replace this one file."""
    target = Path(os.path.realpath(path))
    with suppress(OSError):
        for draft in target.parent.glob(f"{_prefix(target)}*.tmp"):
            draft.unlink()


def _prefix(target: Path) -> str:
    """It tells whose draft this is. The target's name itself might leave no room for more."""
    return f".pyipt-{hashlib.sha256(os.fsencode(target.name)).hexdigest()[:16]}-"


@contextmanager
def _draft(path: str | os.PathLike[str]) -> Iterator[tuple[Path, Path]]:
    """An empty temporary file beside the real target of `path`, and that target."""
    target = Path(os.path.realpath(path))
    draft = target.parent / f"{_prefix(target)}{secrets.token_hex(8)}.tmp"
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
        raise OSError(error.errno, error.strerror or str(error), os.fspath(path)) from None
