"""A tree of plain values and arrays as an .npz file; docs/long-runs.md gives the format.

Files that a release has written must open in every later one.
"""

import hashlib
import json
import math
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from pyipt.errors import InputError

FORMAT = "pyipt checkpoint"
VERSION = 1

# Dicts with string keys, lists, None, bools, ints, floats, strings, and arrays without objects.
# A tuple comes back as a list, and one of numpy's scalars as Python's.
Tree = Any
Arrays = dict[str, NDArray[Any]]

_NOT_ONE = "this is no checkpoint of pyipt"
_DAMAGED = "the checkpoint is damaged or cut short"


def packed(numbers: Sequence[float]) -> Tree:
    """An array, which is written much faster than a list; unless none holds these exactly."""
    array = np.array(numbers)
    return array if not array.dtype.hasobject and array.tolist() == list(numbers) else list(numbers)


def unpacked(numbers: Tree) -> list[float]:
    return list(numbers.tolist() if isinstance(numbers, np.ndarray) else numbers)


def write_tree(file: BinaryIO, tree: Tree) -> None:
    arrays: Arrays = {}
    header = {"format": FORMAT, "version": VERSION, "content": _encoded(tree, arrays)}
    members = {"header": np.array(json.dumps(header).encode()), **arrays}
    members["sha256"] = np.array(_checksum(members.values()))
    with zipfile.ZipFile(file, "w") as archive:
        for name, array in members.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.lib.format.write_array(member, array, allow_pickle=False)


def read_tree(file: BinaryIO) -> Tree:
    """The tree in a file, or an InputError that says what else it is."""
    start = file.read(64)
    if not start:
        raise InputError(f"{_NOT_ONE}, but an empty file")
    if not (start.startswith(b"PK") and b"header.npy" in start):  # the first member's name
        raise InputError(_NOT_ONE)
    try:
        with zipfile.ZipFile(file) as archive:
            return _read_members(archive)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # zipfile and numpy have many kinds for bad bytes
        raise InputError(_DAMAGED) from error


def _read_members(archive: zipfile.ZipFile) -> Tree:
    def array(name: str) -> NDArray[Any]:
        with archive.open(f"{name}.npy") as member:
            return np.lib.format.read_array(member, allow_pickle=False)

    if archive.testzip() is not None:  # before numpy takes the memory that a wrong shape asks for
        raise InputError(_DAMAGED)
    try:
        header = json.loads((text := array("header")).item())
        version = header["version"] if header["format"] == FORMAT else None
    except (ValueError, TypeError, KeyError):
        version = None
    if version is None:
        raise InputError(_NOT_ONE)
    if version > VERSION:
        raise InputError(
            f"the checkpoint has format version {version}, but this pyipt reads only up to "
            f"{VERSION}; a newer release wrote it"
        )
    arrays = {name: array(name) for name in map(str, range(len(archive.namelist()) - 2))}
    if array("sha256").item() != _checksum([text, *arrays.values()]):
        raise InputError(_DAMAGED)
    return _decoded(header["content"], arrays)


def _checksum(arrays: Iterable[NDArray[Any]]) -> bytes:
    digest = hashlib.sha256()
    for array in arrays:
        digest.update(f"{array.dtype.str}{list(array.shape)}".encode())
        digest.update(np.ascontiguousarray(array).reshape(-1).view(np.uint8).data)
    return digest.hexdigest().encode()


def _encoded(tree: Tree, arrays: Arrays) -> Any:
    """The tree for JSON, where each object has one key that says what it is. Fills `arrays`."""
    if isinstance(tree, np.generic):
        tree = tree.item()
    if isinstance(tree, float) and not math.isfinite(tree):
        return {"float": repr(tree)}
    if tree is None or isinstance(tree, int | float | str):
        return tree
    if isinstance(tree, list | tuple):
        return [_encoded(item, arrays) for item in tree]
    if isinstance(tree, Mapping) and all(isinstance(key, str) for key in tree):
        return {"dict": {key: _encoded(item, arrays) for key, item in tree.items()}}
    if isinstance(tree, np.ndarray) and not tree.dtype.hasobject:
        arrays[name := str(len(arrays))] = tree
        return {"array": name}
    raise TypeError(f"a checkpoint cannot hold {tree!r:.60}")


def _decoded(node: Any, arrays: Arrays) -> Tree:
    match node:
        case list():
            return [_decoded(item, arrays) for item in node]
        case {"dict": items}:
            return {key: _decoded(item, arrays) for key, item in items.items()}
        case {"array": name}:
            return arrays[name]
        case {"float": text}:
            return float(text)
    return node
