"""A number becomes the CPU time without a warning only if its label or the user says so."""

import struct

import numpy as np
import pytest

from pyipt import Instance
from pyipt.errors import warnings_to
from pyipt.formats.legacy import read_runs

INSTANCE = Instance.from_coords(np.random.default_rng(0).integers(0, 1000, (30, 2)), "EUC_2D")
CITIES = (np.random.default_rng(1).permutation(30) + 1).tolist()
LENGTH = INSTANCE.length(np.array(CITIES) - 1)
TOUR = " ".join(map(str, CITIES))
TIMES, NONE = [0.31, 0.32, 0.33, 0.34], [None] * 4
TEMPERATURES = [6.2, 7.2, 8.2, 9.2]


@pytest.fixture
def read(file):
    """The times of four runs, and the warnings. Text is a heading and a line for each run."""

    def read(line, heading="", fields=()):
        content = line
        if isinstance(line, str):
            content = f"{heading}\n" + "".join(
                line.format(i=i + 1, L=LENGTH, s=TIMES[i], T=TEMPERATURES[i], tour=TOUR) + "\n"
                for i in range(4)
            )
        said = []
        with warnings_to(said.append):
            runs = read_runs(file(content, "fort.7"), INSTANCE, LENGTH, fields)
        assert [(run.stated, run.fault) for run in runs] == [(LENGTH, "")] * 4
        return [run.seconds for run in runs], [str(warning) for warning in said]

    return read


def layouts(label):
    """The time with this label: by the length, on its own line, by a tour, in a column."""
    return [
        (f"RUN {{i}} L = {{L}} {label} = {{s}}", ""),
        (f"{label} = {{s}}, LENGTH = {{L}}", ""),
        (f"LENGTH = {{L}}\n{label}: {{s}}", ""),
        (f"LENGTH = {{L}} {label} = {{s}}\n{{tour}}", ""),
        (f"{{tour}}\nLENGTH = {{L}}\n{label} = {{s}}", ""),
        (f"LENGTH, {label} = {{L}} {{s}}", ""),
        ("{i} {L} {s}", f"RUN   TOUR LENGTH   {label}"),
        ("{i},{L},{s}", f"run,length,{label}"),
    ]


@pytest.mark.parametrize(
    "label",
    ["CPU", "TIME", "SEC", "cpu_seconds", "CPU-TIME (S)", "T (S)", "Rechenzeit", "TCPU", "runTime"],
)
def test_a_label_of_the_time(read, label):
    for layout in layouts(label):
        assert read(*layout) == (TIMES, []), layout


@pytest.mark.parametrize(
    "label", ["TEMP", "Temperatur", "FINAL TEMP", "BETA", "TIME LIMIT", "TIMESTEP", "MAXTIME"]
)
def test_a_label_of_something_else(read, label):
    for layout in layouts(label):
        assert read(*layout) == (NONE, []), layout


@pytest.mark.parametrize(
    "label", ["T", "tau", "ELAPSED", "TOTAL TIME", "WALL (S)", "AUTOCORR_TIME"]
)
def test_a_doubtful_label_is_taken_with_a_warning(read, label):
    for layout in layouts(label):
        times, (warning,) = read(*layout)
        assert times == TIMES, layout
        assert f"took the number labelled '{label}' for the CPU time" in warning


@pytest.mark.parametrize("label", ["ALPHA", "T0", "T_MIN", "TEND", "ACCEPTANCE RATE", "DAUER"])
def test_an_unknown_label_is_passed_over_with_a_warning(read, label):
    for layout in layouts(label):
        times, (warning,) = read(*layout)
        assert times == NONE, layout
        assert f"no CPU time, though it may be the number labelled '{label}'" in warning


@pytest.mark.parametrize(
    ("line", "heading"),
    [
        (" RUN {i} SEC = {s:.3f} L = {L}.0 T = {T:.3f}", ""),
        ("RUN {i} SEC {s} L {L} T {T}", ""),
        ("T = {T} L = {L} T = {s} SEC", ""),
        ("{s} SECONDS LENGTH = {L} TEMP = {T}", ""),
        ("CPU {s} SEC T {T} L {L}", ""),
        ("L={L}, {s}s, {T}", ""),
        ("L = {L} CPU = {s} WALL = {T} SEC", ""),
        ("L, CPU, T: {L} {s} {T}", ""),
        ("T, CPU = {T} {s} L = {L}", ""),
        ("L = {L} GAP = {T} % TIME = {s}", ""),
        ("{L} {T} {s}", "% LENGTH GAP (%) TIME"),
        ("LENGTH\n{L}\nCPU TIME\n{s}\nTEMPERATURE\n{T}", ""),
        ("LENGTH AT TEMP = {L} CPU = {s} TEMP = n/a", ""),
        ('{{"length": {L}, "t": {T}, "time": {s}}}', ""),
        ("L = {L} T = {T}\nCPU = {s}", ""),
        ("L = {L} CPU = {s}\n{tour}", "START TEMP = 9.5, TIME LIMIT = 60.0"),
        ("{i} {L} {s} {T}", "RUN L SEC T"),
        ("{i} {L} {s} {T}", "# LENGTH TIME T"),
        ("{L} {s} {T}", "# LENGTH TIME T"),
        ("{L} {T} {s}", "TOUR LENGTH FINAL TEMP CPU TIME"),
        ("{L} {s} {T}", "LENGTH T [S] T [K]"),
        ("{i};{L};{s};{T}", ";length;time in s;t"),
        ("{i},{L},{s},{T},checked twice", "run,length,cpu,t,remarks"),
        ("{i},,{L},{T},{s},", "run,seed,length,t,cpu,temp"),
        ("att532 d {L} {T} {s}", "INSTANCE CLASS LENGTH T CPU"),
        ("\x1b[32mL = {L} T = {T} CPU = {s}\x1b[0m", ""),
    ],
)
def test_the_time_beside_a_temperature(read, line, heading):
    assert read(line, heading) == (TIMES, [])


