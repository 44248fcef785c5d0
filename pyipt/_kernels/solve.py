"""The operations of `solve`."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyipt._kernels import api
from pyipt._kernels.control import State, Stream
from pyipt._kernels.costs import Costs, Lists, Table
from pyipt.arrays import Tour

solve_api = api("solve")
tours_api = api("tours")

_COUNT_PLACES, MOST_MEMBERS, GREEDY_RANKS = solve_api.limits()

Tours = NDArray[np.int32]  # a row for each, like the values of a state


def along_curve(costs: Costs) -> tuple[Costs, Tour]:
    """Coordinates renumbered along a space-filling curve, and each new city's old number.

    Cities with fixed edges come last but for a hub, since their distances are slower.
    """
    cities = np.arange(1, costs.size + 1, dtype=np.int32)
    placed = costs.size - costs.has_hub
    tours_api.hilbert_order(costs.xyz[:placed].T, cities[:placed])
    order = cities.astype(np.int64) - 1
    if costs.penalty:
        tied = costs.fixed[order[:placed], 0] != 0
        order[:placed] = order[np.argsort(tied, kind="stable")]
    return restricted(costs, order), order


def restricted(costs: Costs, cities: Tour) -> Costs:
    """The problem whose city i is `cities[i]`; those left out have no fixed edge."""
    fixed = costs.fixed[: len(cities)]
    if costs.penalty:
        fixed = costs.renumbering(cities)[costs.fixed[cities]]
    return costs.among(cities, fixed)


def exact(costs: Costs) -> State:
    cities = np.empty(costs.size, dtype=np.int32)
    solve_api.exact_tour(*costs.arrays, cities)
    return costs.canonical(cities)


def exact_cycle(table: NDArray[np.int64]) -> Tour:
    """The shortest cycle from city 0, given the cost from row to column of a few cities."""
    costs = Costs(Table(table), np.zeros((len(table), 2), dtype=np.int32), 0)
    cities = np.empty(len(table), dtype=np.int32)
    solve_api.exact_tour(*costs.arrays, cities)
    return cities.astype(np.int64) - 1


def _ranked(costs: Costs, guide: Lists | None) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
    """The lists from which a greedy tour takes its edges."""
    near, keys = guide or costs.alpha_nearest or (costs.near, costs.near_cost)
    return near.T, keys.T


def greedy(costs: Costs, noise: float, rng: Stream, guide: Lists | None = None) -> State:
    cities, lists = np.empty(costs.size, dtype=np.int32), _ranked(costs, guide)
    solve_api.greedy_tours(*costs.arrays, *lists, noise, rng.state, cities[:, np.newaxis])
    costs.halt.check()  # the tour would be incomplete
    return costs.canonical(cities)


def descend(costs: Costs, state: State) -> State:
    """A local minimum of Lin and Kernighan's steps, no longer than `state`."""
    cities = state.values.copy()
    return State(solve_api.descend(*costs.arrays, cities), cities)


def alternate(costs: Costs, state: State, reach: int) -> State:
    """A local minimum of the search along alternating paths, no longer than `state`."""
    cities = state.values.copy()
    solve_api.alternate(*costs.arrays, reach, cities)
    return costs.canonical(cities)


def descend_on_all_scales(costs: Costs, state: State, reach: int) -> State:
    """A local minimum of `alternate` with its long stretches in a better order."""
    cities = state.values.copy()
    solve_api.descend_on_all_scales(*costs.arrays, reach, cities)
    return costs.canonical(cities)


def make_tours(
    costs: Costs,
    noise: float,
    reach: int,
    rng: Stream,
    known: State | None,
    tours: Tours,
    patience: int = 0,
    guide: Lists | None = None,
) -> None:
    """Fill `tours` with new local minima. No search starts from the edges of a `known` one."""
    skipped = np.zeros(1, np.int32) if known is None else known.values
    how = noise, reach, patience, skipped
    solve_api.make_tours(*costs.arrays, *_ranked(costs, guide), *how, rng.state, tours.T)
    costs.halt.check()  # they would be incomplete


