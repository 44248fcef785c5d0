import pytest
from gfortran import compile_program


@pytest.fixture(scope="session")
def build(library, tmp_path_factory):
    """Links a program with the library."""
    flags = ["-std=f95", "-fcheck=bounds", f"-L{library / 'lib'}", f"-Wl,-rpath,{library / 'lib'}"]
    return lambda source: compile_program(
        [source], tmp_path_factory.mktemp("program"), *flags, "-lipt77"
    )
