"""`pyipt solve`, run in this process."""

import errno
import json
import os
import time
from pathlib import Path

import pytest

import pyipt
from pyipt import formats

STOPS = "name,x,y\nA,0,0\nC,4,3\n=B,4,0\nD,0,3\n"
FROM_ZERO = "DIMENSION:4\nEDGE_WEIGHT_TYPE:EUC_2D\nNODE_COORD_SECTION\n1 4 3\n0 0 0\n2 4 0\n3 0 3\n"


@pytest.fixture
def stops(file):
    return file(STOPS, "stops.csv")


@pytest.fixture
def no_search(monkeypatch):
    monkeypatch.setattr(pyipt, "solve", lambda *_, **__: pytest.fail("the search began"))


def test_summary_and_outputs(command, stops):
    status, out, err = command("solve stops.csv -o r.csv -o r.tour -o r.json")
    summary = {key: text.strip() for key, text in (s.split(":", 1) for s in out.splitlines())}
    assert (status, err) == (0, "")
    assert (summary["tour"], summary["length"]) == ("A -> =B -> C -> D", "14")
    assert "coordinates in columns 'x', 'y'" in summary["read as"]
    assert Path("r.csv").read_text() == "name,x,y\nA,0,0\n'=B,4,0\nC,4,3\nD,0,3\n"
    assert pyipt.read_tour("r.tour").tolist() == pyipt.read_tour("r.json").tolist() == [0, 2, 1, 3]


def test_the_summary_says_how_good_the_tour_is(command):
    assert "gap:           0 (proved optimal)" in command("solve --random 40 --gap 0")[1]
    assert "% above the optimum" in command("solve --random 200 --seed 1 --gap 0.1")[1]
    assert "bound" not in command("solve --random 40")[1]


def test_the_json_has_the_bound(command):
    plain, fraction, percent = (
        json.loads(command(f"solve --random 200 --seed 1 --json {option}")[1])
        for option in ("", "--gap 0.02", "--gap 2%")
    )
    assert plain["lower_bound"] is plain["gap"] is None
    assert fraction["lower_bound"] == percent["lower_bound"] < plain["length"]
    assert percent["gap"] == pytest.approx(percent["length"] / percent["lower_bound"] - 1)
    assert 0 < percent["gap"] <= 0.02 and percent["stop_reason"] == "gap"


def test_only_a_terminal_gets_a_long_tour_shortened(command, monkeypatch):
    def tour(options):
        return command(f"solve --seed 1 --target 1000 {options}")[1].splitlines()[0].split()[1:]

    piped = tour("--random 101")
    assert sorted(map(int, piped)) == list(range(1, 102))
    monkeypatch.setattr("sys.stdout.isatty", lambda: True)
    shown = tour("--random 101")
    assert shown[:17] == [*piped[:8], "...", *piped[-8:]]
    assert " ".join(shown[17:]) == "(all 101 with --output FILE, --json or a pipe)"
    assert " ".join(tour("--random 101 -o r.tour")[17:]) == "(all 101 in r.tour)"
    assert len(tour("--random 100")) == 100


def test_open_path_between_named_cities(command, stops):
    answer = json.loads(command("solve stops.csv --open --start c --end A --json")[1])
    assert (answer["labels"], answer["tour"]) == (["C", "=B", "D", "A"], [1, 2, 3, 0])
    assert (answer["length"], answer["closed"]) == (11, False)


def test_a_file_numbered_from_zero_keeps_its_numbering(command, file):
    file(FROM_ZERO, "z.tsp")
    answer = json.loads(command("solve z.tsp --start 3 -o z.tour --json")[1])
    assert answer["labels"] == [3, 0, 2, 1]
    assert "TOUR_SECTION\n3\n0\n2\n1\n-1" in Path("z.tour").read_text()
    assert pyipt.read("z.tsp").length(pyipt.read_tour("z.tour")) == 14


@pytest.mark.parametrize(
    ("options", "method", "keywords"),
    [
        ("", pyipt.solve, {}),
        (
            "--method multistart --searches 2 --moves a --no-ipt",
            pyipt.multistart,
            {"searches": 2, "moves": "a", "ipt": False},
        ),
        (
            "--method thermal-cycling --archive-size 1 --moves a",
            pyipt.thermal_cycling,
            {"archive_size": 1, "moves": "a"},
        ),
        ("--method anneal --sweeps 1 --runs 2", pyipt.anneal, {"sweeps": 1, "runs": 2}),
    ],
)
def test_methods_agree_with_the_library(command, options, method, keywords):
    command("solve --random 60 --seed 1 --time-limit 0 -o points.csv")
    answer = json.loads(command(f"solve points.csv --seed 7 --json {options}")[1])
    result = method(pyipt.read("points.csv"), seed=7, **keywords)
    assert (answer["tour"], answer["length"]) == (result.tour.tolist(), result.length)


