"""Edge assembly on one population: the piece of work that a thread or a machine gets."""

import copy
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import reduce

import numpy as np

from pyipt._kernels import graphs
from pyipt._kernels import solve as kernels
from pyipt._kernels.control import State, Stream
from pyipt._kernels.costs import Costs, Lists
from pyipt._kernels.paper import TourOperations
from pyipt._kernels.solve import Tours
from pyipt._solve.plan import Evolution, FirstTours
from pyipt._solve.work import Tools, Work

# Temperatures count in the typical gain of an AB-cycle between the first tours.
_SAMPLE = 8  # members that give it; the first temperature hardly matters within a factor of 2
_LATE = 0.015  # the incumbent joins no sooner, lest it crowd out the new tours
_COLDEST = 0.002  # what is left to gain by then, merging gathers faster
_SLOW_COOLING = 0.94  # a generation, while more than _BUSY of the AB-cycles give a shorter child
_FAST_COOLING = 0.72  # otherwise
_BUSY = 0.05
_CLOSING_GENERATIONS = 10  # the time, in generations, that merging and the polish need

_STEP_EFFORT = 100_000  # of a step, which ends with a look at the clock: about 3 ms
_LEAST_GENERATIONS = 3  # of a step, since a report costs as much as a few matings,
_LARGE_POPULATION = 150  # unless there are so many members that this does not count
_ISLAND_EFFORT = 500_000  # of a step for each of several threads, which take up to 1 ms to meet
_ISLAND_GENERATIONS = 8  # at most, or each thread's part of the population would converge alone
_ISLAND_MEMBERS = 4  # at least: two pairs for each thread
_TOUR_EFFORT = 30  # a first tour takes about as long as so many generations of a member


def descend(costs: Costs, state: State, how: FirstTours) -> State:
    """A good local minimum, no longer than `state`."""
    if costs.has_coordinates:
        return kernels.descend(costs, state)
    state = _alternate(costs, state, how.reach)
    if costs.has_arcs:
        return graphs.repair(costs, state, how.reach, how.patience, Stream(0, 0))
    return state


def _alternate(costs: Costs, state: State, reach: int) -> State:
    state = kernels.alternate(costs, state, reach)
    return state if costs.has_arcs else kernels.descend_on_all_scales(costs, state, reach)


def merge(costs: Costs, tours: Sequence[State], rng: Stream) -> State:
    """The best of these tours, with every gain that the others offer it."""
    best, *others = sorted(tours, key=lambda state: state.energy)
    others = [state for state in others if not state.same_as(best)]
    if others and costs.candidates:
        return kernels.merge_tours(costs, best, np.array([state.values for state in others]), rng)
    return reduce(TourOperations(costs).transcribe, others, best)  # IPT alone needs no lists


