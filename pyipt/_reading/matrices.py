"""Square, condensed and triangular matrices of costs.

A matrix may fill most of the memory, so every pass over it works on one small piece at a time.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pyipt._reading import fillers, symmetry
from pyipt._reading.reading import MAX_REAL, Reading, check_matrix_size
from pyipt.arrays import first_index, numbers
from pyipt.errors import InputError, warn

Matrix = NDArray[Any]

_TILE = 256  # two square tiles of this side fit a 1 MiB cache, so that transposing one is cheap


def read(d: ArrayLike, directed: bool | None = None, borrow: bool = False) -> Reading:
    """The costs in a square matrix, a condensed one, or the rows of a triangle.

    With `borrow`, a matrix that needs no change is not copied; the caller must soon let go of it.
    """
    if isinstance(d, list | tuple) and (square := _from_triangle(d)) is not None:
        return adopt(square)
    given = numbers("the matrix", d)
    if given.size and given.ndim == 1:
        return adopt(_from_condensed(given))
    if given.size and (given.ndim != 2 or given.shape[0] != given.shape[1]):
        raise InputError(f"the matrix must be square, but has shape {given.shape}")
    check_matrix_size(len(given) if given.size else 0)
    matrix = given.view() if borrow and _is_ready(given) else _copied(given)
    if not directed and fillers.as_labels(matrix[0], matrix[:, : fillers.LEADING]) != "no":
        fault = "the first row and column were taken as costs, but may be labels"
        warn(f"{fault}; pass matrix[1:, 1:], or say directed=True to Instance.from_matrix")
    mend(matrix, directed)
    return adopt(matrix, directed)


def _is_ready(given: Matrix) -> bool:
    """Whether `mend` and `adopt` will have nothing to write."""
    if given.dtype != _cost_type(given) or not given.flags.c_contiguous or given.diagonal().any():
        return False
    return not any(_lower_holds_only(half, float(half[-1, 0])) for half in (given, given.T))


def _copied(given: Matrix) -> Matrix:
    matrix: Matrix = np.empty(given.shape, _cost_type(given))
    if given.strides[0] >= given.strides[1]:
        matrix[:] = given
    else:  # data frames keep their columns together
        for rows, columns in _tiles(len(given)):
            matrix[rows, columns] = given[rows, columns]
            matrix[columns, rows] = given[columns, rows]
    return matrix


def _cost_type(given: Matrix) -> type:
    whole = given.dtype.kind == "i" or (given.dtype.kind == "u" and given.max() < 2**63)
    return np.int64 if whole else np.float64


def _tiles(size: int) -> Iterator[tuple[slice, slice]]:
    """The rows and columns of each tile on and above the diagonal."""
    for top in range(0, size, _TILE):
        for left in range(top, size, _TILE):
            yield slice(top, top + _TILE), slice(left, left + _TILE)


def adopt(matrix: Matrix, directed: bool | None = None) -> Reading:
    """Check an int64 or float64 matrix that nobody else holds, and take it as it is written.

    `directed` is the user's word on it, as in `mend`.
    """
    if matrix.diagonal().any():
        np.fill_diagonal(matrix, 0)
    if matrix.dtype.kind == "f":
        _check_range(matrix)
    return Reading(matrix=matrix, symmetric=_is_symmetric(matrix, directed))


def _check_range(matrix: Matrix) -> None:
    step = _TILE**2 // len(matrix) + 1
    for top in range(0, len(matrix), step):
        rows = matrix[top : top + step]
        if rows.min() >= -MAX_REAL and (
            rows.max() <= MAX_REAL or not ((rows > MAX_REAL) & (rows < np.inf)).any()
        ):
            continue
        i, j = first_index(~((np.abs(rows) <= MAX_REAL) | (rows == np.inf)))
        value = "NaN" if np.isnan(rows[i, j]) else rows[i, j]
        raise InputError(
            f"the matrix holds {value} at [{top + i}, {j}]; costs must lie within ±1e300, "
            "or be inf to forbid an edge"
        )


def _is_symmetric(matrix: Matrix, directed: bool | None) -> bool:
    def sample() -> list[symmetry.Opposites]:
        return [(matrix[row], matrix[:, row]) for row in fillers.sampled_rows(len(matrix))]

    tiles = ((matrix[a, b], matrix[b, a].T) for a, b in _tiles(len(matrix)))
    return symmetry.agree(tiles, sample, directed)


def mend(matrix: Matrix, directed: bool | None) -> bool:
    """Complete a matrix of which one triangle is given, and warn of entries that may be no costs.

    The diagonal must still be as the user wrote it. `directed` is the user's word on the matrix:
    True for "exactly as written", False for "the same both ways". Returns whether a triangle was
    filled in.
    """
    if directed or len(matrix) < (3 if directed is None else 2):
        return False
    for half, side in ((matrix, "lower"), (matrix.T, "upper")):
        filler = float(half[-1, 0])
        blank = filler in (0, math.inf) or math.isnan(filler)
        mirrored = (
            blank
            and _lower_holds_only(half, filler)
            and fillers.is_blank(half, side, filler, directed)
        )
        if mirrored:
            _mirror_upper(half)
            break
    if directed is False and not _is_symmetric(matrix, directed):
        raise InputError("the costs are to be the same both ways, but the matrix is asymmetric")
    fillers.doubt(matrix)
    return mirrored


def _lower_holds_only(matrix: Matrix, filler: float) -> bool:
    if len(matrix) > 1 and filler != matrix[1, 0] == matrix[1, 0]:  # which spares most the tiles
        return False
    for rows, columns in _tiles(len(matrix)):
        tile = matrix[columns, rows]
        other = ~np.isnan(tile) if math.isnan(filler) else tile != filler
        if (np.tril(other, -1) if rows == columns else other).any():
            return False
    return True


def _mirror_upper(matrix: Matrix) -> None:
    for rows, columns in _tiles(len(matrix)):
        tile = matrix[rows, columns]
        below = np.tri(len(tile), k=-1, dtype=bool) if rows == columns else True
        np.copyto(matrix[columns, rows], tile.T.copy(), where=below)


def _from_condensed(given: Matrix) -> Matrix:
    """The square form of the upper triangle, row by row, as scipy's `pdist` gives it."""
    size = (1 + math.isqrt(1 + 8 * len(given))) // 2
    if size * (size - 1) // 2 != len(given):
        raise InputError(
            f"a flat array is read as condensed distances, one for each pair of cities, but no "
            f"number of cities has {len(given)} pairs; reshape a matrix or coordinates into rows"
        )
    check_matrix_size(size)
    matrix: Matrix = np.zeros((size, size), _cost_type(given))
    start = 0
    for row in range(size - 1):
        matrix[row, row + 1 :] = given[start : (start := start + size - 1 - row)]
    _mirror_upper(matrix)
    return matrix


