"""One run of edge assembly: a population of local minima, recombined as it cools."""

import math
from collections.abc import Callable, Sequence
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from pyipt._kernels import solve as kernels
from pyipt._kernels.control import State, Stream
from pyipt._kernels.costs import Costs
from pyipt._kernels.paper import TourOperations
from pyipt._run.threads import Team
from pyipt._solve import settings
from pyipt._solve.recipe import Recipe

Tours = NDArray[np.int32]  # a row for each, like the values of a state


def descend(costs: Costs, state: State, rng: Stream, recipe: Recipe | None = None) -> State:
    """A good local minimum, no longer than `state`."""
    if costs.has_coordinates:
        return kernels.descend(costs, state, costs.size // settings.CITIES_PER_KICK, rng)
    return kernels.alternate(costs, state, (recipe or Recipe.of(costs)).reach)


def merge(costs: Costs, tours: Sequence[State], rng: Stream) -> State:
    """The best of these tours, with every gain that the others offer it."""
    best, *others = sorted(tours, key=lambda state: state.energy)
    if not others:
        return best
    return kernels.merge_tours(costs, best, np.array([state.values for state in others]), rng)


class Assembly:
    """`report` gets the best tour whenever that has improved, and may raise `Halted`.

    With several threads, each mates a random part of the population, an island, for a few
    generations. It counts the edges in a copy of its own, and then the copies are merged.

    `patience` stretches the quiet stages of the cooling over so many times the generations.
    """

    def __init__(
        self,
        costs: Costs,
        size: int,
        rng: Stream,
        team: Team,
        report: Callable[[State], None],
        recipe: Recipe | None = None,
        patience: float = 1,
    ) -> None:
        self._recipe = recipe or Recipe.of(costs)
        self._costs, self._size, self._rng = costs, size, rng
        self._team, self._report = team, report
        self._population = kernels.Population(costs, size)
        self._counts = self._population.no_counts()
        self._islands = max(1, min(team.size, size // settings.ISLAND_MEMBERS))
        self._tabu = [self._population.no_tabu() for _ in range(self._islands)]
        self._fast = min(settings.FAST_COOLING ** (1 / patience), settings.SLOW_COOLING)
        self._few_cycles = settings.FEW_CYCLES
        self._has_tours = False
        self._shortest: float = math.inf  # nothing longer is worth a report

    def draw(self, kept: Tours, known: State | None = None) -> None:
        """Take these `tours` of another population as first tours, and make the rest.

        A local minimum that is `known` makes it quicker.
        """
        self._population.orders[self._size - len(kept) :] = kept
        self._fill(self._size - len(kept), known)

    def tours(self) -> Tours:
        """A copy of the members; after `draw`, the new ones come first."""
        return self._population.orders.copy()

    def run(
        self, elders: Sequence[State], seconds_left: Callable[[], float] = lambda: math.inf
    ) -> State:
        """The best tour. `elders`, good tours found before, join late; the best comes first."""
        if not self._has_tours:
            self._fill(self._size, elders[0] if elders else None)
        return self._polish(self._evolve(settings.FIRST_TEMPERATURE, elders, seconds_left))

    def recombine(self, tours: Tours, best: State, seconds_left: Callable[[], float]) -> State:
        """What comes of a population of these good tours; no longer than `best`."""
        self._population.orders[:] = tours
        self._few_cycles = self._costs.size
        return self._evolve(settings.FINAL_TEMPERATURE, [best], seconds_left)

    def leaders(self, count: int) -> Tours:
        """The shortest members."""
        ranking = np.argsort(self._population.lengths, kind="stable")
        return self._population.orders[ranking[:count]]

    def _evolve(
        self, temperature: float, elders: Sequence[State], seconds_left: Callable[[], float]
    ) -> State:
        self._shortest = min((state.energy for state in elders), default=math.inf)
        self._enrol()
        unit = self._population.typical_gain(slice(settings.GAUGED_MEMBERS), self._rng)
        first, middle, last = (
            temperature * unit,
            settings.ELDER_TEMPERATURE * unit,
            settings.LAST_TEMPERATURE * unit,
        )
        self._cool(first, middle, last, seconds_left)
        self._admit(elders)
        if self._costs.size > settings.E_SET_CITIES:
            self._few_cycles = self._costs.size
        self._cool(middle, last, last, seconds_left)
        return self._harvest(elders)

    def _fill(self, members: int, known: State | None) -> None:
        """Give the first so many members new tours."""
        recipe, threads = self._recipe, self._team.size
        shares = min(threads * settings.FILL_SHARES if threads > 1 else 1, members)
        streams = [self._rng.child() for _ in range(shares)]

        def make(share: int) -> None:
            own = slice(share * members // shares, (share + 1) * members // shares)
            self._population.make(own, recipe.noise, recipe.reach, streams[share], known)

        self._team.each(make, range(shares))
        self._has_tours = True

    def _admit(self, elders: Sequence[State]) -> None:
        """Put these tours in the places of the worst."""
        worst_first = np.argsort(-self._population.lengths, kind="stable")
        for member, state in zip(worst_first[: self._size // 2], elders, strict=False):
            self._population.replace(int(member), state, self._counts)

    def _enrol(self) -> None:
        population, shares = self._population, self._islands
        counts = [population.no_counts() for _ in range(shares)]

        def enrol(share: int) -> None:
            members = slice(share * self._size // shares, (share + 1) * self._size // shares)
            population.enrol(members, counts[share])

        self._team.each(enrol, range(shares))
        self._merge_counts(population.no_counts(), counts)
        self._show()

    def _cool(
        self, temperature: float, until: float, last: float, seconds_left: Callable[[], float]
    ) -> None:
        """Evolve down to `until`; faster if the time would not reach to `last`."""
        lengths, factor = self._population.lengths, 1.0  # the slowest cooling that time allows
        work = self._size * self._costs.size // self._islands  # of a generation, for each thread
        generations = settings.EPOCH_WORK // work + 1
        if self._islands > 1:
            generations = min(settings.ISLAND_WORK // work + 1, settings.ISLAND_GENERATIONS)
        if self._size < settings.LARGE_POPULATION:
            generations = max(generations, settings.LEAST_GENERATIONS)
        while temperature >= until and lengths.max() > lengths.min():
            slow, fast = min(settings.SLOW_COOLING, factor), min(self._fast, factor)
            cooling = kernels.Cooling(slow, fast, settings.BUSY, until, self._few_cycles)
            before = seconds_left()
            temperature = self._epoch(generations, cooling, temperature)
            self._show()
            if (left := seconds_left()) < math.inf and temperature > last:
                affordable = generations * left / max(before - left, 1e-6)
                remaining = max(1, affordable - settings.CLOSING_GENERATIONS)
                factor = (last / temperature) ** (1 / remaining)

    def _epoch(self, generations: int, cooling: kernels.Cooling, temperature: float) -> float:
        """Returns the new temperature."""
        plan, islands = (generations, cooling, temperature), self._islands
        if islands == 1:
            return self._population.evolve(
                np.arange(self._size), self._counts, self._tabu[0], *plan, self._rng
            )
        pairs = self._rng.permutation(self._size)[self._size % 2 :].reshape(-1, 2)
        parts = [pairs[island::islands].ravel() for island in range(islands)]
        streams = [self._rng.child() for _ in range(islands)]
        counts, temperatures = [self._counts] * islands, [temperature] * islands

        def evolve(island: int) -> None:
            counts[island] = own = self._counts.copy()
            temperatures[island] = self._population.evolve(
                parts[island], own, self._tabu[island], *plan, streams[island]
            )

        self._team.each(evolve, range(islands))
        self._merge_counts(self._counts, counts)
        return sum(temperatures) / islands

    def _merge_counts(self, before: kernels.Counts, copies: list[kernels.Counts]) -> None:
        for other in copies[1:]:
            kernels.merge_counts(before, other, copies[0])
        self._counts = copies[0]

    def _show(self) -> None:
        best = int(self._population.lengths.argmin())
        if self._population.lengths[best] < self._shortest:
            self._shortest = self._population.lengths[best]
            self._report(self._population[best])
        self._costs.halt.check()

    def _harvest(self, elders: Sequence[State]) -> State:
        """The best member, with what the others and the elders still have to give."""
        population, shares = self._population, self._islands
        ranking = np.argsort(population.lengths, kind="stable")
        best = population[int(ranking[0])]
        harvests, streams = [best] * shares, [self._rng.child() for _ in range(shares)]

        def harvest(share: int) -> None:
            donors = population.orders[ranking[1 + share :: shares]]
            harvests[share] = kernels.merge_tours(self._costs, best, donors, streams[share])

        self._team.each(harvest, range(shares))
        best = merge(self._costs, [*harvests, *elders], self._rng)
        self._report(best)
        return best

    def _polish(self, state: State) -> State:
        """Deeper paths and kicks bring the edges that no member had."""
        costs, shares = self._costs, max(1, self._team.size - 1)  # one thread takes the paths
        if costs.directed or not self._recipe.geometric:
            return state
        rate = settings.POLISH_KICKS if costs.has_coordinates else settings.TABLE_POLISH_KICKS
        kicks = int(rate * self._size * costs.size) // shares
        states, streams = [state] * (shares + 1), [self._rng.child() for _ in range(shares)]

        def polish(task: int) -> None:
            if task < shares:
                states[task] = kernels.descend(costs, state, kicks, streams[task])
            else:
                states[task] = kernels.alternate(costs, state, settings.POLISH_REACH * self._size)

        self._team.each(polish, range(shares + 1))
        return reduce(TourOperations(costs).transcribe, states)