@dataclass(eq=False)
class Drawing(Work):
    """So many first tours: local minima from greedy tours on noisy costs.

    Half of them follow a guide, if there is one. Those are far shorter and cheaper to improve, but
    they share the guide's faults, which the others have to make up for.
    """

    count: int
    how: FirstTours
    known: State  # a local minimum, from whose edges no search need start
    rng: Stream
    guide: Lists | None = None  # a better one than that of the costs
    tours: list[Tours] = field(default_factory=list)

    def step(self, costs: Costs, tools: Tools) -> int:
        how, guide = self.how, self.guide or costs.guide
        lacking = self.count - sum(map(len, self.tours))
        shares = min(tools.team.size, lacking)
        each = max(_SAMPLE, _ISLAND_EFFORT // costs.size)
        tours = np.empty((min(lacking, shares * each), costs.size), dtype=np.int32)
        parts, streams = np.array_split(tours, shares), [self.rng.child() for _ in range(shares)]

        def draw(share: int) -> None:
            rng, own = streams[share], parts[share]
            half = len(own) // 2 if guide and how.are_guided else 0
            for rows, lists in (own[:half], guide), (own[half:], None):
                if len(rows):
                    descent = how.reach, rng, self.known, rows, how.patience
                    kernels.make_tours(costs, how.noise, *descent, lists)

        tools.team.each(draw, range(shares))
        self.tours = [*self.tours, tours]
        self.done = len(tours) == lacking
        return _TOUR_EFFORT * tours.size

    def drawn(self) -> Tours:
        return np.vstack(self.tours)

    def detached(self) -> "Drawing":
        return replace(self, rng=copy.deepcopy(self.rng))


@dataclass(eq=False)
class Polish(Work):
    """A deep descent from a good `tour`."""

    tour: State
    reach: int

    def step(self, costs: Costs, tools: Tools) -> int:
        self.tour = _alternate(costs, self.tour, self.reach)
        costs.halt.check()
        self.done = True
        return costs.size

    def detached(self) -> "Polish":
        return replace(self)


@dataclass(eq=False)
class Population(Work):
    """Tours that are recombined while the price of their variety, the temperature, falls.

    Several threads each mate a random part of them, an island, for a few generations. Each counts
    the edges in a copy of its own, and then the copies are merged.

    Attributes:
        incumbent: The best tour that was known at the start. Only shorter ones are news.
        patience: Stretches the quiet stages of the cooling over so many times the generations.
        calmest: The factor on the temperature, at most, to which patience slows those stages.
        unit: That of the temperatures, in kernel units; 0 until it has been measured.
        winner: At the end, the best member with all that the others had to give. The `tours` are
            then sorted, the shortest first.
    """

    tours: Tours
    evolution: Evolution
    incumbent: State
    rng: Stream
    patience: float = 1
    is_last: bool = False
    calmest: float = _SLOW_COOLING
    unit: float = 0
    temperature: float = math.inf
    is_late: bool = False
    generations: int = 0
    winner: State | None = None
    _slowest: float = 1  # the slowest cooling that the time allows
    _shortest: float = math.inf
    _tabu: list[kernels.Tabu] = field(default_factory=list)  # of each island
    _members: kernels.Members | None = None  # what the kernels derive from `tours`

    @property
    def is_final(self) -> bool:
        return self.evolution.takes_incumbent

    def detached(self) -> "Population":
        own = {"rng": copy.deepcopy(self.rng), "_tabu": [tabu.copy() for tabu in self._tabu]}
        return replace(self, tours=self.tours.copy(), _members=None, **own)  # type: ignore[arg-type]

    def step(self, costs: Costs, tools: Tools) -> int:
        """A few generations; or, once the population is cold, its winner."""
        islands = max(1, min(tools.team.size, len(self.tours) // _ISLAND_MEMBERS))
        if self._members is None:
            members = self._members = self._enrol(costs, tools, islands)
            self._note_best(members)
            return self.tours.size
        members, generations = self._members, _CLOSING_GENERATIONS
        is_varied = members.lengths.max() > members.lengths.min()
        if is_varied and self.temperature >= (_COLDEST if self.is_late else _LATE):
            generations = self._cool(members, tools, islands)
            self._note_best(members)
        elif self.is_late:
            self._finish(costs, members, tools, islands)
        else:
            self.is_late, self.temperature, generations = True, _LATE, 0
            if self.evolution.takes_incumbent:
                members.replace(int(members.lengths.argmax()), self.incumbent)
        return generations * self.tours.size

    def _enrol(self, costs: Costs, tools: Tools, islands: int) -> kernels.Members:
        members, size = kernels.Members(costs, self.tours), len(self.tours)
        counts = [members.no_counts() for _ in range(islands)]

        def enrol(share: int) -> None:
            own = slice(share * size // islands, (share + 1) * size // islands)
            members.enrol(own, counts[share])

        tools.team.each(enrol, range(islands))
        members.take_counts(counts)
        if len(self._tabu) != islands:
            self._tabu = [members.no_tabu() for _ in range(islands)]
        if not self.unit:
            self.unit = members.typical_gain(slice(_SAMPLE), self.rng)
            self.temperature = self.evolution.temperature
        self._shortest = min(self._shortest, self.incumbent.energy)
        return members

    def _cool(self, members: kernels.Members, tools: Tools, islands: int) -> int:
        """Returns the generations. Cools faster if the time would not reach to the end."""
        effort = self.tours.size // islands  # of a generation, for each thread
        generations = _STEP_EFFORT // effort + 1
        if islands > 1:
            generations = min(_ISLAND_EFFORT // effort + 1, _ISLAND_GENERATIONS)
        if len(self.tours) < _LARGE_POPULATION:
            generations = max(generations, _LEAST_GENERATIONS)
        slow = min(_SLOW_COOLING, self._slowest)
        fast = min(_FAST_COOLING ** (1 / self.patience), self.calmest, self._slowest)
        until, e_sets = (_COLDEST, True) if self.is_late else (_LATE, self.evolution.early_e_sets)
        cooling = kernels.Cooling(slow, fast, _BUSY, until * self.unit, e_sets)
        before = tools.seconds_left()
        cooled = self._mate(members, tools, islands, generations, cooling)
        self.temperature = cooled / self.unit if cooled >= cooling.until else 0
        self.generations += generations
        if (left := tools.seconds_left()) < math.inf and self.temperature > _COLDEST:
            affordable = generations * left / max(before - left, 1e-6)
            remaining = max(1, affordable - _CLOSING_GENERATIONS)
            self._slowest = (_COLDEST / self.temperature) ** (1 / remaining)
        return generations

    def _mate(
        self,
        members: kernels.Members,
        tools: Tools,
        islands: int,
        generations: int,
        cooling: kernels.Cooling,
    ) -> float:
        """Returns the new temperature, in kernel units."""
        size = len(self.tours)
        how = generations, cooling, self.temperature * self.unit
        if islands == 1:
            return members.evolve(np.arange(size), members.counts, self._tabu[0], *how, self.rng)
        pairs = self.rng.permutation(size)[size % 2 :].reshape(-1, 2)
        streams = [self.rng.child() for _ in range(islands)]
        counts, temperatures = [members.counts] * islands, [0.0] * islands

        def evolve(island: int) -> None:
            own, counts[island] = pairs[island::islands].ravel(), members.counts.copy()
            tabu = self._tabu[island]
            temperatures[island] = members.evolve(own, counts[island], tabu, *how, streams[island])

        tools.team.each(evolve, range(islands))
        members.take_counts(counts)
        return sum(temperatures) / islands

    def _note_best(self, members: kernels.Members) -> None:
        best = int(members.lengths.argmin())
        if members.lengths[best] < self._shortest:
            self._note(members[best])

    def _note(self, state: State) -> None:
        if state.energy < self._shortest:
            self.news, self._shortest = state, state.energy

    def _finish(self, costs: Costs, members: kernels.Members, tools: Tools, shares: int) -> None:
        ranking = np.argsort(members.lengths, kind="stable")
        best, ranked = members[int(ranking[0])], self.tours[ranking]
        merged, streams = [best] * shares, [self.rng.child() for _ in range(shares)]

        def merge_share(share: int) -> None:
            donors = np.ascontiguousarray(ranked[1 + share :: shares])
            merged[share] = kernels.merge_tours(costs, best, donors, streams[share])

        tools.team.each(merge_share, range(shares))
        best = merge(costs, merged + [self.incumbent] * self.evolution.takes_incumbent, self.rng)
        if self.evolution.polish_reach:  # deeper paths bring edges that no member had
            best = _alternate(costs, best, self.evolution.polish_reach * len(self.tours))
        self.winner = best
        self._note(best)
        costs.halt.check()  # a resumed search must finish this anew
        self.tours, self._members, self._tabu, self.done = ranked, None, [], True
