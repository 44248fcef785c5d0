"""Branch and bound on the assignment problem, which takes turns with the populations.

It searches under an ever higher limit on the excess over the assignment, until it succeeds. A
low limit prunes so well that all the searches in vain cost little more than the last.
"""

import numpy as np

from pyipt._kernels import solve as kernels
from pyipt._kernels.control import State

_ARCS = 12  # of each city; on random costs a best tour seldom takes a dearer one
_FIRST_EXCESS = 0.125  # the first limit, over a city's typical excess for its second arc
_GROWTH = 1.3  # of the limit; the work then grows about threefold
_MEMBERS = 200  # then it gives up; random costs need the work of a few members
_HOPELESS = _GROWTH**3  # times the limit of the first turn; more would take 27 such turns


class Branching:
    """The assignment is nearly a tour if directed costs have no geometry."""

    def __init__(self, assignment: kernels.Assignment, reach: int) -> None:
        self._arcs = arcs = assignment.arcs(_ARCS)
        self._member_work = len(arcs.heads) * min(len(arcs.heads), reach)
        seconds = np.sort(arcs.excess[arcs.heads[:, 1] != arcs.heads[:, 0], 1])
        self._limit = 1 + int(_FIRST_EXCESS * float(seconds[len(seconds) // 2 :][:1].sum()))
        self._bound = assignment.patched.energy - assignment.gap
        self._members_left = _MEMBERS

    def advance(self, members: int, incumbent: State) -> State | None:
        """A shorter tour, if one is found with the work that a population of this size earns.

        After its first turn, it gives up if the limit is too far from the incumbent's excess.
        """
        gap = int(incumbent.energy - self._bound)
        if self._members_left < _MEMBERS and gap > _HOPELESS * self._limit:
            self._members_left = 0
        work = min(members, self._members_left) * self._member_work
        self._members_left -= members
        while work > 0:
            tour, work = self._arcs.search(min(self._limit, gap), work)
            if work > 0 and (tour is not None or self._limit >= gap):
                self._members_left = work = 0  # the arcs hold no better tour
            if tour is not None:
                return tour
            if work > 0:
                self._limit = 1 + int(_GROWTH * self._limit)
        return None