def merge_tours(costs: Costs, state: State, donors: Tours, rng: Stream) -> State:
    """`state` with every gain that the `donors` offer it."""
    cities = state.values.copy()
    solve_api.merge_tours(*costs.arrays, donors.T, rng.state, cities)
    return costs.canonical(cities)


class Arcs(NamedTuple):
    """Each city's arcs of least excess over an assignment's dual values, its own first."""

    costs: Costs
    heads: NDArray[np.int32]
    excess: NDArray[np.int64]

    def search(self, limit: int, work: int) -> tuple[State | None, int]:
        """The best tour on these arcs with an excess below `limit`, and the work that is left.

        If none is left, the search was cut short and may have missed tours.
        """
        successor = np.empty(len(self.heads), dtype=np.int32)
        lists = self.heads.T, self.excess.T
        work = int(solve_api.branch_and_bound(*self.costs.arrays, *lists, limit, work, successor))
        if not successor[0]:
            self.costs.halt.check()
            return None, work
        after, city, nodes = successor.tolist(), 1, []
        for _ in after:
            nodes += [2 * city - 1, 2 * city]
            city = after[city - 1]
        return self.costs.canonical(np.array(nodes, dtype=np.int32)), work


class Assignment:
    """The cheapest successors in a directed problem, and the tour patched from their cycles.

    `gap` is what the patching has cost. The costs must have lists; unless they are reduced too, the
    assignment can take n³ steps.
    """

    def __init__(self, costs: Costs) -> None:
        size, nodes = costs.cities, np.empty(costs.size, dtype=np.int32)
        self._costs = costs
        self._successor = np.empty(size, np.int32)
        self._price = np.empty(size, np.int64)
        solve_api.patched_assignment(*costs.arrays, nodes, self._successor, self._price)
        costs.halt.check()  # they would be incomplete
        self.patched = costs.canonical(nodes)
        legs = np.empty((costs.size, 2), dtype=np.int32)  # of each node, assigned and patched
        legs[0::2] = np.arange(2, costs.size + 1, 2)[:, np.newaxis]
        legs[1::2, 0], legs[nodes[1::2] - 1, 1] = 2 * self._successor - 1, np.roll(nodes[::2], -1)
        ends = (legs[:, k : k + 1].copy() for k in (0, 1))
        assigned, patched = (int(costs.priced(own).cost.sum()) for own in ends)
        self.gap = patched - assigned

    def arcs(self, length: int) -> Arcs:
        heads = np.empty((len(self._successor), length), dtype=np.int32)
        excess = np.empty(heads.shape, dtype=np.int64)
        solve_api.list_arcs(*self._costs.arrays, self._successor, self._price, heads.T, excess.T)
        self._costs.halt.check()  # the lists would be incomplete
        return Arcs(self._costs, heads, excess)


Counts = NDArray[np.int32]  # how many tours hold each edge; see fortran/solve/edge_counts.f90
Tabu = NDArray[np.int32]  # the AB-cycles that keep failing; see fortran/solve/tabu.f90


class Cooling(NamedTuple):
    """As `cooling_t` in fortran/solve/evolution.f90."""

    slow: float
    fast: float
    busy: float
    until: float
    e_sets: bool


