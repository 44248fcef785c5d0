"""Iterative partial transcription, and a fast solver for the travelling salesman problem."""

from pyipt import _startup  # noqa: F401  # first, to guard the slow imports below

# isort: split
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from pyipt import _aliases, general, ising
from pyipt._many import solve_many
from pyipt._verify import verify
from pyipt.errors import InfeasibleError, InputError, InputWarning
from pyipt.formats import read, read_tour, write_tour
from pyipt.instance import Instance
from pyipt.operations import heat, ipt, ipt_parts, iptls, local_search, merge
from pyipt.paper import anneal, multistart, thermal_cycling
from pyipt.result import Interrupted, Result
from pyipt.solver import lower_bound, solve

if TYPE_CHECKING:
    from pyipt import plot

__version__ = "0.3.0"  # as in pyproject.toml

__all__ = [
    "InfeasibleError",
    "InputError",
    "InputWarning",
    "Instance",
    "Interrupted",
    "Result",
    "anneal",
    "general",
    "heat",
    "ipt",
    "ipt_parts",
    "iptls",
    "ising",
    "local_search",
    "lower_bound",
    "merge",
    "multistart",
    "plot",
    "read",
    "read_tour",
    "solve",
    "solve_many",
    "thermal_cycling",
    "verify",
    "write_tour",
]


def __getattr__(name: str) -> ModuleType:
    """`pyipt.plot` and `pyipt.validation` are imported on first use."""
    if name in ("plot", "validation"):
        return import_module(f"pyipt.{name}")
    return _aliases.submodule(__name__, name)
