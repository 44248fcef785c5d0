"""Each step of edge assembly against plain Python, through the hooks in probes.f90."""

import ctypes
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from gfortran import compile_program
from oracles import edges
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import cdist

import pyipt


@pytest.fixture(scope="module")
def probes(library, tmp_path_factory):
    build = library / "build"
    flags = ["-shared", "-fPIC", f"-I{build / 'libkernels.a.p'}", *build.glob("libkernels.a.p/*.o")]
    source, folder = Path(__file__).with_name("probes.f90"), tmp_path_factory.mktemp("probes")
    loaded = ctypes.CDLL(str(compile_program([source], folder, *flags)))
    loaded.loss_of.restype = ctypes.c_float

    def call(name, *arguments):
        plain = (a.ctypes if isinstance(a, np.ndarray) else int(a) for a in arguments)
        return getattr(loaded, name)(*plain)

    return call


def ints(size):
    return np.zeros(size, np.int32)


class Parents:
    """Two local minima on random points, and their AB-cycles. Cities count from 0."""

    def __init__(self, probes, n, seed, swapped=False):
        rng = np.random.default_rng(seed)
        xy = rng.random((n, 2))
        self.probes, self.n, self.d = probes, n, np.rint(1e6 * cdist(xy, xy)).astype(np.int64)
        instance = pyipt.Instance.from_matrix(self.d)
        self.a, self.b = (pyipt.local_search(instance, rng.permutation(n), "a") for _ in range(2))
        self.a = np.roll(self.a, seed)
        count, start, cities, gains = ints(1), ints(n + 1), ints(2 * n), np.zeros(n, np.int64)
        tours = ((tour + 1).astype(np.int32) for tour in (self.a, self.b))
        probes("mate", n, self.d, *tours, swapped, count, start, cities, gains)
        self.gains = gains[: count[0]].tolist()
        walks = np.split(cities - 1, start[1 : count[0] + 1] - 1)[:-1]
        steps = [list(map(frozenset, zip(w.tolist(), np.roll(w, -1), strict=True))) for w in walks]
        self.cut, self.joined = [s[0::2] for s in steps], [s[1::2] for s in steps]

    def length(self, pairs):
        return sum(self.d[tuple(pair)] for pair in pairs)

    def intermediate(self, e_set):
        """A's edges, with B's in their place within the E-set."""
        kept = edges(self.a).difference(*(self.cut[i] for i in e_set))
        return kept.union(*(self.joined[i] for i in e_set))

    def subtours(self, pairs):
        ends = np.array([list(pair) for pair in pairs]).T
        graph = coo_array((np.ones(len(pairs)), tuple(ends)), (self.n, self.n))
        return connected_components(graph, directed=False)

    def child(self, e_set, listed=False):
        subtours, gain, tour, restored = ints(1), np.zeros(1, np.int64), ints(self.n), ints(1)
        chosen = np.array(e_set, np.int32) + 1
        self.probes("child_of", len(chosen), chosen, listed, subtours, gain, tour, restored)
        assert restored[0] and sorted(tour) == list(range(1, self.n + 1))
        return subtours[0], gain[0], tour - 1

    def seams(self, e_set):
        """Along A, how often an edge in the E-set is followed by one in another cycle."""
        owner = {pair: i for i, pairs in enumerate(self.cut) for pair in pairs}
        along = map(frozenset, zip(self.a, np.roll(self.a, -1), strict=True))
        inside = np.array([owner[pair] in e_set for pair in along if pair in owner])
        return int((inside != np.roll(inside, 1)).sum())


