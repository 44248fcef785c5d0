"""Run the named search once for each allocation that its kernels make, with that one failing.

Prints how many runs ended in MemoryError. Needs failing_malloc.c to be preloaded.
"""

import ctypes
import itertools
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

import pyipt
from pyipt import Instance, _solve, ising
from pyipt._bounds.model import Model
from pyipt._kernels import bounds as kernels
from pyipt._kernels.control import Halt, Stream
from pyipt._kernels.cutting import BranchAndCut
from pyipt._kernels.solve import descend_on_all_scales
from pyipt._tours import lean
from pyipt._tours.reduction import Reduction
from pyipt._tours.route import Route

rng = np.random.default_rng(0)
POINTS, COSTS = rng.random((80, 2)), rng.integers(1, 1000, (20, 20))
GLASS = ising.SpinGlass.edwards_anderson((6, 6), seed=0)


def cycling():
    instance = Instance.from_coords(POINTS)
    return pyipt.thermal_cycling(instance, 1, initial_searches=3, returns=2, seed=0).tour


def annealing():
    return pyipt.anneal(Instance.from_coords(POINTS), 2, closed=False, seed=0).tour


def parts():
    instance, a = Instance.from_coords(POINTS), np.arange(80)
    b = a.reshape(-1, 4)[:, [0, 2, 1, 3]].ravel()
    return [part.gain for part in pyipt.ipt_parts(instance, a, b)]


def spins():
    glass = ising.SpinGlass(GLASS.i, GLASS.j, GLASS.couplings)
    cycled = ising.thermal_cycling(glass, 1, initial_searches=4, returns=2, seed=0).state
    return ising.ipt(glass, cycled, ising.anneal(glass, 2, seed=0).state)


def ground_state():
    cube = ising.SpinGlass.edwards_anderson((6, 6, 6), "bimodal", seed=0)
    i, j = np.triu_indices(70, 1)
    ising.solve(ising.SpinGlass(i, j, np.cos(i * j)), seed=0, target=-200)  # dense
    return ising.solve(cube, seed=0, target=-384).state


def points():
    return pyipt.solve(POINTS, seed=0).tour


def matrix():
    return np.append(pyipt.solve(COSTS, seed=0).tour, pyipt.solve(COSTS[:6, :6]).tour)


def coarse():
    cluster = np.arange(20) // 2
    table = COSTS + 10**4 * COSTS[cluster][:, cluster] * (cluster[:, None] != cluster)
    costs = Reduction.of(Route(Instance.from_matrix(table))).costs.with_lists(2)
    return descend_on_all_scales(costs, costs.state(np.arange(40)), 1).values


def cutting():
    """A table on which it comes to domino cuts and to branches."""
    table = np.rint(1e3 * np.hypot(*(POINTS[:14, None] - POINTS[:14]).T)) + np.resize(
        COSTS // 20, (14, 14)
    )
    costs = Reduction.of(Route(Instance.from_matrix(table))).costs.with_lists(3)
    search, tour = BranchAndCut(Stream(0, 0)), costs.state(np.arange(costs.size))
    while not search.is_over:
        tour = search.advance(costs, tour, 1, 10**9)
    assert search.has_branched
    return tour.values


def graph():
    nodes = np.arange(36).reshape(6, 6)
    a, b = np.append(nodes[:, 1:], nodes[1:]), np.append(nodes[:, :-1], nodes[:-1])
    edges = np.column_stack([a, b, 1 + np.arange(60) % 7])
    return pyipt.solve(Instance.from_edges(edges), seed=0, target=136).tour


def vectors():
    lean.TABLE_VECTORS = 0
    rows = np.random.default_rng(0).random((140, 5))
    costs = lean.reduction_of(Route(Instance.from_coords(rows)), Halt()).costs
    return _solve.listed(costs).near


def regions():
    passes = replace(_solve.DEFAULT.passes, region=40, last_regional_population=8)
    _solve.DEFAULT = replace(_solve.DEFAULT, whole_size=20, passes=passes)
    return pyipt.solve(POINTS, seed=0).tour


def bounds():
    """Each kernel once, since a proof answers a lack of memory with its best so far."""
    costs = Model.of(Route(Instance.from_coords(POINTS[:6])), np.arange(6), Halt()).costs
    ends = np.array([[0, 1], [1, 2], [2, 0], [3, 4], [4, 5], [5, 3], [0, 3], [1, 4], [2, 5]])
    prism = kernels.Support(6, ends, np.repeat([0.5, 1], [6, 3]))
    found = kernels.domino_cuts(prism, 2, 2, 5, 1, Stream(0, 0), Halt())
    found += kernels.subtour_cuts(kernels.Support(6, ends[:6], np.ones(6)), Halt())
    duals = kernels.Duals(1, np.full(6, costs.largest), found, np.ones(len(found), dtype=np.int64))
    parts = (
        kernels.slacks(prism, found),
        kernels.rows(6, ends, found).values,
        kernels.reduced_costs(duals, ends, kernels.edge_costs(costs, ends)),
        kernels.scan(costs, duals, ends, 2**60, 0, 6, 20).edges,
        kernels.one_tree(costs, duals),
    )
    return np.concatenate(parts, axis=None)


SEARCHES = {
    f.__name__: f
    for f in (
        cycling,
        annealing,
        parts,
        spins,
        ground_state,
        points,
        matrix,
        coarse,
        cutting,
        graph,
        vectors,
        regions,
        bounds,
    )
}


def kernels_code():
    """The addresses at which the Fortran module is mapped."""
    lines = [n for n in Path("/proc/self/maps").read_text().splitlines() if "/_fortran." in n]
    bounds = [int(bound, 16) for line in lines for bound in line.split()[0].split("-")]
    return ctypes.c_size_t(min(bounds)), ctypes.c_size_t(max(bounds))


def main(search):
    process, code = ctypes.CDLL(None), kernels_code()
    expected, errors = search(), 0
    for number in itertools.count():
        process.doom(*code, number)
        try:
            assert np.array_equal(search(), expected)  # sorting makes do without memory
        except MemoryError:
            errors += 1
        if not process.has_failed():
            return errors


if __name__ == "__main__":
    print(main(SEARCHES[sys.argv[1]]))
