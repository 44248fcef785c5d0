"""All that a search has found, and the one operation that unites two such states."""

from dataclasses import dataclass, field

from pyipt._kernels.control import State, Stream
from pyipt._kernels.costs import Costs
from pyipt._kernels.solve import Tours
from pyipt._solve.budget import Counters
from pyipt._solve.population import Population, merge

_MOST_WINNERS = 40  # the latest; older ones have long since given what they had


@dataclass(frozen=True)
class SearchState:
    """A finished piece of work, the caller's tours and a checkpoint all arrive as one of these.

    Attributes:
        incumbent: The best tour.
        winners: That of each population, the latest first.
        runners_up: The best members of each population or final that has yet to enter a final.
        first_tours: Those that the next population will take, the oldest first.
        unfinished: Populations that wait for a worker to go on with them.
    """

    incumbent: State
    winners: tuple[State, ...] = ()
    runners_up: tuple[Tours, ...] = ()
    first_tours: tuple[Tours, ...] = ()
    unfinished: tuple[Population, ...] = ()
    counters: Counters = field(default_factory=Counters)

    def united(self, other: "SearchState", costs: Costs, rng: Stream) -> "SearchState":
        """Both together. The better incumbent takes every gain that the other offers."""
        return SearchState(
            merge(costs, [self.incumbent, other.incumbent], rng),
            (other.winners + self.winners)[:_MOST_WINNERS],
            other.runners_up + self.runners_up,
            self.first_tours + other.first_tours,
            self.unfinished + other.unfinished,
            self.counters + other.counters,
        )
