"""The sizes of the populations, on a clock that the test moves."""

import math
from itertools import islice
from types import SimpleNamespace

from pyipt._solve.pace import RegionPace, RoundPace


def played(make_pace, time_limit, member_seconds=0.01):
    run = SimpleNamespace(seconds=0.0, time_limit=time_limit, done=None)
    for size in make_pace(run):
        run.seconds += size * member_seconds
        if run.seconds > time_limit:
            return
        yield size


def passes(cities, time_limit, last=100):
    return played(lambda run: RegionPace(run, cities, last, 0), time_limit)


def rounds(time_limit, steady=50, leap=math.inf, total=0):
    return played(
        lambda run: RoundPace(run, 8, 60, steady=steady, leap=leap, total=total), time_limit
    )


def test_without_a_time_limit_there_is_one_round():
    assert list(rounds(math.inf, total=55, steady=12)) == [55]


def test_rounds_leap_to_their_steady_size_and_then_creep_to_the_largest():
    assert list(islice(rounds(1e6), 7)) == [8, 50, 52, 55, 58, 60, 60]
    assert list(islice(rounds(1e6, leap=2.5), 4)) == [8, 20, 50, 52]


def test_the_last_few_rounds_that_would_fit_become_one():
    assert list(rounds(0.685, steady=20))[:2] == [8, 54]


def test_without_a_time_limit_the_last_pass_has_the_size_asked_for():
    assert list(passes(1000, math.inf)) == [8, 13, 22, 37, 62, 100]
    assert list(passes(1000, math.inf, last=80)) == [8, 13, 22, 37, 80]
    assert list(passes(1000, math.inf, last=8)) == [8]


def test_large_problems_skip_small_populations():
    assert list(islice(passes(11_000, 1e6), 6)) == [8, 32, 128, 217, 368, 512]


def test_the_largest_pass_takes_much_of_a_time_limit_and_ends_within_it():
    for limit in (0.7, 1, 2, 3, 5, 8):
        assert max(passes(1000, limit)) * 0.01 > 0.4 * limit


def test_regions_shrink_their_populations_when_they_run_late():
    run = SimpleNamespace(seconds=0.0, time_limit=10.0, done=None)
    pace = RegionPace(run, 100_000, 32, member_seconds=0.25)
    planned, used = next(iter(pace)), []
    for _ in range(10):  # each region takes twice as long as guessed
        used.append(pace.size_now())
        run.seconds += used[-1] * 0.05
        pace.record(used[-1], 10_000)
    assert used[0] == planned == 36 and 9 < run.seconds <= 10


def test_the_last_pass_enlarges_its_populations_when_it_runs_early():
    run = SimpleNamespace(seconds=0.0, time_limit=10.0, done=None)
    pace = RegionPace(run, 100_000, 32, member_seconds=0.25)
    planned, used = next(iter(pace)), []
    for _ in range(10):  # each region takes 60% of the time that was guessed
        used.append(pace.size_now())
        run.seconds += used[-1] * 0.015
        pace.record(used[-1], 10_000)
    assert used[0] == planned < min(used[1:]) and 9 < run.seconds <= 10
