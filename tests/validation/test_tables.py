import csv
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import pyipt
from pyipt.validation import runner, select, validate
from pyipt.validation.jobs import Outcome
from pyipt.validation.tables import report

RECORDED = Path(__file__).resolve().parents[2] / "validation" / "results" / "tables.csv"
CHEAP = select(instances=["pcb442", "att532"], searches=[50])


def lines(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def replay(line, tsplib):
    instance = pyipt.read(tsplib / f"{line['instance']}.tsp")
    options = {"archive_size": int(line["archive"]), "seed": int(line["seed"])}
    if line["table"] == "I":
        return pyipt.multistart(instance, searches=int(line["searches"]), **options).length
    assert line["searches"] == ""
    return pyipt.thermal_cycling(instance, **options).length


def test_each_line_replays(tsplib, tmp_path):
    rows = select(instances=["pcb442"], archives=[1], searches=[50, None])
    findings = validate(rows, 2, output=tmp_path / "runs.csv", data=tsplib)
    recorded = lines(tmp_path / "runs.csv")
    assert [(n["table"], n["run"]) for n in recorded] == [
        ("I", "1"),
        ("II", "1"),
        ("I", "2"),
        ("II", "2"),
    ]
    assert len({line["seed"] for line in recorded}) == 4
    lengths = [int(line["length"]) for line in recorded]
    assert lengths == [replay(line, tsplib) for line in recorded]
    assert [f.sample.mean for f in findings] == [sum(lengths[::2]) / 2, sum(lengths[1::2]) / 2]


def test_runs_depend_on_neither_the_selection_nor_the_executor(tsplib):
    with ThreadPoolExecutor(3) as threads:
        together = validate(CHEAP, 3, data=tsplib, executor=threads, moves="a")
    (alone,) = validate(CHEAP[1:], 3, data=tsplib, moves="a")
    assert alone.sample == together[1].sample
    assert alone.control == together[1].control != together[0].control


@pytest.fixture
def made(monkeypatch):
    """Stands in for the searches: each run is optimal, in a second for each archive state."""
    jobs = []

    def perform(job):
        jobs.append(job)
        return Outcome(50778, job.options["archive_size"])

    monkeypatch.setattr(runner, "perform", perform)
    return jobs


def test_effort_needs_no_unit_row_in_the_selection(made, tsplib, tmp_path):
    rows, path = select(["II"], ["pcb442"], archives=[5]), tmp_path / "runs.csv"
    (finding,) = validate(rows, 4, output=path, data=tsplib)
    assert (finding.effort, finding.paper_effort) == (5, 6)
    assert {line["table"] for line in lines(path)} == {"II"}
    table = [[cell.strip() for cell in n.split("|")[1:-1]] for n in report([finding]).split("\n")]
    assert table[2][4:] == ["paper", "50778", "50912", "19/20", "50785", "", "60", "6", ""]
    assert table[3][4:9] == ["pyipt", "50778", "50778", "4/4", "50778.0"]
    assert table[3][10:] == ["5", "5", "agrees"]


def test_only_missing_runs_are_made_and_only_wanted_ones_count(made, tsplib, tmp_path):
    def runs(count, **options):
        made.clear()
        options |= {"output": tmp_path / "r.csv", "data": tsplib, "control": False}
        (finding,) = validate(CHEAP[:1], count, **options)
        assert finding.sample.runs == count
        return [job.label["run"] for job in made]

    assert runs(2) == ["1", "2"]
    assert runs(4) == ["3", "4"]
    assert runs(3) == []
    assert runs(1, ipt=False) == ["1"]


def test_runs_of_another_release_are_pointed_out(made, tsplib, tmp_path):
    path = tmp_path / "runs.csv"
    validate(CHEAP, 1, output=path, data=tsplib, control=False)
    path.write_text(path.read_text().replace(lines(path)[0]["version"] + "\n", "0.0.1\n"))
    with pytest.warns(UserWarning, match=r"runs of pyipt 0\.0\.1"):
        validate(CHEAP, 1, output=path, data=tsplib, control=False)


def test_the_bar_estimates_the_time_left(made, tsplib, capsys):
    validate(CHEAP[:1], 1, data=tsplib)
    assert capsys.readouterr() == ("", "")
    validate(CHEAP, 2, data=tsplib, progress=True)
    out, err = capsys.readouterr()
    assert not out
    assert "0/4 runs" in err
    assert "left]" in err
    assert "control: " in err


def test_a_failing_run_keeps_those_before_it(monkeypatch, tsplib, tmp_path):
    def perform(job):
        if job.label["run"] != "1":
            raise MemoryError
        return Outcome(50778, 1)

    monkeypatch.setattr(runner, "perform", perform)
    with ThreadPoolExecutor(1) as thread, pytest.raises(MemoryError):
        validate(CHEAP, 9, output=tmp_path / "runs.csv", data=tsplib, executor=thread)
    assert len(lines(tmp_path / "runs.csv")) == 2


@pytest.mark.parametrize(
    "row", ["I,pcb442,50,1", "I,att532,50,1", "I,rat783,50,1", "II,pcb442,,3", "II,att532,,1"]
)
def test_the_recorded_runs_replay(tsplib, row):
    line = next(n for n in lines(RECORDED) if ",".join(list(n.values())[:4]) == row)
    assert replay(line, tsplib) == int(line["length"])


def test_every_row_is_recorded_twenty_times():
    counts = Counter(tuple(line.values())[:4] for line in lines(RECORDED))
    rows = [(r.table, r.instance, str(r.searches or ""), str(r.archive)) for r in select()]
    assert counts == dict.fromkeys(rows, 20)