def is_triangle(rows: Sequence[Any]) -> bool:
    """Whether each row is one longer than the row before it, or each one shorter."""
    if len(rows) < 3 or not all(isinstance(row, list | tuple | np.ndarray) for row in rows[:3]):
        return False
    if len(rows[0]) == len(rows[1]):
        return False
    lengths = [len(row) if hasattr(row, "__len__") else -1 for row in rows]
    least = min(lengths[0], lengths[-1])
    steps = list(range(least, least + len(rows)))
    return least in (0, 1) and lengths in (steps, steps[::-1])


def _from_triangle(rows: Sequence[Any]) -> Matrix | None:
    if not is_triangle(rows):
        return None
    check_matrix_size(len(rows))
    parts = [numbers("the matrix", row) for row in rows if len(row)]
    if any(part.ndim > 1 for part in parts):
        raise InputError("the rows of a triangle must hold single numbers")
    lower = len(parts[0]) == 1
    inner = [part[-1 if lower else 0] for part in parts]
    beside = [part[0 if lower else -1] for part in parts if len(part) > 1]
    lacking = int(len(parts) < len(rows) or not fillers.is_diagonal(inner, beside))
    size = len(parts) + lacking
    whole = all(_cost_type(part) is np.int64 for part in parts)
    matrix = np.zeros((size, size), np.int64 if whole else np.float64)
    for row, part in enumerate(parts):
        if lower:
            matrix[: len(part), row + lacking] = part
        else:
            matrix[row, row + lacking :] = part
    _mirror_upper(matrix)
    return matrix


def whole_if_possible(costs: Matrix) -> Matrix:
    """Costs that are all whole numbers become integers. Most others fail in their first row."""
    if costs.dtype.kind != "f" or not costs.size or (costs[0] != np.rint(costs[0])).any():
        return costs
    is_exact = -(2**53) <= costs.min() <= costs.max() <= 2**53
    return whole if is_exact and ((whole := costs.astype(np.int64)) == costs).all() else costs
