"""A record that goes into a checkpoint after each step, and comes back from it.

The names of the methods' progress classes and of their fields are part of the file's format.
"""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from pyipt._kernels.control import State, Stream
from pyipt._run.checkpoint_file import Tree, packed, unpacked
from pyipt._run.run import Run, Solution
from pyipt.methods._record import COLUMNS, Record

P = TypeVar("P")


class SavingRecord(Record):
    """States are stored as the user sees them, so the archive is known before any set-up.

    Attributes:
        finished: Whether the method has come to its end, perhaps in an earlier call.
    """

    def __init__(
        self,
        run: Run[Any],
        given: Sequence[Solution],
        measure: Callable[[NDArray[Any]], Solution],
    ) -> None:
        super().__init__(run, given)
        assert run.checkpoint is not None
        self._checkpoint = run.checkpoint
        self._followed: dict[str, object] = {}
        self._restored: dict[str, dict[str, Any]] = {}
        self._held_archive: list[State] = []
        self._stored_scores: list[float] = []
        self.finished = False
        if (stored := self._checkpoint.restored) is not None:
            self.finished, self._best_score = stored["finished"], stored["best"]
            self._seconds, self._temperature = stored["seconds"], stored["temperature"]
            vars(self.counts).update(stored["counts"])
            columns = (unpacked(stored["trace"][name]) for name in COLUMNS)
            self._cells = [cell for row in zip(*columns, strict=True) for cell in row]
            self._given = [measure(values) for values in stored["archive"]]
            sample = [measure(values) for values in stored["sample"]] or self._given
            self._stored_scores = [solution.score for solution in sample]

    def restore(self, state_of: Callable[[NDArray[Any]], State]) -> None:
        """Take up the checkpoint's states, once the problem is set up."""

        def revived(value: Tree) -> object:
            match value:
                case {"state": values}:
                    return state_of(values)
                case {"stream": numbers}:
                    stream = Stream(0, 0)
                    stream.state[:] = numbers
                    return stream
            return value

        if (stored := self._checkpoint.restored) is not None:
            self._lowest = state_of(stored["lowest"])
            self.sample = list(map(state_of, stored["sample"]))
            self.archive = list(map(state_of, stored["archive"]))
            self._held_archive = self.archive.copy()
            for name, fields in stored["progress"].items():
                self._restored[name] = {key: revived(value) for key, value in fields.items()}

    def resumed(self, kind: type[P]) -> P | None:
        fields = self._restored.pop(kind.__name__, None)
        return None if fields is None else self.follow(kind(**fields))

    def follow(self, progress: P) -> P:
        self._followed[type(progress).__name__] = progress
        return progress

    def report(self, state: State) -> None:
        """A step that a stop may have cut short is dropped, since no unbroken run makes it.

        Only while there is no solution at all does it count as one; the whole step will beat it.
        """
        if self.run.halt.flag[0]:
            if self._lowest is None and not self._given:
                self._offer(state)
            else:
                self.archive[:] = self._held_archive
        else:
            self._offer(state)
            self._hold()
        self.run.halt.check()

    def finish(self) -> None:
        """Note that the method has returned."""
        self.run.halt.check()  # a kernel that was cut short may have misled it
        self.finished = True
        self._hold()

    def _scores(self) -> list[float]:
        return super()._scores() or self._stored_scores

    def _hold(self) -> None:
        """Copy what will change. All that takes time is left until a write is due."""
        archive = self._held_archive = self.archive.copy()
        sample, lowest, cells, filled = self.sample, self._lowest, self._cells, len(self._cells)
        translate = self.run.translate
        progress = {
            name: {
                key: {"stream": value.state.copy()} if isinstance(value, Stream) else value
                for key, value in vars(followed).items()
            }
            for name, followed in self._followed.items()
        }
        plain = {
            "finished": self.finished,
            "best": self._best_score,
            "seconds": self._seconds,
            "temperature": self._temperature,
            "counts": vars(self.counts).copy(),
        }

        def stored(value: object) -> Tree:
            return {"state": translate(value).values} if isinstance(value, State) else value

        def make() -> Tree:
            assert lowest is not None
            step = len(COLUMNS)
            return plain | {
                "lowest": translate(lowest).values,
                "archive": np.array([translate(state).values for state in archive]),
                "sample": [translate(state).values for state in sample],
                "trace": {name: packed(cells[at:filled:step]) for at, name in enumerate(COLUMNS)},
                "progress": {
                    name: {key: stored(value) for key, value in fields.items()}
                    for name, fields in progress.items()
                },
            }

        self._checkpoint.hold(make)
