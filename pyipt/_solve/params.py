"""The tuned numbers from which `solve` makes its plan, each with its reason.

docs/solver.md says on what they were chosen. Near these values the tours change little.
"""

from dataclasses import dataclass, field

from pyipt._solve.passes import PassParams


@dataclass(frozen=True)
class Ascent:
    """Of a table's potentials. Its steps count in the spread of a city's costs."""

    candidates: int = 6  # the alpha-nearest of each node
    first_step: float = 0.5  # larger ones only swing to and fro
    fall: float = 0.75  # from stage to stage; if it is faster, clusters do not get far enough
    stage_rounds: int = 20  # about as dear as pricing a table of some hundred cities
    astray: float = 0.01  # of the bound's rise: the share that may rest on missing edges
    most_stages: int = 10  # clusters take about 5, and other costs 2
    last_rounds: int = 100  # more raise the bound, but hardly improve the tours
    last_step: float = 0.004  # smaller ones no longer change the tree


@dataclass(frozen=True)
class NeighbourParams:
    """Of the search for them among vectors, which compares all pairs in each leaf of a tree."""

    leaf: int = 128  # at first; smaller ones save little, since the cities must still be parted
    plain_rounds: int = 3  # with that leaf, while the neighbours of neighbours bring more
    growth: int = 4  # of the leaf after those
    settled: float = 0.0005  # the share of the nearest that may be lacking; 0.005 costs 0.002%
    most_pairs: int = 250_000_000  # of a round, without a time limit: 10 s in 128 dimensions
    join_pairs: int = 100  # for each city, take as long as the neighbours of neighbours
    shares: tuple[float, float] = (0.35, 0.7)  # of a time limit, if none or all are lacking


@dataclass(frozen=True)
class CuttingParams:
    """Of the turns of branch and cut. A second has room for about 600 million of its work."""

    # Two rules of thumb: the work that a first tour earns, and that of the first programme.
    member_work: int = 1400  # for each node; with the next, 0.7 of a member's time. Half ends later
    growth: int = 2  # of that, with each city and each further step of reach
    root_work: int = 40  # for each pair of nodes
    step_nodes: int = 500  # count besides; with half, it delays the first populations for nothing

    head_start: int = 30  # members; many tables are then done before the first population
    most_head_start: int = 500_000_000  # about a second
    plane_root: int = 3_500_000  # about 140 cities; with more, the turn only costs time
    plane_work: int = 2_600_000  # enough for the trees of most planes of 100 cities
    most_root: int = 1_200_000_000  # about 5000 nodes; a dearer one would double a search's time
    most_timed_root: int = 3_200_000_000  # with more nodes, first tours earn too much
    root_per_second: int = 250_000_000  # of a time limit; a dearer root would leave it no time

    # After the first programme; see `Turns.allowance`.
    small_gap: float = 0.7  # below it, trees often end, and find tours that populations miss
    trial: float = 3  # times the first programme's work: a few rounds of cuts


@dataclass(frozen=True)
class Params:
    """Sizes count nodes, of which a directed city has two, unless their names say cities."""

    exact_cities: int = 14  # the dynamic programme's time more than doubles with each further one
    rough_size: int = 2000  # with more, set-up is so long that a rough tour is reported first

    # Candidate edges
    plane_candidates: int = 14  # 12 gave slightly longer tours, and 20 only took longer
    table_candidates: int = 10  # with 8 more searches stall; with 16 they are too shallow
    ascent: Ascent = field(default_factory=Ascent)  # its lists leave room for the cheapest edges
    hurry: float = 20  # times the set-up so far; the ascent would take half of a shorter time limit
    ascent_share: float = 0.45  # of a time limit; later no stage begins, for a descent must follow

    # Graphs and vectors
    neighbours: NeighbourParams = field(default_factory=NeighbourParams)
    patience: int = 100  # arcs for each node that the repair of a tour may follow without success
    first_patience: int = 1000  # the same for the very first, which decides whether there is a tour

    # First tours
    plane_noise: float = 1.2  # on greedy's edges: less gives no variety, more costs descent
    table_noise: float = 0.6  # its lists rank so well that less variety pays; 0.3 to 1 are as good
    widening: float = 4  # of that, while nothing is gained; 2 helps half as much, and 15 no more
    plane_reach: int = 20  # steps from one first cut; deeper descents pay no more than members
    table_reach: int = 120  # a table's long edges get no search beyond the lists
    reach_per_city: float = 1  # besides, with no geometry: a path then closes only by chance
    deepest: int = 100_000_000  # at most, of that times the cities: a descent of a second or two
    kept_share: float = 0.8  # at most, from the population before, while the search is gaining

    # Edge assembly. Temperatures count in the typical gain of an AB-cycle between the first tours.
    first_temperature: float = 1.0  # above it, nearly only children that add entropy are taken
    lone_temperature: float = 0.1  # of a final on one machine of several, for which all wait
    polish_reach: int = 3  # of the descent from a winner, for each member

    # One population after another
    promising: float = 1.5  # members, over the root of the cities; fewer seldom find the optimum
    least_promising: int = 25  # with few cities, smaller ones miss it more often in equal time
    steady_growth: float = 1.04  # up to 1.4 is as good, but large ones all end in the same valley
    least_population: int = 8  # fewer have too few edges between them
    population_nodes: int = 16_000_000  # of all members on one machine, at 21 bytes each

    cutting: CuttingParams = field(default_factory=CuttingParams)

    # With a time limit
    ample_rounds: float = 3.6  # if the first descent promises fewer, a small population is tried
    finish: int = 4  # once fewer populations fit into the time, one large one gains more
    halving_cities: int = 15_000  # with more, two halves and their final beat a lone population,
    least_half: int = 50  # given so many members each; with fewer cities they are level
    safety: float = 0.9  # the share of the remaining time that the last population is to take
    revised_cities: int = 600  # in a region of a revision; 300 hold fewer gains, and 1200 hide some

    # Without one. More patience leaves fewer tours above the best, but far from in proportion.
    quiet_tours: int = 150  # first tours without a gain; twice as many if directed, which is harder
    plane_members: float = 0.28  # for each city, at most: few points are far easier than a table
    least_in_plane: int = 48  # members; as two populations, they miss the optimum twice as often
    confirmation: float = 0.5  # is added to their weight by each population that ties the incumbent
    all_work: int = 800_000  # at most, in nodes times members: a few seconds
    dear_reach: int = 2000  # a member counts once more for so many further steps of its descent
    least_share: float = 0.45  # of a lone worker's population; smaller ones end in longer tours

    # Large problems on coordinates, region by region
    whole_size: int = 30_000  # more no longer fit the cache, and their subtours grow long
    passes: PassParams = field(default_factory=PassParams)


DEFAULT = Params()
