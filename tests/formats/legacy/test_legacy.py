"""Files really written by gfortran, and damaged ones."""

import subprocess
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from gfortran import compile_program

from pyipt import InputError, Instance
from pyipt.formats.legacy import read_runs

# Most of these files have no labels; test_times.py tests the warnings.
pytestmark = pytest.mark.filterwarnings("ignore:.*CPU time:pyipt.InputWarning")

SOURCE = Path(__file__).with_name("write_runs.f")
TIMES = [0.125, 1.375, 12.625, 3.3]
ORDERS = ("little", "big")
TOURS_ONLY = ["list", "tight", "column", "closed", "padded"]
TOURS_ONLY += [f"{name}.{order}" for name in ("bare", "matrix") for order in ORDERS]
WITH_FIGURES = ["before", "after", "inline", "labelled", "i4"]
WITH_FIGURES += [f"{n}.{order}" for n in ("scalars", "double", "short", "long") for order in ORDERS]
TABLES = ["table", "table_d", "headed", "worded", "arrays", "rows.little", "rows.big"]


def make_runs(size):
    random = np.random.default_rng(size)
    instance = Instance.from_coords(random.integers(0, 1000, (size, 2)), "EUC_2D")
    tours = [random.permutation(size) for _ in TIMES]
    return SimpleNamespace(
        instance=instance, tours=tours, lengths=list(map(instance.length, tours))
    )


def write(program, runs, folder, tours=None):
    numbers = [len(runs.instance), len(TIMES)]
    for length, seconds, tour in zip(runs.lengths, TIMES, tours or runs.tours, strict=True):
        numbers += [length, seconds, *(tour + 1)]
    subprocess.run(program, input="\n".join(map(str, numbers)), text=True, cwd=folder, check=True)
    return lambda name, **options: read_runs(
        folder / name, runs.instance, runs.lengths[0], **options
    )


@pytest.fixture(scope="module")
def writer(tmp_path_factory):
    return compile_program([SOURCE], tmp_path_factory.mktemp("writer"))


@pytest.fixture(scope="module", params=[14, 100, 532, 1201])
def written(request, writer, tmp_path_factory):
    runs = make_runs(request.param)
    runs.read = write(writer, runs, tmp_path_factory.mktemp("runs"))
    return runs


def cycle(tour):
    return np.roll(tour, -tour.argmin()).tolist()


def check_tours(found, runs):
    assert [run.fault for run in found] == [""] * len(TIMES)
    assert [cycle(run.tour) for run in found] == [cycle(tour) for tour in runs.tours]


def check_figures(found, runs):
    assert [run.stated for run in found] == runs.lengths
    assert [run.seconds for run in found] == pytest.approx(TIMES)


def test_every_layout(written, subtests):
    for name in TOURS_ONLY + WITH_FIGURES + TABLES:
        with subtests.test(name):
            found = written.read(name)
            if name in TABLES:
                assert all(run.tour is None for run in found)
            else:
                check_tours(found, written)
            if name in TOURS_ONLY:
                assert {(run.stated, run.seconds) for run in found} == {(None, None)}
            else:
                check_figures(found, written)


def test_table_followed_by_a_tour(written):
    tour, *table = written.read("summary")
    assert tour.tour.tolist() == written.tours[-1].tolist()
    check_figures(table, written)


@pytest.mark.parametrize("flag", ["-frecord-marker=8", "-fmax-subrecord-length=100"])
def test_other_record_markers(flag, tmp_path):
    runs = make_runs(100)
    read = write(compile_program([SOURCE], tmp_path, flag), runs, tmp_path)
    for order in ORDERS:
        check_tours(read(f"double.{order}"), runs)
        check_figures(read(f"double.{order}"), runs)


@pytest.mark.parametrize("size", [52, 1201])
@pytest.mark.parametrize("place", [0, 30, -1])
@pytest.mark.parametrize("kind", ["repeated", "outside"])
def test_one_damaged_tour_spares_the_others(writer, tmp_path, subtests, size, place, kind):
    runs = make_runs(size)
    tours = [tour.copy() for tour in runs.tours]
    tours[1][place] = tours[1][20] if kind == "repeated" else size + 6
    read = write(writer, runs, tmp_path, tours)
    for name in [
        "list",
        "before",
        "after",
        "labelled",
        "i4",
        "tight",
        "bare.big",
        "scalars.little",
    ]:
        with subtests.test(name):
            found = read(name)
            assert [bool(run.fault) for run in found] == [False, True, False, False]
            assert f"city {runs.tours[1][place] + 1} is missing" in found[1].fault
            assert f"is {kind}" in found[1].fault
            for i in (0, 2, 3):
                assert found[i].tour.tolist() == runs.tours[i].tolist()
                assert found[i].stated == (runs.lengths[i] if name in WITH_FIGURES else None)


SMALL = make_runs(30)
LENGTH = SMALL.lengths[0]
CITIES = (SMALL.tours[0] + 1).tolist()


def line(cities):
    return " ".join(map(str, cities)) + "\n"


@pytest.fixture
def read(tmp_path):
    def read(content, columns=()):
        path = tmp_path / "fort.7"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_runs(path, SMALL.instance, LENGTH, columns)

    return read


