"""Fixtures for the whole suite."""

import os
import shlex
import shutil
import signal
import subprocess
from pathlib import Path

import pytest
from hypothesis import settings

# Property tests draw the same cases in every run, and a busy machine does not fail them.
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption(
        "--require-checked-build",
        action="store_true",
        help="refuse to run unless the kernels were built with -Dchecks=true",
    )


def pytest_configure(config):
    from pyipt import _kernels

    if config.getoption("--require-checked-build") and not _kernels.CHECKED:
        raise pytest.UsageError(f"{_kernels.__file__} is not part of a checked build")


@pytest.hookimpl(tryfirst=True)  # before xdist reads the groups
def pytest_collection_modifyitems(config, items):
    """The `library` takes long to build, so with `--dist loadgroup` only one worker needs it.

    It is always built with checks, so a checked run need not build it again.
    """
    if config.pluginmanager.hasplugin("xdist"):
        for item in items:
            if "library" in item.fixturenames:
                item.add_marker(pytest.mark.xdist_group("library"))
    if config.getoption("--require-checked-build"):
        config.hook.pytest_deselected(items=[i for i in items if "library" in i.fixturenames])
        items[:] = [item for item in items if "library" not in item.fixturenames]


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


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """A function that runs `pyipt` in a scratch folder and returns status, stdout and stderr."""
    from pyipt.cli import main

    def run(line):
        return main(shlex.split(line)), *capsys.readouterr()

    monkeypatch.chdir(tmp_path)
    return run


@pytest.fixture(scope="session", autouse=True)
def _ctrl_c_works():
    """A shell's background jobs ignore SIGINT; the searches it should stop would run on."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture(scope="session")
def library(tmp_path_factory):
    """The folder of the library for FORTRAN 77; unoptimised, to be quick, with every check on."""
    if not all(map(shutil.which, ["meson", "ninja", "gfortran"])):
        pytest.skip("building the library needs meson, ninja and gfortran")
    folder, root = tmp_path_factory.mktemp("library"), Path(__file__).resolve().parents[1]
    options = ["-Dpython=false", "-Dchecks=true", "-Dbuildtype=plain", "-Db_lto=false"]
    place = [f"--prefix={folder}", "--libdir=lib"]
    subprocess.run(["meson", "setup", folder / "build", root, *options, *place], check=True)
    subprocess.run(["meson", "install", "-C", folder / "build"], check=True)
    return folder