@pytest.mark.parametrize("swapped", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_ab_cycles_hold_each_differing_edge_once_and_in_turn(probes, seed, swapped):
    two = Parents(probes, 150, seed, swapped)
    assert len(two.cut) > 3
    for own, other, cycles in ((two.a, two.b, two.cut), (two.b, two.a, two.joined)):
        assert Counter(e for pairs in cycles for e in pairs) == Counter(edges(own) - edges(other))
    lengths = zip(map(two.length, two.cut), map(two.length, two.joined), strict=True)
    assert two.gains == [cut - joined for cut, joined in lengths]


@pytest.mark.parametrize("listed", [False, True])
def test_a_child_is_its_intermediate_solution_with_one_join_for_each_subtour(probes, listed):
    two, rng, seen = Parents(probes, 450, 5), np.random.default_rng(0), Counter()
    for size in [1, 2, 3, 6] * 15:
        e_set = rng.choice(len(two.cut), size, replace=False).tolist()
        subtours, gain, tour = two.child(e_set, listed)
        if subtours:
            assert subtours == two.subtours(two.intermediate(e_set))[0]
            assert len(edges(tour) - two.intermediate(e_set)) <= 2 * (subtours - 1)
            assert gain == two.length(edges(two.a)) - two.length(edges(tour))
        seen[min(subtours, 3)] += 1
    assert seen[1] and seen[2] and seen[3] and seen[0] < 6


def test_no_gain_pays_for_a_join_that_cuts_a_fixed_edge(probes):
    two = Parents(probes, 150, 1)
    cycle = next(i for i in range(len(two.cut)) if two.child([i])[0] == 2)
    fixed = np.array([list(pair) for pair in two.intermediate([cycle])], np.int32) + 1
    probes("fix_edges", len(fixed), fixed, 2**29)
    assert two.child([cycle])[0] == 0


def test_all_cycles_together_give_the_other_parent(probes):
    two = Parents(probes, 150, 1)
    subtours, _, tour = two.child(range(len(two.cut)))
    assert (subtours, edges(tour)) == (1, edges(two.b))


@pytest.mark.parametrize(("listed", "share"), [(False, 0.8), (True, 0.4)])
def test_two_subtours_often_get_the_cheapest_of_all_joins(probes, listed, share):
    """Not always, since neighbour lists, the gain bound and the list of joins limit the search."""
    cheapest = []
    for seed in range(4):
        two = Parents(probes, 450, seed)
        for i in range(len(two.cut)):
            pairs = np.array([list(pair) for pair in two.intermediate([i])])
            count, label = two.subtours(pairs)
            if count == 2 and (np.bincount(label).min() > 50 or not listed):
                (a, b), (c, d) = (pairs[label[pairs[:, 0]] == side].T for side in (0, 1))
                a, b = a[:, None], b[:, None]
                added = np.minimum(two.d[a, c] + two.d[b, d], two.d[a, d] + two.d[b, c])
                least = (added - two.d[a, b] - two.d[c, d]).min()
                cheapest.append(two.gains[i] - two.child([i], listed)[1] == least)
    assert len(cheapest) >= 8 and np.mean(cheapest) >= share


def test_e_sets_hold_their_centre_and_have_few_seams(probes):
    two, alone, together = Parents(probes, 450, 2), 0, 0
    for centre in range(len(two.cut)):
        count, chosen = ints(1), ints(two.n)
        probes("e_set_round", centre + 1, count, chosen)
        e_set = (chosen[: count[0]] - 1).tolist()
        assert centre in e_set and len(set(e_set)) == len(e_set)
        others = set(range(len(two.cut))) - {centre}
        assert all(two.seams(set(e_set) ^ {other}) >= two.seams(e_set) for other in others)
        alone, together = alone + two.seams([centre]), together + two.seams(e_set)
    assert together < 0.8 * alone


def test_the_loss_of_entropy_follows_its_definition(probes):
    two = Parents(probes, 60, 3)
    tours = [two.a, two.a, two.b, np.arange(60), two.a]

    def entropy(members):
        counts = np.array(list(Counter(e for tour in members for e in edges(tour)).values()))
        return (counts**0.75).sum() * (len(members) / 4) ** 0.25 / (0.75 * 0.25)

    cut, joined = edges(two.a) - edges(two.b), edges(two.b) - edges(two.a)
    arrays = (np.array([list(e) for e in pairs], np.int32) + 1 for pairs in (cut, joined))
    loss = probes("loss_of", 60, 5, np.array(tours, np.int32) + 1, len(cut), *arrays)
    assert loss == pytest.approx(entropy(tours) - entropy([two.b, *tours[1:]]), rel=1e-4)


def test_a_cycle_has_its_own_signature_wherever_its_walk_began(probes):
    """Walks that start on the other parent's edges come to each cycle at another place."""
    found = []
    for swapped in (False, True):
        parents = Parents(probes, 300, 1, swapped)
        probes("signatures_of_cycles", signatures := ints(len(parents.gains)))
        cycles = (frozenset(a + b) for a, b in zip(parents.cut, parents.joined, strict=True))
        found.append(dict(zip(cycles, signatures.tolist(), strict=True)))
    common = found[0].keys() & found[1].keys()  # cycles that touch can be split in several ways
    assert len(common) > 10 and all(found[0][cycle] == found[1][cycle] for cycle in common)
    assert len(set(found[0].values())) == len(found[0])


@pytest.mark.parametrize(
    ("outcomes", "chance"),
    [
        ([(5, 1)], 1),
        ([(5, 1)] * 2, 1 / 4),
        ([(5, 1)] * 20, 1 / 49),  # never given up
        ([(5, 1)] * 3 + [(5, 0)], 1),
        ([(5, 1)] * 3 + [(6, 0), (6, 1)], 1 / 9),
        ([(5, 1)] * 3 + [(21, 0)], 1 / 9),  # 21 shares the place of 5
        ([(5, 1)] * 3 + [(21, 1)] * 3, 1),
    ],
)
def test_a_cycle_that_fails_is_tried_ever_more_seldom(probes, outcomes, chance):
    tries = probes("tries_after", len(outcomes), *np.array(outcomes, np.int32).T.copy())
    assert abs(tries - 1000 * chance) <= 4 * (1000 * chance * (1 - chance)) ** 0.5