@pytest.mark.parametrize(
    ("cities", "fault"),
    [
        (CITIES[:-1], "it has 29 cities, not 30"),
        (CITIES[:12], "it has 12 cities, not 30"),
        ([*CITIES, CITIES[3]], "it has 31 cities, not 30"),
        ([*CITIES, 31], "city 31 is outside 1 to 30"),
        ([city - 1 for city in CITIES], "city 0 is outside 1 to 30"),
        ([*CITIES[:9], "**", *CITIES[10:]], "overflowed"),
    ],
)
def test_faults_are_named(read, cities, fault):
    bad, good = read(f"{LENGTH}\n{line(cities)}{LENGTH}\n{line(CITIES)}")
    assert bad.tour is None
    assert fault in bad.fault
    assert (good.fault, good.stated) == ("", LENGTH)


def test_a_tour_must_hold_the_fixed_edges(tmp_path):
    instance = Instance.from_coords(SMALL.instance.coords, "EUC_2D", fixed_edges=[(0, 29)])
    (tmp_path / "tours").write_text(line(range(30, 0, -1)) + line([*range(1, 29), 30, 29]))
    faults = [run.fault for run in read_runs(tmp_path / "tours", instance, LENGTH)]
    assert faults == ["", "invalid tour: it lacks the fixed edge from 1 to 30"]


def test_a_tour_called_optimal(read):
    (run,) = read(f"OPTIMAL TOUR: {line(CITIES)}")
    assert (run.tour + 1).tolist() == CITIES


def test_zeros_in_a_table_beside_a_tour(read):
    _, *table = read("".join(f"{LENGTH + i} {i % 2} 2.5\n" for i in range(4)) + line(CITIES))
    assert [run.stated for run in table] == [LENGTH + i for i in range(4)]


def test_tsplib_tours(read):
    column = "\n".join(map(str, CITIES))
    head = f"NAME : x30.{LENGTH}.tour\nCOMMENT : Length = {LENGTH}\nTYPE : TOUR\nDIMENSION : 30\n"
    first, second = read(f"{head}TOUR_SECTION\n{column}\n-1\n{line(CITIES[::-1])}-1\n-1\nEOF\n")
    assert (first.stated, second.stated) == (LENGTH, None)
    assert (first.tour + 1).tolist() == CITIES == (second.tour[::-1] + 1).tolist()


@pytest.mark.parametrize("stated", [LENGTH + 1, 10 * LENGTH])
def test_a_wrong_length_is_read_as_it_stands(read, stated):
    assert [run.stated for run in read(f"{stated}\n{line(CITIES)}")] == [stated]


@pytest.mark.parametrize(
    "text",
    [
        "{0} 0.25D+01\n{0} 0.25d1\n",
        "{0}.0;2,5\n{0},0;2,5\n",
        "{0} 2,5\r\n\r\n{0} 2,5\r\n",
        "run,length,time\n1,{0},2.5\n2,{0},0.25+001\n",
        "LENGTH = {0}\nTIME = 2.5\nLENGTH = {0}\nTIME = 2.5\nMEAN LENGTH = {0}.0\n",
        "30 {0}\n１ {0} ２.５\n2 {0} 2.5\n",
        "2*7 {0} 2.5\n2*7 {0} 2.5\n",
    ],
)
def test_spellings_of_a_table(read, text):
    assert [(run.stated, run.seconds) for run in read(text.format(LENGTH))] == [(LENGTH, 2.5)] * 2


def test_columns_settle_what_sizes_cannot(read):
    text = f"{LENGTH + 900} {LENGTH} 7\n{LENGTH + 800} {LENGTH} 9\n"
    with pytest.raises(InputError, match="several columns"):
        read(text)
    found = read(text, ["start", "length", "time"])
    assert [(run.stated, run.seconds) for run in found] == [(LENGTH, 7), (LENGTH, 9)]
    (run,) = read(f"{LENGTH} 4711\n{line(CITIES)}", ["seed", "length"])
    assert run.stated == 4711


def test_an_overflowed_length_is_a_fault(read):
    found = read(f"1 {LENGTH} 2.5\n2 ***** 2.5\n3 {LENGTH} 2.5\n")
    assert [run.fault for run in found] == ["", "the stated length is no number", ""]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "neither a tour of 30 cities"),
        ("STOP 1\n", "neither a tour of 30 cities"),
        (line(range(1, 101)), "another instance"),
        ("\n".join(map(str, np.random.default_rng(0).permutation(9000) + 1)), "another instance"),
        (f"1 {LENGTH} 2.5\n2 {LENGTH}2.5\n3 {LENGTH} 2.5\n", "line 2 is not like"),
        (f"1,{LENGTH},n/a\n2,{LENGTH},2.5\n3,{LENGTH},2.5\n", "line 1 is not like"),
        (f"1,{LENGTH},\n2,{LENGTH},2.5\n3,{LENGTH},2.5\n", "line 1 is not like"),
        (f"1 {LENGTH} 2.5\n2 {LENGTH} 2.5\n3 {LENGTH} n/a\n", "line 3 is not like"),
        (f"length;time\n{LENGTH / 1000};2,5\n", "cannot be of this instance.*thousands"),
        (f'length,time\n"{LENGTH:,}",2.5\n', "marks between thousands"),
        (np.array([120, *CITIES, 120, 120, 1, 2], "<i4").tobytes(), "record 2 is cut short"),
        (np.array([120, *CITIES[:9]], ">i4").tobytes(), "unformatted records"),
    ],
    ids=range(12),
)
def test_refusals_name_the_file_and_the_cause(read, content, message):
    with pytest.raises(InputError, match=f"fort.7: .*{message}"):
        read(content)
