"""The search for cuts that a solution of the linear programme violates."""

from itertools import islice

import numpy as np

from pyipt._bounds import settings
from pyipt._kernels import bounds as kernels
from pyipt._kernels.bounds import Cut, Support
from pyipt._kernels.control import Halt, Stream


class Separator:
    """Finds cuts beyond the subtour cuts: new ones, and from a pool those that have served."""

    def __init__(self, rng: Stream, halt: Halt) -> None:
        self._rng, self._halt = rng, halt
        self._pool: dict[Cut, None] = {}  # the latest last

    def violated(self, support: Support) -> list[Cut]:
        most = int(settings.CUTS_PER_NODE * support.size) + settings.FEWEST_CUTS
        pool = list(self._pool)
        slacks = kernels.slacks(support, pool)
        worst = np.argsort(slacks, kind="stable")[: most // 2]
        old = [pool[k] for k in worst if slacks[k] < -settings.POOL_VIOLATION]
        for cut in old:
            del self._pool[cut]
        search = settings.DOMINO_ROUNDS, settings.PARITY_TRIALS, most, settings.REUSE
        return old + kernels.domino_cuts(support, *search, self._rng, self._halt)

    def retire(self, cuts: list[Cut]) -> None:
        self._pool.update(dict.fromkeys(cuts))
        for cut in list(islice(self._pool, max(0, len(self._pool) - settings.POOL_CUTS))):
            del self._pool[cut]
