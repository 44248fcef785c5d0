"""The paired control, on the true transcription and on broken ones."""

import pickle
import shutil
from pathlib import Path

import pytest

import pyipt
from pyipt._kernels.control import Stream
from pyipt._kernels.paper import TourOperations
from pyipt.validation import _control, select, validate
from pyipt.validation._control import Control
from pyipt.validation.jobs import seed_for
from pyipt.validation.tables import report

RELEASED = Path(__file__).resolve().parents[1] / "released" / "1"
FAULTS = {
    "the better input": lambda self, a, b: b if b.energy < a.energy else a,
    "the worse input": lambda self, a, b: a if b.energy < a.energy else b,
    # Unlike either input in its bytes, so IPTLS searches from it again.
    "the better one, turned": lambda self, a, b: turned(b if b.energy < a.energy else a),
    # The search from it is one more start, which now and then gains.
    "a random tour": lambda self, a, b: self.random_state(Stream(int(b.energy), 0)),
}


def turned(state):
    return type(state)(state.energy, state.values[::-1].copy())


@pytest.fixture(scope="module")
def pcb442(tsplib):
    return pyipt.read(tsplib / "pcb442.tsp")


def measure(instance):
    return _control.measure({"pcb442": pickle.dumps(instance)}, True, None, False)["pcb442"]


def test_a_gain_is_that_of_iptls_on_the_same_minima(pcb442):
    control = measure(pcb442)
    assert control.passed
    assert len(set(control.gains)) > 10
    for pair in (0, 19):
        options = {"searches": 10, "moves": "a", "seed": seed_for("control", "pcb442", pair)}
        plain, merged = (pyipt.multistart(pcb442, ipt=i, **options).length for i in (False, True))
        assert control.gains[pair] == plain - merged


@pytest.mark.parametrize("fault", FAULTS)
def test_a_broken_transcription_fails(pcb442, monkeypatch, fault):
    monkeypatch.setattr(TourOperations, "transcribe", FAULTS[fault])
    assert not measure(pcb442).passed


@pytest.mark.parametrize(
    ("gains", "passed"),
    [([1] * 5 + [0] * 15, True), ([900] * 4 + [0] * 16, False), ([900] * 19 + [-1], False)],
)
def test_five_pairs_must_gain_and_none_lose(gains, passed):
    assert Control("pcb442", tuple(gains)).passed == passed


def test_an_old_record_resumes_and_a_failure_is_not_silent(tsplib, tmp_path, monkeypatch):
    path = shutil.copy(RELEASED / "runs.csv", tmp_path)
    monkeypatch.setattr(TourOperations, "transcribe", FAULTS["the better input"])
    with pytest.warns(UserWarning) as caught:
        (finding,) = validate(select(["I"], ["pcb442"], [50]), 3, output=path, data=tsplib)
    old, failure = (str(warning.message) for warning in caught)
    assert "runs of pyipt 0.1.0" in old and "control failed on pcb442" in failure
    assert (finding.verdict, finding.control.gains) == ("agrees", (0,) * 20)
    assert len(Path(path).read_text().splitlines()) == 1 + 3


def test_a_selection_from_table_two_has_a_control(tsplib):
    (finding,) = validate(select(["II"], ["rat783"], archives=[1]), 1, data=tsplib)
    assert (finding.control.instance, finding.control.passed) == ("rat783", True)


def test_findings_of_an_earlier_release_claim_no_control():
    findings = pickle.loads((RELEASED / "objects.pickle").read_bytes())["findings"]
    assert findings[0].control is None
    assert "control" not in report(findings)
