import shutil
import subprocess
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def library(tmp_path_factory):
    """A build of the kernels of `solve` for the probes; the library for FORTRAN 77 lacks them."""
    if not all(map(shutil.which, ["meson", "ninja", "gfortran"])):
        pytest.skip("building the kernels needs meson, ninja and gfortran")
    folder, root = tmp_path_factory.mktemp("kernels"), Path(__file__).resolve().parents[2]
    options = ["-Dchecks=true", "-Dbuildtype=plain", "-Db_lto=false"]
    subprocess.run(["meson", "setup", folder / "build", root, *options], check=True)
    objects = [f"libkernels.a.p/fortran_solve_{f.name}.o" for f in root.glob("fortran/solve/*.f90")]
    subprocess.run(["ninja", "-C", folder / "build", *objects], check=True)  # and what they use
    return folder
