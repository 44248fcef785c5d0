"""When the search takes over from a proof that will not meet its time limit."""

import math
from types import SimpleNamespace

import numpy as np
import pytest

from pyipt._bounds.heuristic import Searches


def handed_over(bound_at, length=1000, limit=10, gap=0):
    """The seconds that the search gets, given the bound for each share of the limit."""
    run = SimpleNamespace(time_limit=limit, gap=gap, best=SimpleNamespace(score=length))
    searches = Searches(SimpleNamespace(costs=SimpleNamespace(size=10**6)), run, 1)
    turns = []
    searches._search = lambda is_timed: turns.append(limit - run.seconds)
    for share in np.linspace(0.01, 0.999, 100):
        run.seconds, run.bounds = 10 * share, [(0, bound_at(share))]
        if turns or bound_at(share) * (1 + gap) >= length:
            break
        searches.if_due(10)
    return sum(turns)


def creeping(share):
    return 990 + math.log(share)


def test_a_bound_that_creeps_leaves_half_of_the_limit():
    assert handed_over(creeping) == pytest.approx(5, abs=0.1)


def test_a_bound_that_nearly_arrives_leaves_less():
    assert 1 < handed_over(lambda share: 999 + 4 * math.log(share)) < 4


def test_a_bound_that_will_arrive_keeps_its_time():
    assert handed_over(lambda share: 1001 + 4 * math.log(share)) == 0
    assert handed_over(creeping, gap=0.0105) == 0


def test_without_a_limit_or_a_tour_the_proof_goes_on():
    assert handed_over(creeping, limit=math.inf) == handed_over(creeping, length=math.inf) == 0
