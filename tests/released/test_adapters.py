"""The first release's helpers of `solve`, called as its own code called them."""

import numpy as np
import pytest
from pyipt.methods.parallel import Team
from pyipt.methods.run import Run
from pyipt.reduction import Reduction
from pyipt.route import Route

import pyipt
from pyipt._kernels.control import Stream
from pyipt.methods import assembly, auto, regions

XY = np.random.default_rng(0).random((400, 2)) * 1e5
POINTS = pyipt.Instance.from_coords(XY, "EUC_2D")
BEST = pyipt.solve(POINTS, seed=0).length


@pytest.fixture
def costs():
    return auto.with_candidates(Reduction.of(Route(POINTS)).costs)


def test_a_descent_and_then_a_population(costs):
    first, reports = auto.descend(costs, costs.state(np.arange(400)), Stream(0, 0)), []
    with Team(2) as team:
        best = assembly.Assembly(costs, 20, Stream(0, 1), team, reports.append).run([first])
    assert best.energy == reports[-1].energy < 1.003 * BEST < first.energy < 1.1 * BEST


def test_a_pass_over_regions(costs):
    def improve(part, state, rng):
        return auto.descend(auto.with_candidates(part), state, rng)

    start, reports = costs.state(np.argsort(XY[:, 0] // 1e4 * 1e5 + XY[:, 1])), []
    end = regions.improve_regions(costs, start, 100, improve, Stream(0, 0), 2, reports.append)
    assert len(reports) > 2 and end.energy == POINTS.length(costs.tour(end)) < 0.7 * start.energy


@pytest.mark.parametrize("as_matrix", [False, True])
def test_a_whole_search(as_matrix):
    cities = np.arange(400)
    matrix = pyipt.Instance.from_matrix(POINTS._costs(cities[:, None], cities))
    costs, run = Reduction.of(Route(matrix if as_matrix else POINTS)).costs, Run(None, seed=0)
    auto.search(costs, run, 1, [])
    assert POINTS.length(run.best.values - 1) < 1.002 * BEST