def test_the_printed_seed_repeats_a_random_run(command):
    first = json.loads(command("solve --random 20 --json")[1])
    again = json.loads(command(f"solve --random 20 --json --seed {first['seed']}")[1])
    assert (again["tour"], again["length"]) == (first["tour"], first["length"])


@pytest.mark.parametrize("name", ["best.tour", "best.csv", "best.json"])
def test_every_output_serves_as_the_initial_tour(command, name):
    best = json.loads(command(f"solve --random 40 --seed 1 --json -o {name}")[1])
    line = f"solve --random 40 --seed 1 --json --time-limit 0 --initial {name}"
    assert json.loads(command(line)[1])["length"] == best["length"]


def test_reading_counts_against_the_time_limit(command, stops, monkeypatch):
    load, solve, limits = formats.load, pyipt.solve, []
    monkeypatch.setattr(formats, "load", lambda *a, **k: time.sleep(0.2) or load(*a, **k))
    monkeypatch.setattr(pyipt, "solve", lambda i, **k: limits.append(k["time_limit"]) or solve(i))
    command("solve stops.csv --time-limit 5")
    assert limits[0] <= 4.8


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("", "FILE --random is required"),
        ("missing.tsp", "missing.tsp: No such file"),
        ("stops.csv -o nowhere/r.csv", "nowhere/r.csv: No such file"),
        ("stops.csv --plot nowhere/r.png", "nowhere/r.png: No such file"),
        ("stops.csv --plot r.bmp", "must end in .png"),
        ("stops.csv -o r.xlsx", "--output writes .tour"),
        ("stops.csv -o ./stops.csv", "would overwrite the input"),
        ("stops.csv --plot a.png --plot-convergence a.png", "would overwrite another output"),
        ("stops.csv --start Q", "no city is called 'Q'"),
        ("stops.csv --end A", "--end needs --open"),
        ("stops.csv --open --start A --end 1", "the same city"),
        ("stops.csv --sweeps 3", "--sweeps needs --method anneal"),
        ("stops.csv --time-limit nan", "--time-limit must be"),
        ("stops.csv --gap -1", "--gap must be a fraction"),
        ("stops.csv --gap nan", "--gap must be a fraction"),
        ("stops.csv --gap one%", "invalid gap value"),
        ("stops.csv --gap 0 --method anneal", "--gap needs --method auto"),
        ("stops.csv --seed -1", "--seed must be at least 0"),
        ("- --initial -", "only one file"),
        ("--random 0", "--random must be at least 1"),
        ("--random 2000000000", "--random must be at most"),
        ("--random 5 --columns x,y", "not for --random"),
    ],
)
def test_bad_input_is_one_line_before_the_search(command, stops, no_search, options, message):
    status, out, err = command(f"solve {options}")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err
    assert os.listdir() == ["stops.csv"]


def test_errors_call_cities_as_the_file_does(command, file):
    nodes = "NODE_COORD_SECTION\n1 0 0\n2 4 3\n3 4 0\n4 0 3\nFIXED_EDGES_SECTION\n1 2\n-1"
    file("DIMENSION:4\nEDGE_WEIGHT_TYPE:EUC_2D\n" + nodes, "f.tsp")
    file("1 3 2 4", "t.tour")
    assert "from city 1 to city 2" in command("solve f.tsp --initial t.tour")[2]


def test_the_tour_is_printed_even_if_the_disk_fills_up(command, stops, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    status, out, err = command("solve stops.csv -o r.tour --json")
    assert (status, json.loads(out)["length"]) == (2, 14)
    assert err == "pyipt: error: r.tour: No space left on device\n"


def test_names_cannot_steer_the_terminal_or_break_the_json(command, file):
    file(b"name,x,y\n\x1b[2J\xf6\x81,0,0\nb,1,1\n", "odd.csv")
    assert "\x1b" not in command("solve odd.csv")[1]
    assert json.loads(command("solve odd.csv --json")[1])["labels"] == ["\x1b[2Jö?", "b"]


def test_pictures(command, stops):
    assert command("solve stops.csv --plot t.png --plot-convergence c.SVG")[0] == 0
    assert Path("t.png").read_bytes().startswith(b"\x89PNG")
    assert "best length" in Path("c.SVG").read_text()


@pytest.mark.parametrize("method", ["auto", "multistart", "thermal-cycling", "anneal"])
@pytest.mark.parametrize("label", ["", "TOUR: "])
def test_every_method_starts_from_a_file_of_tours(command, file, method, label):
    line = "solve --random 40 --seed 1 --json"
    best = json.loads(command(line)[1])
    tours = [range(1, 41), [city + 1 for city in best["tour"]]]
    file("".join(f"{label}{' '.join(map(str, tour))}\n" for tour in tours), "fort.7")
    status, out, _ = command(f"{line} --method {method} --initial fort.7 --target 100")
    assert (status, json.loads(out)["length"]) == (0, best["length"])
