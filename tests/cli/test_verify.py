"""`pyipt solve --certificate` and `pyipt verify`."""

import errno
import json
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def towns(file):
    rows = [f"T{k},{k * 37 % 101},{k * k % 53}" for k in range(30)]
    file("\n".join(["name,x,y", *rows]), "towns.csv")


def test_a_proof_is_checked_in_the_files_terms(command):
    route = "--metric EUC_2D --open --start T7"
    solved = json.loads(command(f"solve towns.csv {route} --gap 0 --certificate p.gz --json")[1])
    checked = json.loads(command(f"verify towns.csv p.gz {route} --json")[1])
    for key in ("length", "lower_bound", "gap", "closed", "tour", "labels"):
        assert checked[key] == solved[key]
    status, out, _ = command("verify towns.csv p.gz --metric EUC_2D")
    assert status == 0 and "an open path from city T7 to any city" in out
    assert "0 (proved optimal)" in out
    for options, cause in ("", "for other costs"), ("--metric EUC_2D --no-open", "an open path"):
        status, out, err = command(f"verify towns.csv p.gz {options}")
        assert (status, out) == (2, "") and "p.gz is refused" in err and cause in err


def test_that_there_is_no_tour_is_checked(command, file):
    file("from,to,cost\na,b,1\nb,c,1\nc,a,1\nc,d,1\n", "roads.csv")
    assert command("solve roads.csv --gap 0 --certificate p.gz")[0] == 2
    status, out, _ = command("verify roads.csv p.gz")
    assert status == 0 and "every tour has a forbidden edge" in out and "optimal" not in out


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("solve towns.csv --certificate p.gz", "--certificate needs --gap"),
        ("solve towns.csv --certificate p.gz --method anneal", "needs --method auto"),
        ("solve towns.csv --gap 0 --certificate -", "the name of a file"),
        ("solve towns.csv --gap 0 --certificate towns.csv", "would overwrite the input"),
        ("solve towns.csv --gap 0 --certificate p -o p", "would overwrite another output"),
        ("verify towns.csv nothing.gz", "nothing.gz: No such file"),
        ("verify towns.csv towns.csv", "no certificate"),
    ],
)
def test_refusals(command, line, cause):
    status, out, err = command(line)
    assert (status, out) == (2, "") and cause in err


def test_a_certificate_that_fails_does_not_cost_the_tour(command, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device", "p.gz")

    monkeypatch.setattr("pyipt._bounds.certificate.write_atomic", full)
    status, out, err = command("solve towns.csv --gap 0 --certificate p.gz -o best.tour")
    assert status == 2 and "p.gz: No space" in err
    assert "proved optimal" in out and Path("best.tour").exists()
