"""Files in and out."""

from pathlib import Path

from pyipt.formats import tsplib
from pyipt.formats.text import FilePath, decode, naming, read_bytes
from pyipt.formats.tours import read_tour, write_tour
from pyipt.instance import Instance

__all__ = ["read", "read_tour", "write_tour"]


def read(path: FilePath) -> Instance:
    """The instance in a TSPLIB file, which may be packed with gzip."""
    with naming(path):
        return tsplib.parse(decode(read_bytes(path)).content, Path(path).stem).instance
