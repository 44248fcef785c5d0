"""What every kernel shares with its caller: states, random streams and the stop flag."""

import hashlib
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyipt._kernels import api

core_api = api("core")


class State(NamedTuple):
    """A solution and its energy. Nothing changes `values` once the state is made."""

    energy: float
    values: NDArray[Any]

    def same_as(self, other: "State") -> bool:
        return self.energy == other.energy and self.values.tobytes() == other.values.tobytes()


class Stream:
    """Random numbers that depend on a seed and on the stream's number alone."""

    def __init__(self, seed: int, number: int) -> None:
        if seed >= 2**63:
            digest = hashlib.sha256(seed.to_bytes(seed.bit_length() // 8 + 1)).digest()
            seed = int.from_bytes(digest[:8], signed=True)
        self.state: NDArray[np.int64] = core_api.seed_generator(seed, number)

    def below(self, bound: int) -> int:
        """A whole number from 0 to `bound` - 1."""
        return int(core_api.random_below(self.state, bound))

    def child(self) -> "Stream":
        """A new stream, seeded by this one's next numbers."""
        return Stream(self.below(2**30), self.below(2**30))

    def permutation(self, size: int) -> NDArray[np.int64]:
        items = np.arange(size, dtype=np.int32)
        core_api.shuffle(self.state, items)
        return items.astype(np.int64)

    def numpy(self) -> "np.random.Generator":
        """A new numpy generator, seeded by the stream's next numbers."""
        return np.random.default_rng([self.below(2**30) for _ in range(4)])


class Halted(Exception):
    """Unwinds a search whose stop flag is set."""


class Halt:
    """A flag that kernels poll. Once it is set they return early, with a valid tour."""

    def __init__(self) -> None:
        self.flag = np.zeros(1, dtype=np.int32)
        self._followers: list[Halt] = []

    def set(self) -> None:
        self.flag[0] = 1
        for follower in self._followers:
            follower.set()

    @contextmanager
    def or_after(self, seconds: float) -> Iterator["Halt"]:
        """A flag that is set with this one, and also after so many seconds."""
        if seconds >= threading.TIMEOUT_MAX:
            yield self
            return
        self._followers.append(follower := Halt())
        self.check()
        timer = threading.Timer(seconds, follower.set)
        timer.daemon = True
        timer.start()
        try:
            yield follower
        finally:
            timer.cancel()

    def check(self) -> None:
        if self.flag[0]:
            raise Halted
