"""The test of one comparison: against scipy's, and its power and false alarms by simulation."""

import numpy as np
import pytest
from scipy import stats

from pyipt.validation import _difference
from pyipt.validation._difference import difference

SHAPES = {  # the excess over the optimum; `weakness` 0 and 1 are two methods
    # As multi-start on att532 with K = 10, with and without IPTLS: 84 ± 30 and 109 ± 35.
    "few searches": lambda random, runs, weakness: np.round(
        random.gamma(7.7 + 1.8 * weakness, 10.9 + 0.55 * weakness, runs)
    ),
    "long tail": lambda random, runs, weakness: np.round(
        random.exponential(30 + 60 * weakness, runs)
    ),
    "half optimal": lambda random, runs, weakness: (
        random.choice([7, 17, 40], runs) * (random.random(runs) < 0.5 + 0.4 * weakness)
    ),
    # The trap hides the difference from the means, but not from the counts of optima.
    "rare trap": lambda random, runs, weakness: random.choice(
        [0, 2, 134], runs, p=[0.9 - 0.5 * weakness, 0.05 + 0.5 * weakness, 0.05]
    ),
}
DRAWS = 400


def judge(ours, theirs, **options):
    return difference(ours, theirs, min(*ours, *theirs), **options)


@pytest.fixture
def simulate(monkeypatch):
    """Pairs of series. Fewer dealings are quicker, and leave the level as it is."""
    monkeypatch.setattr(_difference, "_DEALINGS", 1000)

    def simulate(shape, theirs, weakness):
        random = np.random.default_rng(0)
        draw = SHAPES[shape]
        return [(draw(random, 20, 0), draw(random, theirs, weakness)) for _ in range(DRAWS)]

    return simulate


@pytest.mark.parametrize(("theirs", "level"), [(20, 0.05), (4, 0.05), (20, 0.2)])
@pytest.mark.parametrize("shape", SHAPES)
def test_false_alarms_keep_to_the_level(simulate, shape, theirs, level):
    found = [judge(*pair, level=level) for pair in simulate(shape, theirs, 0)]
    alarms = sum(tested.verdict != "agrees" for tested in found)
    misses = sum(not tested.interval[0] <= 0 <= tested.interval[1] for tested in found)
    least, most = stats.binom.interval(0.999, DRAWS, level)
    assert max(alarms, misses) <= most
    if shape in ("few searches", "long tail"):  # without many ties, the level is used up
        assert alarms >= least


@pytest.mark.parametrize(
    ("shape", "power"),
    [("few searches", 0.55), ("long tail", 0.8), ("half optimal", 0.55), ("rare trap", 0.8)],
)
def test_power_is_at_least_about_that_of_a_t_test(simulate, shape, power):
    pairs = simulate(shape, 20, 1)
    verdicts = [judge(*pair).verdict for pair in pairs]
    plain = stats.ttest_ind(*np.array(pairs).transpose(1, 2, 0)).pvalue <= 0.05
    assert verdicts.count("better") >= max(power * DRAWS, 0.95 * plain.sum())
    assert verdicts.count("worse") <= 0.025 * DRAWS


@pytest.mark.parametrize("sizes", [(5, 7), (9, 3), (20, 25), (40, 12)])
def test_p_values_are_scipys(sizes):
    random = np.random.default_rng(sizes)
    ours, theirs = (SHAPES["half optimal"](random, n, i) for i, n in enumerate(sizes))
    tested = judge(ours, theirs)
    tolerance = 1e-9 if sum(sizes) == 12 else 0.02  # all dealings, or a sample
    for p, score in ((tested.p_means, lambda x: x), (tested.p_hits, lambda x: 1 * (x == 0))):
        samples = score(ours), score(theirs)
        expected = stats.permutation_test(samples, lambda a, _, axis: a.sum(axis), random_state=0)
        assert p == pytest.approx(expected.pvalue, abs=tolerance)
    least = min(tested.p_means, tested.p_hits)
    assert least <= tested.p_value <= 2 * least
    assert judge(ours[::-1], random.permutation(theirs)) == tested


@pytest.mark.parametrize(("ours", "theirs", "pooled"), [(1, 9, False), (9, 1, True)])
def test_the_interval_is_the_wider_of_students_and_welchs(ours, theirs, pooled):
    random = np.random.default_rng(1)
    a, b = random.normal(0, ours, 20), random.normal(3, theirs, 5)
    expected = stats.ttest_ind(a, b, equal_var=pooled).confidence_interval(0.9)
    assert judge(a, b, level=0.1).interval == pytest.approx(tuple(expected))


def test_series_without_spread():
    same = judge([5] * 20, [5] * 20)
    assert (same.verdict, same.p_value, same.interval) == ("agrees", 1, (0, 0))
    assert judge([6] * 20, [5] * 20).verdict == "worse"
    assert judge([5] * 20, [6] * 20).verdict == "better"


def test_rounding_is_no_difference():
    tested = difference([1234.5678] * 20, [1234.57] * 20, best=1234.575, rounding=0.005)
    assert (tested.verdict, tested.p_value) == ("agrees", 1)
    assert tested.interval[0] < 0 < tested.interval[1]
