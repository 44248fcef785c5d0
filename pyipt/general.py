"""The paper's methods for a problem of your own, given as an object like `Problem`.

They take the common options of `pyipt.solve`: `seed`, `time_limit`, `target`, `callback` and
`progress`. A search that is stopped cannot interrupt your operations; one that is under way may
end after the search has returned. `initial` is one state or several, as for tours.
"""

from collections.abc import Iterable
from typing import Any, Protocol, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pyipt._kernels.control import Halt, State, Stream
from pyipt._run.run import Options, Run
from pyipt.arrays import held, one_or_several
from pyipt.errors import InputError, check_integer, check_real
from pyipt.methods._record import search_states
from pyipt.methods.multistart import Multistart
from pyipt.methods.thermal_cycling import ThermalCycling
from pyipt.result import StateLike, StateResult

__all__ = ["Problem", "StateResult", "multistart", "thermal_cycling"]

Common = Options[StateResult]


class Problem(Protocol):
    """States are numpy arrays. Operations get copies, which they may change and return."""

    @property
    def size(self) -> int:
        """The paper's N: the number of components of a state."""

    def energy(self, state: NDArray[Any]) -> float:
        """The finite number that is to be minimised."""

    def random_state(self, rng: "np.random.Generator") -> ArrayLike:
        """A state drawn with `rng`."""

    def quench(self, state: NDArray[Any]) -> ArrayLike:
        """Descend to a local minimum."""

    def heat(
        self,
        state: NDArray[Any],
        temperature: float,
        modifications: int,
        rng: "np.random.Generator",
    ) -> ArrayLike:
        """Make Metropolis moves until `modifications` are accepted, or the state proves frozen."""

    def transcribe(self, a: NDArray[Any], b: NDArray[Any]) -> ArrayLike:
        """Take the better version of each part in which two states differ; on a tie, `a`'s."""


def multistart(
    problem: Problem,
    searches: int = 50,
    archive_size: int = 1,
    ipt: bool = True,
    *,
    initial: StateLike | Iterable[StateLike] | None = None,
    workers: int = 1,
    **common: Unpack[Common],
) -> StateResult:
    """Multi-start local search, with the options of `pyipt.multistart`. It needs no `heat`.

    With several `workers`, the operations are called from several threads at once.
    """
    return _apply(Multistart(searches, archive_size, ipt, workers), problem, initial, common)


def thermal_cycling(
    problem: Problem,
    archive_size: int = 3,
    ipt: bool = True,
    *,
    initial: StateLike | Iterable[StateLike] | None = None,
    initial_searches: int | None = None,
    modifications: int | None = None,
    cycles: int | None = None,
    temperature: float | None = None,
    cooling: float = ThermalCycling.cooling,
    returns: int = ThermalCycling.returns,
    **common: Unpack[Common],
) -> StateResult:
    """Thermal cycling, with the options of `pyipt.thermal_cycling`."""
    method = ThermalCycling(
        archive_size, ipt, initial_searches, modifications, cycles, temperature, cooling, returns
    )
    return _apply(method, problem, initial, common)


def _apply(
    method: Multistart | ThermalCycling, problem: Problem, initial: object, common: Common
) -> StateResult:
    run = Run(StateResult, **common)
    needed = ["energy", "random_state", "quench"]
    needed += ["heat"] if isinstance(method, ThermalCycling) else []
    needed += ["transcribe"] if method.ipt else []
    if isinstance(problem, type):
        raise InputError(f"problem must be an instance of {problem.__name__}, not the class itself")
    if missing := [name for name in needed if not callable(getattr(problem, name, None))]:
        raise InputError(f"the problem lacks these methods: {', '.join(missing)}")
    guarded = _Guarded(problem, run.halt)
    # Drawn now, since after a stop the search's thread may still be inside the problem.
    spare = guarded.random_state(run.stream(0))
    given = [
        guarded.given(what, held(state, "state"), spare.values)
        for what, state in one_or_several(initial, "state", spare.values.ndim).items()
    ]
    return search_states(method, guarded, run, given, lambda: spare)


class _Guarded:
    """The user's problem as the methods want it. No array is shared with the user's code."""

    def __init__(self, problem: Problem, halt: Halt) -> None:
        self.size = check_integer("the problem's size", getattr(problem, "size", None), 1)
        self._problem, self._halt = problem, halt

    def given(self, what: str, state: ArrayLike, like: NDArray[Any]) -> State:
        """The caller's own `state`, which must have the form of a random one."""
        try:
            values = np.array(state)
        except ValueError as error:
            raise InputError(f"{what} must be a regular array: {error}") from error
        if values.dtype.hasobject:
            raise InputError(f"{what} must be an array of plain values, not {state!r:.60}")
        if values.shape != like.shape:
            raise InputError(f"{what} has shape {values.shape}, but a random one {like.shape}")
        if {values.dtype.kind, like.dtype.kind} <= set("biuf"):  # such as whole numbers for reals
            cast = values.astype(like.dtype)
            values = cast if np.array_equal(cast, values) else values
        energy = self._problem.energy(values.copy())
        return State(check_real(f"the energy of {what}", energy), values)

    def random_state(self, rng: Stream) -> State:
        return self._call("random_state", rng.numpy())

    def quench(self, state: State) -> State:
        return self._call("quench", state.values.copy())

    def heat(self, state: State, temperature: float, modifications: int, rng: Stream) -> State:
        return self._call("heat", state.values.copy(), temperature, modifications, rng.numpy())

    def transcribe(self, a: State, b: State) -> State:
        return self._call("transcribe", a.values.copy(), b.values.copy())

    def _call(self, operation: str, *arguments: object) -> State:
        returned = getattr(self._problem, operation)(*arguments)
        try:
            values = np.array(returned)
        except ValueError as error:
            raise InputError(f"{operation} must return a regular array: {error}") from error
        if values.dtype.hasobject or values.ndim == 0:
            raise InputError(
                f"{operation} must return a state as an array of plain values, not {returned!r:.60}"
            )
        self._halt.check()
        energy = self._problem.energy(values.copy())
        return State(check_real(f"the energy after {operation}", energy), values)
