"""`pyipt merge`."""

import json
from pathlib import Path

import numpy as np
import pytest

import pyipt

RING = list(range(12))


@pytest.fixture
def ring(tmp_path):
    """Cities on a circle, and two tours that each have one flaw."""
    angles = np.arange(12) * np.pi / 6
    np.savetxt(tmp_path / "ring.txt", np.column_stack([np.cos(angles), np.sin(angles)]))
    pyipt.write_tour(tmp_path / "a.tour", [0, 2, 1, *RING[3:]])
    pyipt.write_tour(tmp_path / "b.tour", [*RING[:7], 8, 7, *RING[9:]])


def test_the_good_parts_are_combined(command, ring):
    status, out, _ = command("merge ring.txt a.tour b.tour --json -o m.tour --plot parts.svg")
    answer = json.loads(out)
    assert status == 0
    assert answer["tour"] == pyipt.read_tour("m.tour").tolist() == RING
    assert answer["length"] < min(answer["input_lengths"])
    assert "taken from a" in Path("parts.svg").read_text()


def test_a_tour_of_another_instance_is_refused(command, ring):
    pyipt.write_tour("c.tour", [0, 1, 2])
    status, _, err = command("merge ring.txt a.tour c.tour")
    assert status == 2
    assert "c.tour: line 3: DIMENSION is 3, but the instance has 12" in err


def test_an_early_interrupt_keeps_the_best_input(command, ring, monkeypatch):
    def interrupted(*args, **kwargs):
        raise KeyboardInterrupt

    monkeypatch.setattr(pyipt, "merge", interrupted)
    pyipt.write_tour("c.tour", RING)
    status, out, _ = command("merge ring.txt a.tour c.tour --json")
    assert (status, json.loads(out)["tour"]) == (130, RING)
