"""Checkpoints of format 1, each written in the middle of a search; never write them anew."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import pyipt
from pyipt._run.checkpoint_file import read_tree

FOLDER = Path(__file__).with_name("checkpoints")
CITIES = np.arange(120)
POINTS = pyipt.Instance.from_coords(np.c_[CITIES**2 % 997, CITIES**3 % 991], "EUC_2D")
SETTINGS = {
    "solve": {},
    "multistart": {"searches": 12, "moves": "a"},
    "thermal_cycling": {"archive_size": 3, "moves": "a"},
    "anneal": {},
}


def stored(path):
    with path.open("rb") as file:
        return read_tree(file)


@pytest.mark.parametrize("name", SETTINGS)
def test_a_stored_search_goes_on(name, tmp_path):
    path = Path(shutil.copy(FOLDER / f"{name}.npz", tmp_path))
    before, method = stored(path), getattr(pyipt, name)
    assert before["state"] and (name != "solve" or before["state"]["unfinished"])
    result = method(POINTS, checkpoint=path, **SETTINGS[name])
    assert (result.seed, result.stop_reason) == (7, "finished")
    assert result.length < POINTS.length(before["course"]["best"])
    assert result.history[0][0] == before["course"]["history"][0][0]
    if name != "solve":
        assert result.tour.tolist() == method(POINTS, seed=7, **SETTINGS[name]).tour.tolist()
