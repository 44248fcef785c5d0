"""Fixtures for the whole suite."""

import dataclasses
import logging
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

    The same goes for the `dask_cluster`. The library is always built with checks, so a checked run
    need not build it again.
    """
    if config.pluginmanager.hasplugin("xdist"):
        for item in items:
            for costly in {"library", "dask_cluster"}.intersection(item.fixturenames):
                item.add_marker(pytest.mark.xdist_group(costly))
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


@pytest.fixture(scope="session")
def dask_cluster():
    """Two worker processes on loopback, of one thread each. Nannies restart those that die."""
    distributed = pytest.importorskip("distributed")
    where = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    where["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, silence_logs=logging.CRITICAL, **where
    ) as cluster:
        yield cluster


@pytest.fixture
def dask_client(dask_cluster):
    """A client of the whole cluster. A test may close it, and may kill workers."""
    from distributed import Client

    with Client(dask_cluster, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=60)
        yield client


@pytest.fixture
def params(monkeypatch):
    """A function that changes the numbers from which `solve` plans, until the test ends."""
    from pyipt import _solve

    def change(**changes):
        now = _solve.DEFAULT
        own = {name: changes.pop(name) for name in vars(now.passes) if name in changes}
        passes = dataclasses.replace(now.passes, **own)
        monkeypatch.setattr(_solve, "DEFAULT", dataclasses.replace(now, passes=passes, **changes))

    return change
