"""What a plan is told about a search: the time and workers that it has, and the work done."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

_NO_SUMS = ("first_tours_at_gain", "latest_size", "latest_tour_seconds", "latest_member_seconds")


class Budget(NamedTuple):
    seconds_left: float = math.inf
    workers: int = 1
    share_memory: bool = True  # the workers are threads, so several can run one population
    seconds_spent: float = 0
    member_seconds: float = 0  # a worker's time for one member of a population; 0 if unknown

    @property
    def is_timed(self) -> bool:
        return self.seconds_left < math.inf

    def members(self, safety: float) -> float:
        """How many one worker can run in this share of the time that is left."""
        return safety * self.seconds_left / max(self.member_seconds, 1e-9)


@dataclass(frozen=True)
class Counters:
    """The work that a search has finished."""

    pieces: int = 0  # of any kind
    first_tours: int = 0
    populations: int = 0  # finals apart
    members: int = 0  # of those populations
    finals: int = 0
    generations: int = 0
    first_tours_at_gain: int = 0  # when a population or a final last shortened the incumbent
    quiet_populations: int = 0  # since then
    confirmations: int = 0  # those of them that ended just as long as the incumbent
    exhausted: int = 0  # searches by branch and cut that have found none shorter, to their end
    passes: int = 0  # over all regions
    regions: int = 0  # of the pass that is under way
    latest_size: int = 0  # the members of the latest population or pass
    latest_tour_seconds: float = 0  # a worker's time for a first tour
    latest_member_seconds: float = 0  # and for the rest of a member's life

    def __add__(self, later: "Counters") -> "Counters":
        """The sums; of values that describe a moment, the later one where it is known."""
        both = {name: (own, getattr(later, name)) for name, own in vars(self).items()}
        return Counters(
            **{name: (b or a) if name in _NO_SUMS else a + b for name, (a, b) in both.items()}
        )

    def after_gain(self) -> "Counters":
        fresh = {"first_tours_at_gain": self.first_tours, "quiet_populations": 0}
        return replace(self, confirmations=0, exhausted=0, **fresh)

    @property
    def member_seconds(self) -> float:
        return self.latest_tour_seconds + self.latest_member_seconds
