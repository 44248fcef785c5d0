"""What holds for every plan, and for its schedules on a clock that the test moves."""

import math
from dataclasses import replace
from itertools import islice, pairwise

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from pyipt._solve.budget import Budget, Counters
from pyipt._solve.params import DEFAULT
from pyipt._solve.plan import Features, plan
from pyipt._solve.schedules import Order

MEMBER = 0.01  # seconds


@st.composite
def problems(draw, least=15, most=20_000):
    cities = int(math.exp(draw(st.floats(math.log(least + 0.5), math.log(most)))))
    if draw(st.booleans()):
        return Features(cities, has_coordinates=True, has_fixed_edges=draw(st.booleans()))
    return Features(cities, directed=draw(st.booleans()), geometry=draw(st.floats(0, 1)))


workers = st.integers(1, 64)


def orders(features, budget):
    """The populations of one worker, for as long as they end within the time."""
    schedule, counters = plan(features, budget, DEFAULT).restarts, Counters()
    while order := schedule.next(counters, 0, budget):
        left = budget.seconds_left - order.members * MEMBER / order.threads
        if left < 0:
            return
        yield order
        budget = budget._replace(seconds_left=left, member_seconds=MEMBER)
        counters += Counters(populations=1, members=order.members, latest_size=order.members)


def passes(cities, seconds):
    budget, counters = Budget(seconds, member_seconds=MEMBER), Counters()
    schedule = plan(Features(cities, has_coordinates=True), budget, DEFAULT).passes
    while (whole := schedule.next(counters, budget)) and budget.seconds_left >= 0:
        budget = budget._replace(seconds_left=budget.seconds_left - whole.members * MEMBER)
        counters += Counters(passes=1, latest_size=whole.members)
        yield whole, budget.seconds_left >= 0


@given(problems(most=10**7), workers, st.floats(0, 1e4), st.booleans())
def test_the_method_depends_on_the_problem_alone(features, count, seconds, share_memory):
    own = plan(features, Budget(seconds, count, share_memory), DEFAULT)
    assert own == plan(features, Budget(seconds, count, share_memory), DEFAULT)
    assert own.method == plan(features, Budget(), DEFAULT).method != "exact"
    assert own.method == "restarts" or features.has_coordinates


@given(problems(), workers, st.booleans(), st.sampled_from([1, math.inf]))
def test_a_polish_is_put_off_only_for_a_machine_that_would_wait(features, count, threads, seconds):
    own = plan(features, Budget(seconds, count, threads), DEFAULT)
    assert bool(own.restart.polish_reach) != bool(own.late_polish) and own.regional.polish_reach
    assert bool(own.late_polish) == (count > 1 and not threads and seconds == math.inf)
    assert bool(own.late_polish) == (own.final.temperature < own.restart.temperature)


@given(st.integers(15, 200))
def test_few_points_get_one_population_and_a_table_more_patience(cities):
    table, points = (Features(cities, has_coordinates=own) for own in (False, True))
    (only,) = orders(points, Budget())
    assert only.members < plan(table, Budget(), DEFAULT).restarts.quiet


def test_methods_follow_each_other_by_size():
    sizes = [3, 10, 100, 10_000, 10**5, 10**7]
    methods = [plan(Features(n, has_coordinates=True), Budget(), DEFAULT).method for n in sizes]
    assert methods == ["exact"] * 2 + ["restarts"] * 2 + ["regions"] * 2


@given(problems())
def test_a_hurry_never_lengthens_the_set_up(features):
    calm, hurried = (
        plan(features, Budget(left, seconds_spent=1), DEFAULT).set_up for left in (math.inf, 1)
    )
    assert not calm.skips_trees and hurried.skips_trees != features.has_coordinates
    assert not (calm.reports_curve and features.has_fixed_edges)


@given(problems(), workers, st.booleans())
@example(Features(3000, geometry=0), 2, False)  # there is work for just one large population each
def test_without_a_time_limit_workers_share_about_the_same_work(features, count, share_memory):
    alone = sum(order.members for order in orders(features, Budget()))
    shared = list(orders(features, Budget(workers=count, share_memory=share_memory)))
    total = sum(order.members for order in shared)
    least = DEFAULT.least_population
    # No population is smaller than the least, which shows where there are only a few such.
    assert total >= 0.85 * alone - least * (alone < 4 * least)
    assert total <= alone * (1.15 if share_memory or count == 1 else 0.7 * count) or (
        alone < 2 * least and total <= count * least
    )
    assert all(order.members >= least for order in shared)
    assert all(1 <= order.threads <= (count if share_memory else 1) for order in shared)