class Members:
    """Tours in the form that edge assembly works on. Threads may work on different members.

    The rows of `tours` are changed in place. `enrol` them all before anything else.
    """

    def __init__(self, costs: Costs, tours: Tours) -> None:
        size, self._costs, self._tours = len(tours), costs, tours
        self.lengths = np.empty(size, dtype=np.int64)
        self.counts = self.no_counts()
        self._links = np.empty((size, costs.size, 2), dtype=np.int32)
        self._positions = np.empty_like(tours)
        self._joins = np.empty((size, 1 + solve_api.listed_joins(costs.size), 2), dtype=np.int32)

    def __getitem__(self, member: int) -> State:
        return self._costs.canonical(self._tours[member])

    def no_counts(self) -> Counts:
        return np.zeros((self._costs.size, _COUNT_PLACES), dtype=np.int32)

    def no_tabu(self) -> Tabu:
        """Two to four places for each city; most of the cycles that drop out never return."""
        return np.zeros(2 << self._costs.size.bit_length(), dtype=np.int32)

    def enrol(self, members: slice, counts: Counts) -> None:
        """Take up the tours of these members, and add their edges to `counts`."""
        self._joins[members, 0] = 0
        arrays = (self._tours, self._links, self._positions, self.lengths)
        solve_api.enrol(*self._costs.arrays, *(array[members].T for array in arrays), counts.T)

    def take_counts(self, copies: list[Counts]) -> None:
        """Bring into `counts` the changes that several threads have made to their copies of it."""
        for other in copies[1:]:
            solve_api.merge_counts(self.counts.T, other.T, copies[0].T)
        self.counts = copies[0]

    def replace(self, member: int, state: State) -> None:
        """Put a tour in the place of an enrolled member."""
        solve_api.count_tour(self._links[member].T, self.counts.T)
        self._tours[member] = state.values
        self.enrol(slice(member, member + 1), self.counts)

    def typical_gain(self, members: slice, rng: Stream) -> float:
        """That of an AB-cycle between these members."""
        return float(solve_api.typical_gain(*self._costs.arrays, self._links[members].T, rng.state))

    def evolve(
        self,
        members: Tour,
        counts: Counts,
        tabu: Tabu,
        generations: int,
        cooling: Cooling,
        temperature: float,
        rng: Stream,
    ) -> float:
        """Mate `members` with each other, keep `counts` up to date, and return the temperature."""
        plan = (members + 1).astype(np.int32), generations, *cooling, temperature, rng.state
        tours = self._links, self._tours, self._positions, self._joins, self.lengths, counts
        return float(solve_api.evolve(*self._costs.arrays, *plan, *(a.T for a in tours), tabu))


class Part(NamedTuple):
    """The problem within a region while the rest of the tour stays as it is."""

    costs: Costs
    state: State
    cities: NDArray[np.int32]


def transplant(source: Part, better: State, target: Part, rng: Stream) -> State:
    """The state of `target` with the changes that made that of `source` `better`, if they gain.

    `target` must have lists, and hold all the cities of `source`.
    """
    ranking = np.argsort(target.cities)
    number = ranking[np.searchsorted(target.cities, source.cities, sorter=ranking)] + 1
    links = np.zeros((2, target.costs.size, 2), dtype=np.int32)
    for own, state in zip(links, (source.state, better), strict=True):
        tour = number[state.values - 1]
        before, after = np.roll(tour, 1), np.roll(tour, -1)
        own[tour - 1] = np.column_stack([np.minimum(before, after), np.maximum(before, after)])
    cities = target.state.values.copy()
    solve_api.transplant(*target.costs.arrays, links[0].T, links[1].T, rng.state, cities)
    return target.costs.canonical(cities)


class LargeTour:
    """A tour on coordinates that is improved one region at a time."""

    def __init__(self, costs: Costs, state: State) -> None:
        self._costs = costs
        self._order = state.values.copy()
        self._position = np.empty_like(self._order)
        self._position[self._order - 1] = np.arange(costs.size, dtype=np.int32)

    def state(self) -> State:
        return self._costs.canonical(self._order)

    def cut_out(self, region: Tour, margin: int = 1) -> Part:
        """These cities, and those within so many steps of them along the tour."""
        cities, tour = np.empty((2, (2 * margin + 1) * len(region)), dtype=np.int32)
        tied = np.empty((len(cities), 2), dtype=np.int32)
        whole = self._order, self._position, self._costs.fixed.T
        numbers = (region + 1).astype(np.int32)
        size = solve_api.cut_out(*whole, numbers, margin, cities, tour, tied.T)
        costs = self._costs.among(cities[:size] - 1, tied[:size])
        return Part(costs, costs.canonical(tour[:size]), cities[:size])

    def put_back(self, part: Part, state: State) -> bool:
        """Take a new tour of `part`, unless it clashes with changes made since that was cut out."""
        tours = part.state.values, state.values, self._order, self._position
        return bool(solve_api.put_back(part.cities, part.costs.fixed.T, *tours))
