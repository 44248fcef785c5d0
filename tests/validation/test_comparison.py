import pickle

import numpy as np
import pytest

import pyipt
from pyipt import InputError
from pyipt.cli import main
from pyipt.result import percent_up
from pyipt.validation import compare

POINTS = np.random.default_rng(3).integers(0, 5000, (200, 2))
INSTANCE = pyipt.Instance.from_coords(POINTS, "EUC_2D")
WEAK = {"searches": 2, "moves": "a"}


@pytest.fixture(scope="module")
def tours():
    return [pyipt.multistart(INSTANCE, seed=seed, **WEAK).tour for seed in range(12)]


def written(path, tours, lengths=None):
    lengths = lengths or [INSTANCE.length(tour) for tour in tours]
    lines = [f"{n}\n{' '.join(map(str, t + 1))}\n" for n, t in zip(lengths, tours, strict=True)]
    path.write_text("".join(lines))
    return path


@pytest.mark.parametrize(
    ("parameters", "verdict"),
    [
        (WEAK, "agrees"),
        ({"searches": 3}, "better"),
        ({"method": "anneal", "sweeps": 1, "pruning": None}, "worse"),
    ],
)
def test_verdicts(tours, tmp_path, parameters, verdict):
    comparison = compare(INSTANCE, written(tmp_path / "runs", tours), **parameters)
    assert comparison.verdict == verdict
    assert (comparison.legacy.runs, comparison.ours.runs) == (12, 20)
    assert f"Verdict on pyipt: {verdict}" in str(comparison)


def test_the_level_decides_and_the_report_gives_the_figures(tours, tmp_path):
    path = written(tmp_path / "runs", tours)
    comparison = compare(INSTANCE, path, repeats=8, searches=1, moves="a")
    tested = comparison.difference
    assert tested.mean == pytest.approx(comparison.ours.mean - comparison.legacy.mean)
    assert (tested.level, tested.verdict) == (0.05, comparison.verdict)
    low, high = tested.interval
    assert f"95% confidence interval is {low:.0f} to {high:.0f}." in str(comparison)
    assert f"p = {tested.p_means:.3g} for the means, p = {tested.p_hits:.3g}" in str(comparison)
    assert f"p = {tested.p_value:.3g} for both" in str(comparison)
    verdicts = [
        compare(INSTANCE, path, repeats=8, level=level, searches=1, moves="a").verdict
        for level in (tested.p_value / 2, tested.p_value * 2)
    ]
    assert verdicts == ["agrees", "worse"]


def test_a_single_legacy_run(file):
    path = file(f"LENGTH = {pyipt.multistart(INSTANCE, 5, seed=0).length}")
    comparison = compare(INSTANCE, path, **WEAK)
    assert (comparison.ours.runs, comparison.verdict) == (40, "worse")
    assert "says nothing" not in str(comparison)
    assert "cannot give a p below 0.5." in str(compare(INSTANCE, path, repeats=3, **WEAK))


def test_lengths_printed_in_full_are_exact_and_others_are_not(file):
    square = pyipt.Instance.from_coords([[0, 0], [0, 3086], [3086, 3086], [3086, 0]], "EUC_2D")
    for stated, verdict in [(12344, "agrees"), (12345, "better"), ("0.1234E+05", "agrees")]:
        comparison = compare(square, file(f"L = {stated}\n" * 8), repeats=8, **WEAK)
        assert comparison.verdict == verdict
        assert np.ptp(comparison.difference.interval) == (10 if isinstance(stated, str) else 0)
        assert (comparison.legacy.hits, comparison.ours.hits) == (8 * (verdict == "agrees"), 8)


def test_a_comparison_of_an_earlier_version_still_prints(tours, tmp_path):
    comparison = compare(INSTANCE, written(tmp_path / "runs", tours[:2]), repeats=2, **WEAK)
    del vars(comparison)["difference"]
    assert "Verdict on pyipt: agrees" in str(pickle.loads(pickle.dumps(comparison)))


def test_the_gain_of_merging(tours, tmp_path):
    comparison = compare(INSTANCE, written(tmp_path / "runs", tours), repeats=2, **WEAK)
    best = min(map(INSTANCE.length, tours))
    assert comparison.gain == best - INSTANCE.length(comparison.merged) > 0
    assert f"a gain of {comparison.gain} " in str(comparison)