@pytest.mark.parametrize(
    ("line", "heading", "unit"),
    [
        ("L = {L} TIME = {s} MIN", "", 60),
        ("CPU = {s}ms L = {L}", "", 1e-3),
        ("{L} {s}", "LENGTH CPU (HOURS)", 3600),
        ("{L},{s}", "length,time_ms", 1e-3),
    ],
)
def test_units(read, line, heading, unit):
    expected = pytest.approx(np.multiply(TIMES, unit))
    assert read(line, heading) == (expected, [])
    fields = ["length", "time"][:: 1 if line.index("{L") < line.index("{s") else -1]
    assert read(line, heading, fields) == (expected, [])


@pytest.mark.parametrize(
    ("line", "heading", "times", "message"),
    [
        ("{i} {L} {s}", "", TIMES, "fort.7: line 2 (0.31 s): took a number without a label"),
        ("{L} {s}\n{tour}", "", TIMES, "took a number without a label"),
        ("{i} {L} {s}", "RESULTS OF ANNEALING", TIMES, "took a number without a label"),
        ("{i} {L} {s} {T}", "", NONE, "read no CPU time"),
        ("{tour}\n{L} {s} {T}", "", NONE, "read no CPU time"),
        ("{s} {T} {L}\n{tour}", "", NONE, "read no CPU time"),
        ("{i} {L} {T}", "LENGTH AND TEMPERATURE OF EACH RUN", NONE, "read no CPU time"),
        ("L = {L} T = {T} DAUER = {s}", "", NONE, "'T' or 'DAUER'"),
        ("L = {L} TIME = 12:30:0{i}", "", NONE, "read no CPU time"),
        ("L = {L} CPU = {s} TIME = {T}", "", TIMES, "so might be the number labelled 'TIME'"),
        ("L = {L} T {T} SEC {s}", "", TIMES, "took the number labelled 'SEC'"),
        ("L = {L} TIME = {s} UNITS", "", TIMES, "'TIME UNITS'"),
        ("TIME = {s} MIN LENGTH = {L}", "", np.multiply(TIMES, 60), "in units of 60 s"),
        ("L = {L} TIME FOR RUN {i} = {s}", "", TIMES, "took a number without a label"),
        ("{i} {s} {L}", "TIME AND LENGTH", TIMES, "took a number without a label"),
        ("T CPU = {s} {T} L = {L}", "", TIMES, "took the number labelled 'T CPU'"),
        ("L = {L} CPU = {T} %", "", NONE, None),
        ("L = {L} TIME = {i} TICKS", "", NONE, None),
    ],
)
def test_doubts(read, line, heading, times, message):
    found, warnings = read(line, heading)
    assert found == pytest.approx(times)
    assert [message in w and "--fields" in w for w in warnings] == [True] * bool(message)


def test_each_heading_holds_for_its_own_lines(read):
    rows = f"{LENGTH} 0.5\n" * 2
    assert read(f"LENGTH CPU\n{rows}LENGTH TEMP\n{rows}".encode()) == ([0.5, 0.5, None, None], [])
    times, (_,) = read(f"LENGTH CPU\n{rows}LENGTH ACCEPTANCE RATE\n{rows}".encode())
    assert times == [0.5, 0.5, None, None]
    assert read(f"LENGTH CPU\n{rows}# next day\n{rows}".encode()) == ([0.5] * 4, [])


def test_remarks_on_some_rows_and_a_summary(read):
    rows = f"{LENGTH},0.5,\n{LENGTH},0.5,again\n" * 2
    assert read(f"length,cpu,note\n{rows}mean length = {LENGTH}\n".encode()) == ([0.5] * 4, [])


def test_one_time_for_many_runs(read):
    _, (warning,) = read((f"{TOUR}\nL = {LENGTH}\n" * 4 + "CPU = 1.3\n").encode())
    assert "line 9: took the only time for one run's" in warning


def records(*contents):
    return b"".join(struct.pack(f"<i{len(c)}si", len(c), c, len(c)) for c in contents)


@pytest.mark.parametrize(
    "content",
    [
        "{i} {L} {s}",
        "L = {L}\nT = {s}",
        "L = {L} DAUER = {s}\n{tour}",
        f"{f'{LENGTH} ' * 4}\n{' '.join(map(str, TIMES))}\n".encode(),
        records(*(struct.pack("<id", LENGTH, time) for time in TIMES)),
        records(*(struct.pack("<id30i", LENGTH, time, *CITIES) for time in TIMES)),
        records(struct.pack("<4i", *[LENGTH] * 4), struct.pack("<4d", *TIMES)),
    ],
    ids=range(7),
)
def test_the_warnings_advice_settles_the_doubt(read, content):
    _, (warning,) = read(content)
    assert "--fields" in warning
    first = ["run"] * (content == "{i} {L} {s}")
    assert read(content, fields=[*first, "length", "time"]) == (TIMES, [])
    assert read(content, fields=[*first, "length", "skip"]) == (NONE, [])


def test_the_log_of_one_run_is_no_table_of_runs(file):
    log = "".join(f"TEMP = {9 * 0.9**step:.3f} L = {LENGTH - step}\n" for step in range(8))
    with pytest.warns(UserWarning, match="'TEMP' falls from line to line"):
        read_runs(file(log), INSTANCE, LENGTH)