@given(problems(), workers)
def test_with_ample_time_populations_never_shrink_and_fit_the_memory(features, count):
    taken = list(islice(orders(features, Budget(1e9, count)), 150))
    assert all(a.members <= b.members for a, b in pairwise(taken))
    for order in taken:
        nodes = order.members * features.size * (count // order.threads)
        assert nodes <= DEFAULT.population_nodes or order.members == DEFAULT.least_population


@given(problems(most=5000), st.floats(1, 100))
def test_a_time_limit_is_used_up_by_populations_that_finish(features, seconds):
    members = sum(
        order.members for order in orders(features, Budget(seconds, member_seconds=MEMBER))
    )
    assert 0.85 * seconds <= members * MEMBER <= seconds + 1e-9


@given(problems(most=15_000), st.floats(0.1, 0.9), st.floats(0.2, 0.5))
def test_drawing_a_last_populations_tours_does_not_shrink_it(features, share, seconds):
    times = {"latest_tour_seconds": share * MEMBER, "latest_member_seconds": (1 - share) * MEMBER}
    counters = Counters(populations=1, latest_size=30, **times)
    budget = Budget(seconds, member_seconds=MEMBER)
    schedule = plan(features, budget, DEFAULT).restarts
    order = schedule.next(counters, 0, budget)
    later = budget._replace(seconds_left=seconds - order.members * share * MEMBER)
    assert order.is_last and schedule.next(counters, 0, later, order.members) >= order
    assert schedule.next(counters, 0, later, 10**6).members * (1 - share) * MEMBER < later[0]


def test_a_large_problems_only_population_is_split_for_a_final():
    features, budget = Features(20_000, has_coordinates=True), Budget(2, member_seconds=MEMBER)
    trial = Counters(populations=1, latest_size=12)
    halved, whole = (
        plan(features, budget, replace(DEFAULT, halving_cities=cities)).restarts
        for cities in (19_000, 21_000)
    )
    assert halved.next(trial, 0, budget).members == whole.next(trial, 0, budget).members // 2


@given(st.integers(30_001, 10**7))
def test_without_a_time_limit_passes_grow_and_end(cities):
    sizes = [whole.members for whole, _ in islice(passes(cities, math.inf), 20)]
    assert sizes[0] == 0 and 2 <= len(sizes) < 20 and sizes == sorted(set(sizes))


@given(st.integers(30_001, 10**6), st.floats(0.7, 8))
def test_the_largest_pass_takes_much_of_a_time_limit_and_ends_within_it(cities, seconds):
    largest = max(whole.members for whole, ends in passes(cities, seconds) if ends)
    assert largest * MEMBER > 0.35 * seconds


@pytest.mark.parametrize("slowness", [0.6, 2])
def test_the_regions_of_the_last_pass_make_up_for_a_wrong_guess(slowness):
    budget = Budget(10, member_seconds=0.25)
    schedule = plan(Features(100_000, has_coordinates=True), budget, DEFAULT).passes
    whole = schedule.next(Counters(passes=2, latest_size=8), budget)
    budget, used = budget._replace(member_seconds=0), []
    for region in range(10):
        used.append(schedule.members_now(whole, 1 - region / 10, budget))
        left = budget.seconds_left - used[-1] * 0.025 * slowness
        budget = Budget(left, member_seconds=0.25 * slowness)
    assert used[0] == whole.members != used[1] and 0 <= budget.seconds_left < 1


@given(st.integers(30_001, 10**8), workers, st.booleans())
def test_a_pass_gives_all_workers_something_and_has_few_pieces(cities, count, share_memory):
    budget = Budget(workers=count, share_memory=share_memory)
    schedule = plan(Features(cities, has_coordinates=True), budget, DEFAULT).passes
    for whole, _ in passes(cities, math.inf):
        layout = schedule.layout(whole, budget)
        assert layout.threads in (1, count if share_memory else 1)
        assert cities / layout.region <= max(DEFAULT.passes.most_regions, 9 * count)
        assert not layout.inner_region or cities // layout.region >= count


@pytest.mark.parametrize("share", [0.5, 0.95])
def test_a_last_population_keeps_its_margin_while_its_tours_are_drawn(share):
    times = {"latest_tour_seconds": share * MEMBER, "latest_member_seconds": (1 - share) * MEMBER}
    counters, seconds = Counters(populations=1, latest_size=60, **times), 200 * MEMBER
    budget, drawn = Budget(seconds, member_seconds=MEMBER), 0
    schedule = plan(Features(2000), budget, DEFAULT).restarts
    while (members := schedule.next(counters, 0, budget, drawn).members) > drawn:
        drawn += math.ceil((members - drawn) / 2)
        budget = budget._replace(seconds_left=seconds - drawn * share * MEMBER)
    assert 0.85 * seconds < members * MEMBER < 0.92 * seconds
    just_enough = budget._replace(seconds_left=1.15 * drawn * (1 - share) * MEMBER)
    assert schedule.next(counters, 0, just_enough, drawn).members >= drawn


def test_the_reach_grows_without_a_jump_as_the_geometry_fades():
    features = (Features(2000, geometry=1 - step / 20) for step in range(21))
    reaches = [plan(own, Budget(), DEFAULT).first_tours.reach for own in features]
    assert all(a < b < 1.5 * a for a, b in pairwise(reaches))


def test_a_deep_descent_leaves_fewer_members_to_a_search_without_a_limit():
    plane, cloud = (plan(Features(5000, geometry=own), Budget(), DEFAULT) for own in (1, 0))
    assert cloud.first_tours.reach > 10 * plane.first_tours.reach
    assert 2 * cloud.restarts.total < plane.restarts.total


def test_a_large_table_gets_a_descent_before_an_ascent_that_may_be_cut_short():
    def set_up(**budget):
        return plan(Features(3000), Budget(**budget), DEFAULT).set_up

    early, late = set_up(seconds_left=9, seconds_spent=0.1), set_up(seconds_left=4, seconds_spent=5)
    assert early.early_reach and not (early.is_hurried or early.skips_trees) and late.is_hurried
    assert not set_up().early_reach


def test_a_revision_is_for_a_stall_or_for_the_rest_of_a_time_limit():
    def wants(features, seconds, quiet, members):
        counters = Counters(quiet_populations=quiet, latest_size=100)
        schedule = plan(features, Budget(seconds), DEFAULT).restarts
        return schedule.wants_revision(counters, Order(members))

    points = Features(5000, has_coordinates=True)
    assert wants(points, 10, 1, 104) and wants(points, 10, 0, 8) and not wants(points, 10, 0, 104)
    assert not wants(points, math.inf, 1, 8) and not wants(Features(5000), 10, 1, 8)