def test_each_tour_gets_its_largest_possible_excess(tours, tmp_path):
    comparison = compare(INSTANCE, written(tmp_path / "runs", tours[:3]), repeats=2, **WEAK)
    optimum = pyipt.solve(INSTANCE, seed=0).length
    assert 0.98 * optimum < comparison.lower_bound <= optimum
    for run in comparison.runs:
        assert run.excess == pytest.approx(run.length / comparison.lower_bound - 1)
        assert f"| {percent_up(run.excess)} " in str(comparison)


def test_a_length_below_the_bound_is_pointed_out(file):
    comparison = compare(INSTANCE, file("LENGTH\n45000\n61000\n"), repeats=2, **WEAK)
    assert "the stated 45000 is not for this instance" in str(comparison)


def test_stability_and_faults(tmp_path):
    shuffled = np.random.default_rng(0).permutation(200)
    tours = [shuffled, *(pyipt.local_search(INSTANCE, shuffled, moves) for moves in "add")]
    lengths = [INSTANCE.length(tour) for tour in tours]
    tours[3] = np.where(tours[3] == 8, 9, tours[3])
    path = written(tmp_path / "runs", tours, [lengths[0], lengths[1] - 1, *lengths[2:]])
    comparison = compare(INSTANCE, [path], repeats=2, **WEAK)
    assert [run.stable for run in comparison.runs] == ["", "a", "abcd", None]
    assert [run.fault for run in comparison.runs] == [
        "",
        f"wrong length: stated {lengths[1] - 1}, is {lengths[1]}",
        "",
        "invalid tour: city 10 is repeated; city 9 is missing",
    ]
    assert comparison.legacy.mean == pytest.approx(np.mean(lengths[:3]))


@pytest.mark.parametrize(
    ("form", "shift", "wrong"), [(".2f", 0, False), (".3E", 0, False), (".2f", 2, True)]
)
def test_a_real_length_is_right_to_its_printed_digits(tours, tmp_path, form, shift, wrong):
    instance = pyipt.Instance.from_coords(POINTS)
    stated = format(instance.length(tours[0]) + shift, form).replace("E", "D")
    (run,) = compare(
        instance, written(tmp_path / "run", tours[:1], [stated]), repeats=2, **WEAK
    ).runs
    assert bool(run.fault) == wrong


def test_a_run_in_both_a_table_and_a_tour_file_counts_once(tours, tmp_path):
    lines = [f"{i + 1} {INSTANCE.length(tour)} 0.{i % 2 + 1}D+02\n" for i, tour in enumerate(tours)]
    (tmp_path / "table").write_text("".join(lines))
    files = [tmp_path / "table", written(tmp_path / "tours", tours[:3])]
    with pytest.warns(pyipt.InputWarning, match="without a label for the CPU time"):
        comparison = compare(INSTANCE, files, repeats=2, **WEAK)
    assert (comparison.legacy.runs, comparison.legacy_seconds) == (12, 15)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "tabu"}, "method must be one of"),
        ({"method": "thermal-cycling", "searches": 5}, "a parameter of thermal_cycling"),
        ({"searches": 0}, "searches must be at least 1"),
        ({"repeats": 1}, "at least 2"),
        ({"level": 5}, "level must be below 1"),
        ({"level": 0}, "level must be above 0"),
    ],
)
def test_bad_options(tours, tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        compare(INSTANCE, written(tmp_path / "runs", tours[:1]), **options)


def test_the_command(tours, tmp_path, capsys):
    lines = [f"{city} {x} {y}\n" for city, (x, y) in enumerate(POINTS, start=1)]
    head = "TYPE: TSP\nDIMENSION: 200\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n"
    (tmp_path / "x.tsp").write_text(head + "".join(lines))
    pyipt.write_tour(tmp_path / "last.tour", tours[-1])
    files = [written(tmp_path / "runs", tours[:-1]), tmp_path / "last.tour"]
    command = [
        "compare",
        str(tmp_path / "x.tsp"),
        *map(str, files),
        "--searches",
        "2",
        "--moves",
        "a",
    ]
    assert main(command) == 0
    expected = compare(INSTANCE, files, **WEAK)
    out = capsys.readouterr().out
    assert out.count("| ok ") == 12
    assert f"{expected.ours.mean:.8g}" in out
    assert "95% confidence" in out
    assert main([*command, "--runs", "2", "--workers", "1", "--level", "0.2"]) == 0
    assert "80% confidence" in capsys.readouterr().out
    written(files[0], [tours[0][:-1]], [INSTANCE.length(tours[0])])
    assert main(command) == 1
    assert "it has 199 cities, not 200" in capsys.readouterr().out
    files[0].write_text("nothing here")
    assert main(command) == 2
    assert "runs: found neither a tour" in capsys.readouterr().err
