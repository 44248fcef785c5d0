import shutil
import subprocess
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def library(tmp_path_factory):
    """A build of all the kernels, for probes: the library for FORTRAN 77 lacks those of `solve`."""
    if not all(map(shutil.which, ["meson", "ninja", "gfortran"])):
        pytest.skip("building the kernels needs meson, ninja and gfortran")
    folder, root = tmp_path_factory.mktemp("kernels"), Path(__file__).resolve().parents[2]
    options = ["-Dchecks=true", "-Dbuildtype=plain", "-Db_lto=false"]
    subprocess.run(["meson", "setup", folder / "build", root, *options], check=True)
    subprocess.run(["ninja", "-C", folder / "build", "libkernels.a"], check=True)
    return folder
