import shutil
from pathlib import Path

import pytest

from pyipt.validation import validate


@pytest.fixture(autouse=True)
def no_real_download(monkeypatch, tmp_path):
    """Should a test get as far as a download, it fails at once, for want of a protocol."""
    monkeypatch.setenv("PYIPT_DATA_URL", "nowhere")
    monkeypatch.setenv("PYIPT_CACHE", str(tmp_path / "cache"))


@pytest.fixture(scope="session")
def findings(tsplib, tmp_path_factory):
    """The findings of all 38 rows, from the committed record."""
    record = Path(__file__).resolve().parents[2] / "validation" / "results" / "tables.csv"
    copy = shutil.copy(record, tmp_path_factory.mktemp("recorded"))
    return validate(output=copy, data=tsplib, control=False)
