"""Which edges are columns of the linear programme, which are spare, and which are ruled out."""

import math

import numpy as np

from pyipt._bounds import settings
from pyipt._bounds.dual_bound import DualBound, free_columns
from pyipt._bounds.evidence import Branch
from pyipt._bounds.programme import Columns, Flags, Programme
from pyipt._kernels import bounds as kernels
from pyipt._kernels.bounds import Edges
from pyipt._kernels.costs import Costs


def first_columns(costs: Costs, edges: Edges, cutoff: int) -> Columns:
    """Each of `edges` once, if a tour below the cutoff can have it. They include the fixed ones."""
    ends = np.sort(edges, axis=1).astype(np.int64)
    keys = np.unique(ends[:, 0] * costs.size + ends[:, 1])
    columns = free_columns(costs, np.column_stack(np.divmod(keys, costs.size)).astype(np.int32))
    fixed = kernels.are_fixed(costs, columns.ends)
    usable = columns.costs < min(cutoff, costs.largest + 1)
    return columns._replace(taken=fixed).where(fixed | usable)


class Supply:
    """The edges outside the programme.

    Attributes:
        spare: Those that the subproblem's tours below the cutoff may still use. None stands for
            all, until reduced costs have ruled out so many that the rest can be listed.
    """

    def __init__(self, costs: Costs) -> None:
        self._costs = costs
        self.spare: Columns | None = None
        self._too_wide = math.inf  # the gap at which the list last overflowed

    def update(self, lp: Programme, proof: DualBound, cutoff: int, record: Branch | None) -> bool:
        """Make columns of the edges whose reduced costs are negative. Were there any?

        With a `record`, also rule edges in and out, and note there what that rests on.
        """
        size, outside = self._costs.size, proof.outside
        wanted = outside < -proof.duals.factor * lp.tolerance
        if wanted.sum() > size:
            wanted[np.argsort(outside, kind="stable")[size:]] = False
        if record and proof.total > -math.inf:
            if self._eliminate(lp, proof, cutoff, wanted):
                record.fixings.append(proof.duals)
        elif self.spare is not None:
            self.spare = proof.others.where(~wanted)
        if wanted.any():
            left_over = lp.add_fitting_columns(proof.others.where(wanted))
            if self.spare is not None and len(left_over.ends):
                self.spare = self.spare.plus(left_over)
        return bool(wanted.any())

    def _eliminate(self, lp: Programme, proof: DualBound, cutoff: int, wanted: Flags) -> bool:
        """Settle the edges that no tour below the cutoff can have, or do without. Were there any?

        Nothing is settled until the spare edges are listed, so that a certificate's checker can
        list its edges too.
        """
        columns, gap, was_listed = lp.columns, proof.gap(cutoff), self.spare is not None
        if was_listed:
            self.spare = proof.others.where(~wanted & (proof.outside <= gap))
        else:
            known = np.concatenate([columns.ends, proof.others.ends[wanted]])
            self._list_spare(proof, known, cutoff)
        hopeless = (proof.inside > gap) & ~columns.taken
        idle = self._dearest(lp, proof) & ~columns.taken & ~hopeless
        if self.spare is None:
            lp.restrict_columns(hopeless | idle, columns.taken)
            return False
        self.spare = self.spare.plus(columns.where(idle))
        needed = (proof.inside < -gap) & ~columns.taken
        lp.restrict_columns(hopeless | idle, needed)
        return not was_listed or bool((hopeless | needed).any() or (proof.outside > gap).any())

    def _list_spare(self, proof: DualBound, known: Edges, cutoff: int) -> None:
        costs, gap = self._costs, proof.gap(cutoff)
        if gap / proof.duals.factor > settings.RETRY_GAP * self._too_wide:
            return
        room = settings.SPARE_PER_NODE * costs.size
        found = kernels.scan(costs, proof.duals, known, cutoff, gap + 1, room, room)
        if found.complete:
            spare = free_columns(costs, found.edges)
            reduced = kernels.reduced_costs(proof.duals, spare.ends, spare.costs)
            self.spare = spare.where(reduced <= gap)
        else:
            self._too_wide = gap / proof.duals.factor

    def _dearest(self, lp: Programme, proof: DualBound) -> Flags:
        """The columns that only slow the programme down for now. None of them is in the basis."""
        keep = int(settings.COLUMNS_PER_NODE * self._costs.size)
        if len(proof.inside) < settings.COLUMN_SURPLUS * keep + 1:
            return np.zeros(len(proof.inside), dtype=bool)
        clearly_positive = 1e4 * lp.tolerance * proof.duals.factor
        return proof.inside > max(np.partition(proof.inside, keep)[keep], clearly_positive)
