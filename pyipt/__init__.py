"""Iterative partial transcription, and a fast solver for the travelling salesman problem."""

from pyipt.errors import InfeasibleError, InputError
from pyipt.formats import read, read_tour, write_tour
from pyipt.instance import Instance
from pyipt.result import Interrupted, Result

__all__ = [
    "InfeasibleError",
    "InputError",
    "Instance",
    "Interrupted",
    "Result",
    "read",
    "read_tour",
    "write_tour",
]
