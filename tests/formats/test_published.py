"""The TSPLIB95 files against their published lengths."""

import csv

import numpy as np
import pytest

import pyipt


@pytest.mark.parametrize(
    ("name", "length"), [("pcb442", 221440), ("att532", 309636), ("gr666", 423710)]
)
def test_check_values(tsplib, name, length):
    instance = pyipt.read(tsplib / f"{name}.tsp")
    assert instance.length(np.arange(len(instance))) == length


def test_optimal_tours_have_the_published_lengths(tsplib):
    optima = dict(csv.reader((tsplib / "optima.csv").read_text().splitlines()))
    paths = sorted(tsplib.glob("*.opt.tour"))
    assert paths
    for path in paths:
        name = path.name.replace(".opt.tour", ".tsp")
        assert pyipt.read(tsplib / name).length(pyipt.read_tour(path)) == int(optima[name]), name


def test_every_instance_has_the_symmetry_of_its_type(tsplib):
    for path in [*tsplib.glob("*.tsp"), *tsplib.glob("*.atsp")]:
        assert pyipt.read(path).symmetric == (path.suffix == ".tsp"), path.name


def test_fixed_edges_and_display_data(tsplib):
    assert pyipt.read(tsplib / "linhp318.tsp").fixed_edges.tolist() == [[0, 213]]
    assert pyipt.read(tsplib / "gr120.tsp").coords[-1].tolist() == [31, 140]
