"""--checkpoint and --scheduler."""

import json
import os
from pathlib import Path

import pytest

METHODS = ["auto", "multistart", "thermal-cycling", "anneal"]


@pytest.mark.parametrize("method", METHODS)
def test_random_cities_without_a_seed_are_resumed(command, method):
    line = f"solve --random 60 --method {method} --json"
    first = json.loads(command(f"{line} --checkpoint run --target 1000")[1])
    second = json.loads(command(f"{line} --checkpoint run")[1])
    assert (first["stop_reason"], second["stop_reason"]) == ("target", "finished")
    assert "resumed_at" not in first and second["resumed_at"] <= second["seconds"]
    assert second["seed"] == first["seed"] and second["length"] <= first["length"]
    if method != "auto":
        assert second["tour"] == json.loads(command(f"{line} --seed {first['seed']}")[1])["tour"]
    assert os.listdir() == ["run"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--checkpoint ./stops.csv", "would overwrite the input"),
        ("--checkpoint r.json -o r.json", "would overwrite the checkpoint"),
        ("--checkpoint r.png --plot r.png", "would overwrite the checkpoint"),
        ("--checkpoint t.tour --initial t.tour", "t.tour: this is no checkpoint"),
        ("--checkpoint nowhere/run", "nowhere/run: No such file"),
        ("--checkpoint -", "needs the name of a file"),
        ("--checkpoint run --sweeps 7", "sweeps is 100, but this call's is 7"),
        ("--scheduler tcp://127.0.0.1:1", "--scheduler needs --method auto or multistart"),
    ],
)
def test_bad_options_change_no_file(command, file, options, message):
    file("0 0\n4 3\n4 0\n0 3\n", "stops.csv")
    assert command("solve stops.csv --method anneal --checkpoint run -o t.tour")[0] == 0
    before = {path: path.read_bytes() for path in Path().iterdir()}
    status, out, err = command(f"solve stops.csv --method anneal {options}")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.parametrize("method", ["auto", "multistart"])
def test_a_scheduler_gets_the_work(command, dask_client, method):
    def tasks():
        return sum(dask_client.run(lambda dask_worker: dask_worker.state.executed_count).values())

    line, before = f"solve --random 300 --seed 1 --method {method} --json", tasks()
    status, out, err = command(f"{line} --scheduler {dask_client.scheduler.address}")
    assert (status, err) == (0, "")
    assert tasks() > before
    if method == "multistart":
        assert json.loads(out)["tour"] == json.loads(command(line)[1])["tour"]
