"""Tasks for the tests of executors, in a module that their workers can import."""

import os
import signal
import time
from pathlib import Path

import numpy as np

from pyipt._run import pool


def until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


class Table:
    """Notes in a file each process that pickles it, and each that unpickles it."""

    def __init__(self, folder, size=1000):
        self.folder, self.values = Path(folder), np.arange(size)

    def __getstate__(self):
        self._note("pickled")
        return vars(self)

    def __setstate__(self, state):
        vars(self).update(state)
        self._note("unpickled")

    def _note(self, event):
        with open(self.folder / event, "a") as file:
            print(os.getpid(), file=file)

    def processes(self, event):
        path = self.folder / event
        return [int(word) for word in path.read_text().split()] if path.exists() else []


def look_up(table, index):
    return table.values[index]


def identity(shared):
    return id(shared)


def fail(shared, error):
    raise error


def meet(table, name, count):
    """Return once `count` tasks of this name have begun, which takes as many workers."""
    (table.folder / f"{name}-{os.getpid()}-{time.monotonic_ns()}").touch()
    until(lambda: len(list(table.folder.glob(f"{name}-*"))) >= count)
    return os.getpid()


def signal_once(table, name, count=1, number=signal.SIGKILL):
    """The first `count` tasks meet, and send their own processes the signal."""
    if len(list(table.folder.glob(f"{name}-*"))) < count:
        os.kill(meet(table, name, count), number)
        time.sleep(60)
    return os.getpid()


def kept(shared=None):
    return len(pool._kept)


def linger(seconds):
    pool._LINGER = seconds
