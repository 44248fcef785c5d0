"""Compiling and running Fortran programs in tests."""

import shutil
import subprocess

import pytest


def compile_program(sources, folder, *flags):
    """The path of the program built from `sources`."""
    if not shutil.which("gfortran"):
        pytest.skip("gfortran is not installed")
    program = folder / "program"
    command = ["gfortran", *map(str, sources), *flags, "-o", str(program)]
    subprocess.run(command, cwd=folder, check=True)
    return program
