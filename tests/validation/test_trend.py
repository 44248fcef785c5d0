"""The test across the rows, on lengths whose true distribution is known, and on the record."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from pyipt.validation import _trend
from pyipt.validation.verdict import Sample

SHAPES = (  # the excess over the best known length
    lambda random, runs: np.round(random.normal(3000, 700, runs)),
    lambda random, runs: np.round(random.exponential(30, runs)),
    lambda random, runs: random.choice([0, 0, 0, 7, 17, 40], runs),
    lambda random, runs: random.choice([0, 134], runs, p=[0.95, 0.05]),
)


def sample(lengths):
    """As `Sample.from_lengths`, but fast enough for a simulation."""
    spread = lengths.std(ddof=1) if len(lengths) > 1 else 0.0
    return Sample(len(lengths), lengths.min(), lengths.max(), lengths.mean(), spread, 0)


def printed(lengths):
    low, high, mean, hits = lengths.min(), lengths.max(), round(lengths.mean()), sum(lengths == 0)
    return Sample.from_summary(20, low=low, high=high, mean=mean, hits=hits, rounding=0.5)


def scores(runs, factor, draws):
    """Of 16 rows, in which our excesses are `factor` times the paper's."""
    random = np.random.default_rng(0)
    return [
        _trend.score(
            (sample(factor * shape(random, runs)), printed(shape(random, 20)))
            for shape in SHAPES * 4
        )
        for _ in range(draws)
    ]


def test_a_rows_score_has_mean_0_and_variance_1_over_all_splits():
    lengths = np.array([0, 0, 0, 0, 3, 7, 134.0])
    splits = [list(split) for split in combinations(range(7), 2)]
    z = [_trend.score([(sample(lengths[s]), sample(np.delete(lengths, s)))]) for s in splits]
    assert (np.mean(z), np.var(z)) == pytest.approx((0, 1))


@pytest.mark.parametrize("runs", [1, 3, 20])
def test_false_alarms_keep_to_the_level(runs):
    alarms = [_trend.p_value(z) < _trend.LEVEL for z in scores(runs, 1, 400)]
    assert 0.02 < np.mean(alarms) < 0.08  # 5%, give or take three standard errors


def test_a_fifth_less_excess_is_mostly_found():
    assert np.mean([z < -1.96 for z in scores(20, 0.8, 100)]) > 0.8


def test_ties_say_nothing_and_rounding_little():
    tied = Sample(20, 5, 5, 5, 0, 20)
    differing = (Sample(20, 5, 6, 5.4, 0.5, 12), Sample(20, 5, 6, 5, 0.5, 12))
    assert _trend.score([(tied, tied)]) == 0
    assert _trend.score([differing, (tied, tied)]) == _trend.score([differing]) > 2
    assert _trend.score([(differing[0], replace(differing[1], rounding=0.5))]) < 1.3


def cells(text):
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in text.splitlines()]


def test_the_summary_of_the_record(findings):
    """The counts and the efforts were worked out from the two CSV files, without the package."""
    text = _trend.report(findings)
    assert ["both", "38", "30", "3", "5", "-11.1", "< 0.001"] in cells(text)
    assert ["I", "12", "3", "0.94", "0.80", "1.05"] in cells(text)
    assert ["II", "20", "20", "1.39", "1.05", "1.93"] in cells(text)
    assert "our tours are shorter" in text


@pytest.mark.parametrize(("shift", "words"), [(0, "cannot tell"), (30, "our tours are longer")])
def test_the_other_outcomes(findings, shift, words):
    moved = [
        replace(found, sample=replace(found.row.sample, mean=found.row.sample.mean + shift))
        for found in findings[:3]
    ]
    assert words in _trend.report(moved)


def test_one_row_has_no_trend_and_the_unit_no_effort(findings):
    assert _trend.report(findings[:1]) == ""
    assert cells(_trend.report([replace(findings[1], effort=0)]))[2][:4] == ["I", "1", "0", "0.00"]
