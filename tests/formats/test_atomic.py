"""Output appears whole or not at all."""

import errno
import os

import pytest

from pyipt.formats.atomic import check_writable, write_atomic


def test_a_failed_write_keeps_the_old_file_and_leaves_no_other(file, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = file("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space") as caught:
        write_atomic(path, "new")
    assert caught.value.filename == str(path)
    assert {p.name: p.read_text() for p in path.parent.iterdir()} == {"input": "old"}


def test_links_and_permissions_survive(file, tmp_path):
    target, link = file("old"), tmp_path / "link"
    target.chmod(0o640)
    link.symlink_to(target)
    write_atomic(link, "new")
    assert link.is_symlink()
    assert (target.read_text(), target.stat().st_mode & 0o777) == ("new", 0o640)


def test_a_pipe_is_written_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    write_atomic(pipe, "through")
    assert os.read(reader, 20) == b"through"
    os.close(reader)
    assert pipe.is_fifo()


def test_checking_changes_nothing(tmp_path):
    check_writable(tmp_path / "new")
    with pytest.raises(FileNotFoundError, match="nowhere/new"):
        check_writable(tmp_path / "nowhere" / "new")
    with pytest.raises(IsADirectoryError):
        check_writable(tmp_path)
    assert not list(tmp_path.iterdir())
