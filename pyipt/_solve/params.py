"""The tuned numbers from which `solve` makes its plan, each with its reason.

docs/solver.md says on what they were chosen. Near these values the tours change little.
"""

from dataclasses import dataclass, field

from pyipt._solve.passes import PassParams


@dataclass(frozen=True)
class Params:
    """Sizes count nodes, of which a directed city has two, unless their names say cities."""

    exact_cities: int = 14  # the dynamic programme's time more than doubles with each further one
    rough_size: int = 2000  # with more, set-up is so long that a rough tour is reported first

    # Candidate edges
    plane_candidates: int = 14  # 12 gave slightly longer tours, and 20 only took longer
    table_candidates: int = 4  # reduced costs rank so well that more gain nothing
    far_candidates: int = 4  # besides those, for the links between clusters: one for each quadrant
    ascent_stages: int = 3  # after each, the whole table is priced again; hubs need that
    ascent_rounds: int = 50  # of each stage; more raise the bound, but hardly improve the tours
    fewest_rounds: int = 15  # small problems take a round for every few cities, down to this
    cities_per_round: int = 2  # twice as many if directed, where small problems gain less
    thorough_cities: int = 1000  # with more, directed populations stall on rough potentials,
    thorough_rounds: int = 500  # so their rounds grow to this, if time allows
    hurry: float = 10  # a time limit below so many times the set-up so far allows one stage only

    # First tours
    geometric_noise: float = 1.2  # on greedy's edges: less gives no variety, more costs descent
    table_noise: float = 0.4  # without geometry, descents are so dear that less variety pays
    plane_reach: int = 10  # steps from one first cut; deeper descents pay no more than members
    large_reach: int = 20  # except above the next size, where a member's matings cost more
    large_size: int = 3000
    geometric_table_reach: int = 60  # at most; a table's long edges get no search of their own
    cities_per_step: int = 2  # up to that; with 50 cities the full depth gains nothing
    table_reach: float = 1.5  # for each city: without geometry, a path closes only by chance
    first_reaches: tuple[int, ...] = (64, 8)  # fractions of it with which to answer early
    cities_per_kick: int = 100  # in the first descent on coordinates
    kept_share: float = 0.8  # at most, from the population before; the new ones bring new edges
    keeping_size: int = 500  # smaller problems keep none: the variety of first tours limits them

    # Edge assembly. Temperatures count in the typical gain of an AB-cycle between the first tours.
    first_temperature: float = 1.0  # above it, nearly only children that add entropy are taken
    final_temperature: float = 0.2  # a final's members are so good that more would only pass time
    few_cycles: int = 5  # parents that differ in more try E-sets only in a final, where they pay,
    e_set_size: int = 5000  # or near the end above this size, where a final seldom follows

    # The polish of a winner, given geometry. More kicks gain less than further members.
    polish_reach: int = 3  # for each member
    directed_polish: int = 30
    polish_kicks: float = 0.001  # for each member and city
    table_polish_kicks: float = 0.012  # on a table, nothing else mends the edges between clusters

    # One population after another
    promising: float = 1.5  # members, over the root of the cities; fewer seldom find the optimum
    table_leap: float = 2.5  # up to that size; a table's members are dear, and few often do
    steady_growth: float = 1.04  # up to 1.4 is as good, but large ones all end in the same valley
    patience: float = 0.15  # added for each population so far: what they missed needs a slower end
    final_patience: float = 0.3  # the same for a final, whose generations are cheaper
    least_population: int = 8  # fewer have too few edges between them; the first without geometry
    first_population: int = 12  # with geometry, where members are cheap
    population_nodes: int = 16_000_000  # of all members on one machine, at 21 bytes each

    # With a time limit
    member_share: float = 0.6  # a member's time, over that of the first descent
    ample_rounds: int = 6  # if the time seems to allow fewer populations, a small one measures it
    finish: int = 4  # once fewer populations fit into the time, one large one gains more
    halving_cities: int = 15_000  # with more, two halves and their final beat a lone population,
    least_half: int = 50  # given so many members each; with fewer cities they are level
    safety: float = 0.9  # the share of the remaining time that the last population is to take

    # Without one, all populations together have a member for so many cities, within these bounds.
    cities_per_member: int = 4
    least_members: int = 48
    least_members_hard: int = 162  # directed costs, and those without geometry, need more
    members_per_city: int = 3  # at most, which is enough for tiny problems
    all_work: int = 800_000  # nodes times members: a few seconds
    least_share: float = 0.45  # of a lone worker's population; smaller ones end in longer tours
    tiny_cities: int = 60  # up to here, one population is enough to confirm a first descent
    least_restart: int = 40  # members; smaller populations only pay by answering early,
    restart_per_city: float = 0.65  # or on tiny problems, where two of them soon agree
    directed_restart: int = 54  # this halves the misses on roads; further populations do not

    # Large problems on coordinates, region by region
    whole_size: int = 30_000  # more no longer fit the cache, and their subtours grow long
    passes: PassParams = field(default_factory=PassParams)


DEFAULT = Params()
