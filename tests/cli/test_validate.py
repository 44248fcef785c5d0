"""`pyipt validate` in real processes, which get killed."""

import csv
import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import psutil
import pytest
from matplotlib.image import imread

from pyipt.cli import main

ROW = ["--instance", "pcb442", "--searches", "50"]
RUNS = 8
RECORDED = Path(__file__).resolve().parents[2] / "validation" / "results" / "tables.csv"
# Workers import the main script anew, so the fault reaches them too.
WITHOUT_TRANSCRIPTION = """
import sys
from pyipt._kernels.paper import TourOperations
from pyipt.cli import main

TourOperations.transcribe = lambda self, a, b: b if b.energy < a.energy else a
if __name__ == "__main__":
    sys.exit(main())
"""


@pytest.fixture
def command(tsplib, tmp_path):
    return ["validate", "--data", str(tsplib), "--output", str(tmp_path / "runs.csv")]


def recorded(folder):
    if not (folder / "runs.csv").exists():
        return []
    with open(folder / "runs.csv", newline="") as file:
        return sorted((n["seed"], n["length"]) for n in csv.DictReader(file) if n["version"])


@pytest.fixture(scope="module")
def undisturbed(tsplib, tmp_path_factory):
    from pyipt.validation import select, validate

    folder = tmp_path_factory.mktemp("undisturbed")
    validate(select([], ["pcb442"], [50]), RUNS, output=folder / "runs.csv", data=tsplib)
    return recorded(folder)


def wait_for(condition):
    deadline = time.monotonic() + 90
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.005)
    return value


@pytest.fixture
def start(tmp_path):
    """Starts Python with the arguments, and kills it at the end of the test."""
    with ExitStack() as stack:

        def start(*arguments, **options):
            process = subprocess.Popen(
                [sys.executable, *arguments], cwd=tmp_path, text=True, **options
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        yield start


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_after_kill_9_the_same_command_goes_on(command, start, undisturbed, tmp_path, capsys):
    command += [*ROW, "--runs", str(RUNS)]
    process = start("-m", "pyipt", *command, "--workers", "2")
    wait_for(lambda: len(recorded(tmp_path)) >= 2)
    children = psutil.Process(process.pid).children()
    process.kill()
    process.wait()
    before = (tmp_path / "runs.csv").read_text()
    assert len(recorded(tmp_path)) < RUNS
    wait_for(lambda: all(map(has_ended, children)))

    assert main([*command, "--workers", "-1"]) == 0
    assert (tmp_path / "runs.csv").read_text().startswith(before)
    assert recorded(tmp_path) == undisturbed
    assert f"/{RUNS} " in capsys.readouterr().out


@pytest.mark.parametrize("victim", ["group", "worker"])
def test_ctrl_c_or_a_dead_worker_gets_one_line(command, start, tmp_path, victim):
    arguments = [*command, *ROW, "--runs", "5000", "--workers", "1"]
    process = start("-m", "pyipt", *arguments, stderr=subprocess.PIPE, start_new_session=True)
    wait_for(lambda: recorded(tmp_path))
    if victim == "group":
        os.killpg(process.pid, signal.SIGINT)
    else:
        children = psutil.Process(process.pid).children()
        next(child for child in children if "spawn_main" in str(child.cmdline())).kill()
    line, *more = process.communicate(timeout=60)[1].splitlines()
    assert more == []
    expected = (130, "interrupted") if victim == "group" else (2, "repeat the command")
    assert (process.returncode, line[-len(expected[1]) :]) == expected


def test_a_dask_cluster_that_loses_a_worker(command, start, undisturbed, tmp_path):
    distributed = pytest.importorskip("distributed")
    local = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]
    local += ["--scheduler-file", "scheduler.json"]
    start("-m", "distributed.cli.dask_scheduler", *local, "--port", "0")
    one = ["--no-nanny", "--nthreads", "1", "--local-directory", "."]
    workers = [start("-m", "distributed.cli.dask_worker", *local, *one) for _ in range(2)]
    file = str(tmp_path / "scheduler.json")
    with distributed.Client(scheduler_file=file, timeout=60, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=60)
        pids = client.run(os.getpid)
        (address,) = [address for address, pid in pids.items() if pid == workers[0].pid]
        where = ["--scheduler", client.scheduler.address]
        process = start("-m", "pyipt", *command, *ROW, "--runs", str(RUNS), *where)
        wait_for(lambda: recorded(tmp_path) and client.processing()[address])
        workers[0].kill()
        assert len(recorded(tmp_path)) < RUNS
        assert process.wait(timeout=120) == 0
    assert recorded(tmp_path) == undisturbed


@pytest.mark.parametrize("weakening", [["--moves", "a"], ["--moves", "c", "--no-ipt"]])
def test_a_weakened_method_is_worse(command, weakening, capsys):
    assert main([*command, *ROW, "--runs", "5", "--workers", "1", *weakening]) == 1
    assert "| worse " in capsys.readouterr().out


def test_without_ipt_the_row_agrees_but_the_control_fails(command, capsys):
    assert main([*command, "--table", "I", *ROW, "--no-ipt", "--workers", "1"]) == 1
    out, err = capsys.readouterr()
    assert "Verdicts: 1 agrees." in out
    assert "The control failed on pcb442:" in out
    assert not err


def test_a_sound_record_does_not_hide_a_broken_transcription(command, start, tmp_path):
    shutil.copy(RECORDED, tmp_path / "runs.csv")
    (tmp_path / "broken.py").write_text(WITHOUT_TRANSCRIPTION)
    process = start("broken.py", *command, "--quick", "--workers", "1", stdout=subprocess.PIPE)
    out = process.communicate(timeout=120)[0]
    assert process.returncode == 1
    assert "worse" not in out
    assert "The control failed on pcb442, att532, rat783:" in out


def test_a_whole_record_gets_its_control_and_its_picture(command, tmp_path, capsys):
    shutil.copy(RECORDED, tmp_path / "runs.csv")
    assert main([*command, "--quick", "--workers", "1", "--plot", str(tmp_path / "rows.png")]) == 0
    out = capsys.readouterr().out
    assert (out.count("| passed "), out.count("Across the rows")) == (3, 1)
    assert imread(tmp_path / "rows.png").std() > 0
    assert (tmp_path / "runs.csv").read_bytes() == RECORDED.read_bytes()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--table", "III"], "table must be one of I, II"),
        (["--instance", "berlin52"], "instance must be one of pcb442"),
        (["--table", "2", "--searches", "50"], "no row of the paper matches"),
        (["--figures", "--table", "I"], "has its own curves"),
        (["--figures", "--plot", "rows.png"], "--plot draws the tables' rows"),
        (["--plot", "rows.txt"], "a picture's name must end in"),
        (["--plot", "no-such-folder/rows.png"], "No such file"),
        (["--output", "rows.png", "--plot", "rows.png"], "would overwrite"),
        (["--scheduler", "no-such-scheme://127.0.0.1:1"], "Dask"),
        (["--runs", "0"], "runs must be at least 1"),
        (["--workers", "0"], "workers must be at least 1"),
        (["--workers", "2", "--scheduler", "x"], "not allowed with"),
        (["--data", "no-such-folder"], "pcb442.tsp is not in no-such-folder"),
        (["--output", "."], "no regular file"),
    ],
)
def test_bad_options_get_one_line(command, options, message, capsys, tmp_path):
    assert main([*command, *options]) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert message in err
    assert not list(tmp_path.iterdir())
