"""Figures and claims, on curves whose true answers are known and on a few real runs."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from matplotlib.image import imread

import pyipt
from pyipt.cli import main
from pyipt.validation import claims, curves, figures, runner
from pyipt.validation.curves import Point
from pyipt.validation.jobs import Outcome


def power_law(speed, values):
    return [Point(k, np.array([1000 / np.sqrt(k)] * 2), k / speed) for k in values]


def test_the_speed_up_is_read_off_at_equal_accuracy():
    slow, fast = power_law(1, [1, 10, 100]), power_law(30, [2, 7, 5000])
    for excess in (700, 333, 100):
        assert claims.speed_up(fast, slow, excess) == pytest.approx(30)
    assert claims.speed_up(fast, slow, 99) is None
    assert claims.speed_up(fast, slow, 900) is None


def test_a_pooled_point_is_the_mean_over_all_choices():
    excesses = np.random.default_rng(0).integers(0, 50, 9).astype(float)
    best = [min(four) for four in combinations(excesses, 4)]
    assert Point(1, excesses, 1, best_of=4).excess == pytest.approx(np.mean(best))
    plain = Point(1, excesses, 1)
    assert (plain.excess, plain.error) == pytest.approx((excesses.mean(), excesses.std(ddof=1) / 3))


def test_a_pooled_point_has_an_honest_error():
    random = np.random.default_rng(1)
    points = [Point(1, random.exponential(400, 40), 1, best_of=4) for _ in range(150)]
    assert np.mean([point.excess for point in points]) == pytest.approx(100, rel=0.08)
    spread = np.std([point.excess for point in points])
    assert np.mean([point.error for point in points]) == pytest.approx(spread, rel=0.2)


def test_the_command_on_made_up_runs(monkeypatch, tsplib, tmp_path):
    """IPTLS is made seven times as fast as its absence, and all else alike."""
    monkeypatch.setattr(claims, "_RANDOM_SIZES", (200,))  # the checked build is slow on more

    def perform(job):
        size = next(
            job.options[n] for n in ("searches", "sweeps", "archive_size") if n in job.options
        )
        optimum = {"att532": 27686, "fl1577": 22249}[job.label["instance"]]
        excess = 0 if size in (8, 12) else 1000 / size**0.5
        return Outcome(optimum + excess, size / (7 if job.options.get("ipt", True) else 1))

    monkeypatch.setattr(runner, "perform", perform)
    measured = curves.measure(4, output=tmp_path / "runs.csv", data=tsplib)
    found = {claim.subject: claim.ours for claim in claims.claims(measured)}
    assert found["Speed-up of class-d multi-start by IPTLS, at large K"] == "7 at 0.4% (K = 80)"
    assert found["Speed-up of thermal cycling by IPTLS"] == "7 at 3.6%; 7 at 2.6%"
    assert found["Optimal runs on att532, Na = 12"].startswith("4 of 4; worst 27686")
    assert found["Optimal runs on fl1577, Na = 8"].startswith("1 of 1; worst 22249")

    before = (tmp_path / "runs.csv").read_text()
    options = ["--runs", "4", "--data", str(tsplib), "--output", str(tmp_path / "runs.csv")]
    assert main(["validate", "--figures", *options]) == 0
    assert (tmp_path / "runs.csv").read_text() == before
    for number in (1, 2, 3):
        red, green, _, _ = imread(tmp_path / f"figure{number}.png").T
        assert (red - green > 0.5).sum() > 200  # class d with IPTLS is red in all three


def test_every_curve_is_a_call_of_the_public_function(monkeypatch, tsplib):
    drawn = {name for _, names in figures.FIGURES for name in names}
    plans = {n: replace(p, values=p.values[:1]) for n, p in curves.PLANS.items() if n in drawn}
    monkeypatch.setattr(curves, "PLANS", plans)
    monkeypatch.setattr(curves, "POOLED", ())
    measured = curves.measure(1, data=tsplib)
    assert measured.keys() == drawn
    job = curves._job(plans["a, IPTLS, 10"], 16, 1, {"att532": b""})
    result = pyipt.multistart(pyipt.read(tsplib / "att532.tsp"), 16, 10, "a", seed=job.seed)
    assert measured["a, IPTLS, 10"][0].excess == result.length - 27686
