"""Iterative partial transcription, and a fast solver for the travelling salesman problem."""

from pyipt import general, ising
from pyipt.errors import InfeasibleError, InputError
from pyipt.formats import read, read_tour, write_tour
from pyipt.instance import Instance
from pyipt.operations import ipt, iptls, local_search, merge
from pyipt.paper import anneal, multistart, thermal_cycling
from pyipt.result import Interrupted, Result
from pyipt.solver import solve

__all__ = [
    "InfeasibleError",
    "InputError",
    "Instance",
    "Interrupted",
    "Result",
    "anneal",
    "general",
    "ipt",
    "iptls",
    "ising",
    "local_search",
    "merge",
    "multistart",
    "read",
    "read_tour",
    "solve",
    "thermal_cycling",
    "write_tour",
]
