"""Thermal cycling, with or without IPTLS (Sections III.B and IV.A).

docs/paper.md says which of the constants are the paper's, and which are ours.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from pyipt._kernels.control import State, Stream
from pyipt._run.run import Run
from pyipt.errors import check_flag, check_integer, check_real
from pyipt.methods._operations import Operations
from pyipt.methods._record import Record
from pyipt.methods.annealing import quench_gain
from pyipt.methods.archive import Archive
from pyipt.methods.multistart import fill_archive

_CYCLING_STREAM = -1  # the initial searches use the streams from 0 on
_COLDEST = 1e-18  # of the start temperature: the end even if no cycle ever returns


@dataclass
class Cycling:
    """How far the cycling has come."""

    rng: Stream
    hottest: float
    temperature: float
    returned: int = 0  # cycles since the last improvement that fell back to an archive state
    pairs: int = 0  # merged at this temperature
    cycles: int = 0  # made in this series
    series_improved: bool = False


@dataclass(frozen=True)
class ThermalCycling:
    """Counts are per archive state; None stands for the paper's value, which depends on `ipt`."""

    archive_size: int = 3
    ipt: bool = True
    initial_searches: int | None = None
    modifications: int | None = None
    cycles: int | None = None
    temperature: float | None = None
    cooling: float = 0.9
    returns: int = 10

    def __post_init__(self) -> None:
        check_integer("archive_size", self.archive_size, 1)
        check_flag("ipt", self.ipt)
        for name in ("initial_searches", "modifications", "cycles"):
            if getattr(self, name) is not None:
                check_integer(name, getattr(self, name), 1)
        if self.temperature is not None:
            check_real("temperature", self.temperature, above=0)
        check_real("cooling", self.cooling, above=0, below=1)
        check_integer("returns", self.returns, 1)

    def __call__(
        self,
        problem: Operations,
        run: Run[Any],
        record: Record | None = None,
        initial: Sequence[State] = (),
    ) -> None:
        record = record or Record(run)
        size = int(self.archive_size)
        if self.initial_searches is None:  # only for the places that `initial` leaves empty
            searches = (30 if self.ipt else 50) * max(0, size - len(initial))
        else:
            searches = int(self.initial_searches) * size
        archive = fill_archive(problem, record, initial, searches, size, self.ipt)  # embedding (i)
        run.done = None
        if at := record.resumed(Cycling):
            self._temperature_step(archive, record, at)  # the rest of it
        else:
            rng = run.stream(_CYCLING_STREAM)
            hottest = self.temperature or quench_gain(problem, rng)
            at = record.follow(Cycling(rng, hottest, temperature=hottest))
        while at.returned < int(self.returns) * size and at.temperature > _COLDEST * at.hottest:
            record.begin_row(at.temperature)
            self._temperature_step(archive, record, at)

    def _temperature_step(self, archive: Archive, record: Record, at: Cycling) -> None:
        """Make series of cycles until one brings no improvement, and then cool."""
        if self.ipt:  # embedding (ii)
            for improved in archive.merge_pairs(at.pairs):
                at.returned *= not improved
                at.pairs += 1
                record.report(archive.best)
        series = int(self.cycles or (2 if self.ipt else 5)) * int(self.archive_size)
        while at.cycles < series:
            improved, fell_back = self._cycle(archive, at.temperature, at.rng)
            at.returned = 0 if improved else at.returned + fell_back
            at.series_improved |= improved
            at.cycles += 1
            if at.cycles == series and at.series_improved:
                at.cycles, at.series_improved = 0, False
            record.counts.cycles += 1
            record.report(archive.best)
        at.temperature *= self.cooling
        at.pairs = at.cycles = 0

    def _cycle(self, archive: Archive, temperature: float, rng: Stream) -> tuple[bool, bool]:
        """Heat and quench a member. Did that improve the archive; did it fall back into it?"""
        problem, places = archive.problem, range(len(archive.states))
        chosen = rng.below(len(places))
        initial = archive.states[chosen]
        modifications = self.modifications or (max(1, problem.size // 10) if self.ipt else 50)
        final = problem.quench(problem.heat(initial, temperature, modifications, rng))
        # Energies are compared, since many instances have countless states that tie.
        fell_back = any(final.energy == state.energy for state in archive.states)
        if not self.ipt:
            return archive.replace(chosen, final), fell_back
        # Embedding (iii)
        others = [i for i in places if i != chosen and archive.energy(i) <= initial.energy]
        return archive.merge_series(final, [chosen, *others]), fell_back
