"""What the bounds rest on, kept while a proof runs so that a certificate can be written from it.

The proof's thread only ever adds to it, so a bound's evidence stays good while another reads it.
"""

import math
from fractions import Fraction
from typing import NamedTuple

from pyipt._bounds.model import Model
from pyipt._kernels.bounds import Cut, Duals, Edges, Integers


class OneTree(NamedTuple):
    """The least 1-tree under some potentials. The last two edges are those of the last node."""

    potentials: Duals
    edges: Edges
    reduced: Integers  # the edges' reduced costs


class Branch:
    """A subproblem of branch and cut.

    Attributes:
        fixings: The dual values by which edges were ruled in or out, in their order.
        best: Its highest bound, how many fixings came before that, and the dual values for it.
        parts: The border by which it was parted, and the subproblems whose tours cross that twice
            and oftener.
    """

    def __init__(self) -> None:
        self.fixings: list[Duals] = []
        self.best: tuple[float, int, Duals] | None = None
        self.parts: tuple[Cut, Branch, Branch] | None = None

    def note(self, bound: float, duals: Duals) -> None:
        self.best = bound, len(self.fixings), duals

    def split(self, border: Cut) -> tuple["Branch", "Branch"]:
        self.parts = border, Branch(), Branch()
        return self.parts[1:]


Evidence = OneTree | Branch


class Claim(NamedTuple):
    """No tour is shorter than `length` in the model."""

    model: Model
    length: int
    evidence: Evidence

    @property
    def bound(self) -> Fraction | float:
        model = self.model
        return (
            math.inf if self.length >= model.forbidden else model.offset + model.unit * self.length
        )


class Record:
    """The best claim so far; None until one passes the bound that needs no evidence."""

    def __init__(self, evident: float) -> None:
        self.claim: Claim | None = None
        self._bound: Fraction | float = evident

    def note(self, model: Model, length: int, evidence: Evidence) -> None:
        claim = Claim(model, max(length, 0), evidence)
        if claim.bound > self._bound:
            self.claim, self._bound = claim, claim.bound
