"""Fixtures for the whole suite."""

import os
from pathlib import Path

import pytest
from hypothesis import settings

# Property tests draw the same cases in every run, and a busy machine does not fail them.
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def tsplib():
    """The folder of TSPLIB files, which are not ours to ship."""
    beside = Path(__file__).resolve().parents[2] / "shared" / "tsplib"
    folder = Path(os.environ.get("PYIPT_DATA") or beside).resolve()
    if not (folder / "pcb442.tsp").is_file():
        pytest.skip(f"no TSPLIB files in {folder}; set PYIPT_DATA to a folder that holds them")
    return folder


@pytest.fixture
def file(tmp_path):
    """A function that saves text or bytes, exactly as given, and returns the path."""

    def save(content, name="input"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save
