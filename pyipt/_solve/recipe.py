"""How first tours are made and improved, which depends on whether the costs have geometry."""

from typing import NamedTuple

from pyipt._kernels.costs import Costs
from pyipt._solve import settings
from pyipt._solve.candidates import has_geometry


class Recipe(NamedTuple):
    geometric: bool
    noise: float  # on the edges of a greedy tour
    reach: int  # the most steps of an alternating search from one first cut
    first_population: int

    @classmethod
    def of(cls, costs: Costs) -> "Recipe":
        """For costs that have their lists."""
        if not has_geometry(costs):
            reach = settings.PLANE_REACH + int(settings.TABLE_REACH * len(costs.table))
            return cls(False, settings.TABLE_NOISE, reach, settings.LEAST_POPULATION)
        deeper = settings.PLANE_REACH + costs.cities // settings.CITIES_PER_STEP
        reach = min(deeper, settings.GEOMETRIC_TABLE_REACH)
        if costs.has_coordinates:
            is_large = costs.size > settings.LARGE_CITIES
            reach = settings.LARGE_REACH if is_large else settings.PLANE_REACH
        return cls(True, settings.GEOMETRIC_NOISE, reach, settings.FIRST_POPULATION)
