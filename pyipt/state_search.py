"""What searches for the lowest state of any problem share: their options and their result."""

from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

from pyipt.methods.run import Options


@dataclass(frozen=True, eq=False)
class StateResult:
    """The best state of a search.

    Attributes:
        state: For a spin glass, 1 or -1 for each spin.
        energy: Its energy in the problem's units.
        seed: The seed given, or else the one drawn.
        seconds: Wall-clock time, set-up included.
        stop_reason: As in `pyipt.Result`.
        history: The seconds and the energy at each improvement.
    """

    state: NDArray[Any] = field(repr=False)
    energy: float
    seed: int
    seconds: float
    stop_reason: str
    history: tuple[tuple[float, float], ...] = field(repr=False)


Common = Options[StateResult]
