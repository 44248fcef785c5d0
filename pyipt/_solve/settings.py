"""The numbers of `solve`'s schedule, each with its reason.

docs/solver.md says how they were chosen. Near these values the tours change little.
"""

EXACT_STOPS = 14  # the dynamic programme's time more than doubles with each further stop
ROUGH_CITIES = 2000  # with more, set-up is long enough that a rough tour is worth reporting first

# Candidate edges
PLANE_CANDIDATES = 14  # 12 gave slightly longer tours, and 20 only took longer
TABLE_CANDIDATES = 8  # reduced costs rank so well that more gain nothing
FAR_CANDIDATES = 4  # besides those, for the links between clusters: one for each quadrant
OFFSET_SAMPLE = 24  # rows and columns; their medians withstand a few odd ones
OFFSET_RATIO = 10  # offsets up to so many times the rest of a cost are left to the ascent
GEOMETRY_SAMPLE = 64  # cities; enough, since most matrices are far from the share below
GEOMETRY_SHARE = 0.25  # of a list that a neighbour's has too: much in a plane, little at random
ASCENT_CANDIDATES = 8  # the sparse graph on which the potentials are found
ASCENT_STAGES = 3  # after each, the whole table is priced again; hubs and clusters need that
ASCENT_ROUNDS = 50  # of each stage; more raise the bound, but hardly improve the tours
FEWEST_ROUNDS = 15  # small problems take a round for every few cities, down to this
CITIES_PER_ROUND = 2  # twice as many if directed, where small problems gain less from rounds
THOROUGH_CITIES = 1000  # with more, directed populations stall on rough potentials,
THOROUGH_ROUNDS = 500  # so their rounds grow to this, if time allows
HURRY = 10  # a time limit below so many times the set-up so far leaves room for one stage only

# The first tours of a population
GEOMETRIC_NOISE = 1.2  # on greedy's edges: less leaves too little variety, more costs descent
TABLE_NOISE = 0.4  # without geometry, descents are so dear that less variety pays
PLANE_REACH = 10  # steps from one first cut; deeper descents pay no more than further members
LARGE_REACH = 20  # except with more cities than below, where a member's matings cost more
LARGE_CITIES = 3000
GEOMETRIC_TABLE_REACH = 60  # at most; deeper, since a table's long edges get no search of their own
CITIES_PER_STEP = 2  # up to that; with 50 cities the full depth takes longer, and gains nothing
TABLE_REACH = 1.5  # the same, for each city: without geometry, a path closes only by chance
FIRST_REACHES = (64, 8)  # the first descent on a table begins with these fractions, to answer early
CITIES_PER_KICK = 100  # in the first descent on coordinates
KEPT_SHARE = 0.8  # at most, from the population before; the new ones bring new edges
FILL_SHARES = 4  # of the new ones for each thread, since threads differ in speed
KEEPING_SIZE = 500  # smaller problems keep none: the variety of first tours is what limits them

# Branch and bound on the assignment, for directed costs without geometry
BRANCHING_ARCS = 12  # of each city; on random costs a best tour seldom takes a dearer one
FIRST_EXCESS = 0.125  # the first limit, over a city's typical excess for its second arc
EXCESS_GROWTH = 1.3  # of the limit; the work then grows about threefold
BRANCHING_WORK = 1  # steps for each member and entry of the table: a tenth of a member's time
BRANCHING_MEMBERS = 200  # then it gives up; random costs need the work of a few members

# Edge assembly. Temperatures count in the typical gain of an AB-cycle between the first tours.
FIRST_TEMPERATURE = 1.0  # above it, nearly only children that add entropy are taken
ELDER_TEMPERATURE = 0.015  # tours found before join no sooner, lest they crowd out the new ones
LAST_TEMPERATURE = 0.002  # what is left to gain by then, the harvest gathers faster
SLOW_COOLING = 0.94  # a generation, while more than BUSY of the AB-cycles give a shorter child
FAST_COOLING = 0.72  # otherwise
BUSY = 0.05
FEW_CYCLES = 5  # parents that differ in more try E-sets only in a final, where they pay most,
E_SET_CITIES = 5000  # or near the end with more cities than this, where a final seldom follows
GAUGED_MEMBERS = 8  # enough, since the first temperature hardly matters within a factor of 2
EPOCH_WORK = 100_000  # cities times members between two looks at the clock: about 3 ms
LEAST_GENERATIONS = 3  # of an epoch, since a report costs as much as a few matings,
LARGE_POPULATION = 150  # unless there are so many members that this does not count
ISLAND_WORK = 500_000  # the same for each of several threads, which take up to 1 ms to meet
ISLAND_GENERATIONS = 8  # at most, or each thread's part of the population would converge alone
ISLAND_MEMBERS = 4  # at least: two pairs for each thread
CLOSING_GENERATIONS = 10  # the time, in generations, that the harvest and the polish need

