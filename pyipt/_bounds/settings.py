"""The numbers of the search for bounds, each with its reason; docs/bounds.md has the method.

None of them bears on whether a bound is true. Near these values the times change little.
"""

# The first bound, which comes before the search for tours so that the gap can end that
BRIEF_STOPS = 1000  # up to here the search is too brief to be worth ending early at a gap of 0
FIRST_BOUND_SHARE = 0.4  # of a time limit, at most
ASCENT_GAP = 0.03  # 1-trees alone mostly prove this much
PROGRAMME_STOPS = 120_000  # beyond, the linear programme takes minutes, and 1-trees must do
EXACT_NODES = 20_000  # beyond, it ends when a round of pricing gains less than this share:
LARGE_PRECISION = 5e-4  # what then remains takes a third of the time

# The ascent on 1-trees. Steps count in the spread of the costs round a city.
ASCENT_STAGES = 6  # further ones gain less than 0.01% each
BRIEF_STAGES = 2  # enough to choose the first columns of a programme
ASCENT_ROUNDS = 50  # a stage then takes about as long as its exact 1-tree
FIRST_STEP = 0.5  # in units of the spread of a city's costs; larger ones only swing to and fro
DECAY = 0.01  # from the first step to the last; smaller ones no longer change the 1-tree
LIST_LENGTH = 6  # pricing then adds about one column in a hundred

# Searches for tours
QUICK_REACH = 20  # of the first descent on a table: its tour only has to number the cities well
STEPS_PER_CITY = 30  # simplex steps until the next search, which takes a third as long
LONGEST_FIRST_PAUSE = 30_000  # steps; on larger problems they grow dearer, and searches hardly do
PAUSE_GROWTH = 2  # after a search in vain, so that such searches take an ever smaller share
SEARCH_SECONDS_PER_CITY = 5e-4  # a time limit below this cuts a search short, so it must plan
SURE_SHARE = 0.5  # of a time limit, which the proof has in any case: its speed shows only by then
SHORTFALL = 1.5  # a margin on that speed, which mostly falls but is erratic

# What HiGHS sees. Its tolerances are absolute, near 1e-7.
MEAN_COST = 1000.0  # of a tour's edge: far above the tolerances, and far below where they fail
COARSEST_UNIT = 1e4  # whole costs are divided by no more, so that a difference of 1 still shows
MOST_REFINEMENT = 1e4  # but the mean cost stays within this factor of the above

# The entries of the programme's matrix, each of which takes HiGHS about 100 bytes. Nested cuts and
# long edges, as on a circle, could make them quadratic in the cities.
ENTRIES_PER_NODE = 60  # proofs of a thousand cities in the plane have 20 to 45
FEWEST_ENTRIES = 2_000_000  # added to that, so that no problem within a proof's reach is short
INITIAL_CUTS_SHARE = 0.25  # of them, which leaves room for the edges that cross those cuts
FITTING_SHARE = 1 / 16  # if fewer of a round's new edges fit, the programme would only crawl

# Cuts
INITIAL_CUT_NODES = 8  # smaller sets are found in the first rounds anyway
LINE_SHARE = 0.5  # first cuts for each node that tell of a line; in the plane there are far fewer
DOMINO_ROUNDS = 30  # with the trials, a sixth of the time; twice as many find little more
PARITY_TRIALS = 10
CUTS_PER_NODE = 0.2  # in a round; half as many need more rounds, to the same effect
FEWEST_CUTS = 10  # added to that, for small problems
REUSE = 0.7  # better cuts in which a cut's parts have served, on average; more give near copies
IDLE_ROUNDS = 2  # until an unused row goes to the pool; 3 was a tenth slower
POOL_CUTS = 3000  # checking so many takes a twentieth of the time
POOL_VIOLATION = 0.01  # less would not be worth a row
# Cutting gives way to branching when the last rounds have closed less than a share of the gap.
ROOT_TAIL = 0.02  # the root's cuts serve every subproblem, so it is more patient
NODE_TAIL = 0.1  # about what a branching gains
TAIL_ROUNDS = 3  # fewer are too erratic
ROOT_STEPS = 1000  # and they span what a branching costs: on grids, many cheap rounds gain nothing
ROUND_STEPS = 20  # what a round costs besides its steps

# Columns
PRICE_EVERY = 2  # rounds; with fewer pricings, cuts are spent on a solution that lacks edges
COLUMNS_PER_NODE = 2.5  # 2 was a tenth slower
COLUMN_SURPLUS = 1.2  # columns are thinned only when there are so many times too many
SPARE_PER_NODE = 30  # a longer list of edges is no faster to price than a scan of all
RETRY_GAP = 0.7  # after a list has overflowed, the gap must shrink so much before the next try

# Branching
SETS = 12  # candidates; on clusters, sets part the tours far better than edges do
PAIRS = 4
LEAST_DOUBT = 0.3  # a border whose weight is nearer to 2 or 4 hardly changes one side
TRIAL_STEPS = 30  # longer trials choose no better
HOPELESS_RISE = 0.7  # of the best border's lower rise: below it, the other side is not tried
LEAST_RISE = 1e-3  # of the gap; so that a side that does not rise leaves the other to decide
WAITING_BYTES = 2**28  # for subproblems: some thousands of a problem that can be solved