# The polish of a winner, given geometry. More kicks gain less than further members
POLISH_REACH = 3  # for each member
POLISH_KICKS = 0.001  # for each member and city
TABLE_POLISH_KICKS = 0.012  # on a table, nothing else mends the long edges between clusters

# Rounds of populations
PROMISING = 1.5  # members, over the root of the cities; smaller populations seldom find the optimum
TABLE_LEAP = 2.5  # up to that size; a table's members are dear, and small populations often do
STEADY_GROWTH = 1.04  # up to 1.4 is as good, but large populations all end in the same valley
PATIENCE = 0.15  # added for each population so far: what those have missed needs a slower end
FINAL_PATIENCE = 0.3  # the same for a final, whose generations are cheaper
FINAL_WINNERS = 40  # the latest; older ones have long since given what they had
RUNNERS_UP = 0.7  # the share of a population that enters the final; with few, it gains far less
MOST_RUNNERS_UP = 100  # a final has twice as many, and the memory for them
FINAL_TEMPERATURE = 0.2  # its members are so good that a higher one would only pass the time
LEAST_POPULATION = 8  # fewer have too few edges between them; the first size without geometry
FIRST_POPULATION = 12  # with geometry, where members are cheap
POPULATION_CITIES = 16_000_000  # of all members at one time, at 21 bytes each

# With a time limit
MEMBER_SHARE = 0.6  # a member's time, over that of the first descent
AMPLE_ROUNDS = 6  # if the time seems to allow fewer, it is measured, since the guess is rough
FINISH = 4  # once fewer rounds fit into the time, one large one gains more
HALVING_CITIES = 15_000  # with more, two halves and their final beat a lone population,
LEAST_HALF = 50  # given so many members each; with fewer cities they are level
SAFETY = 0.9  # the share of the remaining time that the last population is planned to take

# Without one, all rounds together have a member for so many cities, within the bounds below.
CITIES_PER_MEMBER = 4
LEAST_MEMBERS = 48
LEAST_MEMBERS_HARD = 162  # directed costs, and those without geometry, need more to be as reliable
MEMBERS_PER_CITY = 3  # at most, which is enough for tiny problems
TINY_CITIES = 60  # up to here a first descent is so often right that one population may confirm it
ALL_WORK = 800_000  # cities times members: a few seconds
LEAST_TURN = 40  # members; smaller populations only pay by answering early,
TURN_PER_CITY = 0.65  # or on tiny problems, where two of them soon agree
DIRECTED_TURN = 54  # instead of 40, this halves the misses on roads; further populations do not

# Large problems on coordinates, region by region
WHOLE_CITIES = 30_000  # more no longer fit the cache, and their subtours grow long
DESCENT_REGION = 8000
REGION_PER_MEMBER = 500  # regions grow with the population, to reach ever wider changes
LARGEST_REGION = 20_000
GROWTH = 1.7  # of the populations from pass to pass; larger steps overshoot the time
LEAP = 4  # the growth while a population has fewer members than one for so many cities, and so
LEAP_CITIES = 80  # only bridges the time
LAST_GROWTH = 2  # at most, within the last pass; its plan can be that far out on clusters
LARGEST_REGIONAL_POPULATION = 512
LAST_REGIONAL_POPULATION = 32  # without a time limit; and at most this work, about 20 s:
LAST_REGIONAL_WORK = 3_000_000
REGIONS_APART = 4  # for each thread, to work on different ones; with fewer their results clash
