"""Rows of coordinates under a metric. What the kernels cannot measure becomes a matrix."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pyipt import metrics
from pyipt._costs import vectors as on_demand
from pyipt._reading import matrices
from pyipt._reading.reading import (
    MAX_CITIES,
    MAX_REAL,
    Reading,
    check_matrix_size,
    check_sparse_size,
)
from pyipt.arrays import first_index, numbers
from pyipt.errors import InputError, check_choice, warn
from pyipt.metrics import Floats

Metric = str | Callable[[Floats, Floats], float]

_MAX_ROUNDED = 1e15  # beyond 2**53, rounding to whole numbers means nothing
# Squares of differences must neither overflow nor lose digits, in single and in double precision.
_MAGNITUDES = {np.float32: 1e12, np.float64: 1e100}
_ANGLES = {"angular": ("declination", "right ascension")}


def check_metric(metric: Metric | None) -> Metric | None:
    """A function, our name for a known metric, or None if the data are to decide."""
    if metric is None or callable(metric):
        return metric
    return metrics.SYNONYMS.get(check_choice("metric", metric, metrics.NAMES), metric)


def is_for_vectors(metric: Metric | None) -> bool:
    """Whether `metric` compares rows of any meaning, rather than places."""
    return callable(metric) or metric in metrics.SCIPY


def largest_coordinate(metric: Metric) -> float:
    return _MAX_ROUNDED if isinstance(metric, str) and metric in metrics.TSPLIB else MAX_REAL


def angle_ranges(metric: Metric) -> list[tuple[str, int, int]]:
    """The name and the range of each coordinate, for the metrics that take decimal degrees."""
    if metric not in ("haversine", "angular", "GEOM"):
        return []
    first, second = _ANGLES.get(str(metric), ("latitude", "longitude"))
    return [(first, -90, 90), (second, -180, 360)]


def read(xy: ArrayLike, metric: Metric, borrow: bool = False) -> Reading:
    """Cities at the rows of `xy`. With `borrow`, vectors are not copied; see `matrices.read`."""
    is_binary = isinstance(xy, np.ndarray) and xy.dtype == bool  # not to be blown up to 64 bits
    given = numbers("the coordinates", xy.view(np.uint8) if is_binary else xy)  # type: ignore[union-attr]
    if given.size == 0:
        raise InputError("there are no cities")
    if isinstance(metric, str) and not is_for_vectors(metric):
        widths = metrics.dimensions(metric)
        if widths == (2, 3) and given.shape[1:] == (1,):
            given = np.pad(given, [(0, 0), (0, 1)])  # a line lies in the plane
        if widths != (2, 3) or (given.ndim == 2 and given.shape[1] <= 3):
            return Reading(metric, checked_coords(given, metric))
    if given.ndim != 2:
        hint = "; for points on a line, use x.reshape(-1, 1)" * (given.ndim == 1)
        raise InputError(f"coordinates must have one row per city, not shape {given.shape}{hint}")
    if metric == "hamming" and max(-float(given.min()), float(given.max())) >= 2**53:
        given = _told_apart(given)
    if (vectors := _measurable(given, metric, borrow)) is None:
        return _tabulated(given, metric)
    coords = vectors.rows.astype(np.float64) if given.shape[1] in (2, 3) else None
    return Reading(coords=coords, source=vectors)


def checked_coords(given: NDArray[Any], metric: str) -> Floats:
    """A copy of two or three columns that the kernels can measure by `metric`."""
    allowed = metrics.dimensions(metric)
    if given.ndim != 2 or given.shape[1] not in allowed:
        shapes = " or ".join(f"(n, {d})" for d in allowed)
        raise InputError(f"{metric} coordinates must have shape {shapes}, not {given.shape}")
    if len(given) > MAX_CITIES:
        raise InputError(f"{len(given)} cities are more than the limit of {MAX_CITIES}")
    coords = _finite(given, metric)
    ranges = angle_ranges(metric)
    for axis, (what, low, high) in enumerate(ranges):
        if (bad := (coords[:, axis] < low) | (coords[:, axis] > high)).any():
            city = int(bad.argmax())
            raise InputError(
                f"city {city} has the {what} {coords[city, axis]}, outside {low} to {high}; "
                f"{metric} takes {ranges[0][0]}, then {ranges[1][0]}, in degrees"
            )
    if metric == "GEO":
        _doubt_degrees_and_minutes(coords)
    elif metric in metrics.TSPLIB and metric != "GEOM":
        _doubt_rounding(coords, metric)
    return coords


def _finite(given: NDArray[Any], metric: Metric) -> Floats:
    coords = np.array(given, dtype=np.float64, order="C")
    _check_finite(coords, metric)
    return coords


def _check_finite(coords: NDArray[Any], metric: Metric) -> None:
    limit = np.float64(largest_coordinate(metric))
    if not -limit <= coords.min() <= coords.max() <= limit:
        city, axis = first_index(~(np.abs(coords) <= limit))
        value = "NaN" if np.isnan(coords[city, axis]) else coords[city, axis]
        raise InputError(
            f"city {city} has the coordinate {value}; they must be finite and within ±{limit:g}"
        )


def _doubt_rounding(coords: Floats, metric: str) -> None:
    """Warn if the cities are closer together than the whole numbers to which `metric` rounds."""
    extent = max(np.ptp(axis) for axis in coords.T) / (10**0.5 if metric == "ATT" else 1)
    if len(coords) > 2 and 0 < extent < len(coords) ** (1 / coords.shape[1]) and (coords % 1).any():
        warn(
            f"{metric} rounds each distance to a whole number, and most of these are below 1; "
            "scale the coordinates up, or ask for a metric such as euclidean"
        )


def _doubt_degrees_and_minutes(coords: Floats) -> None:
    """GEO takes any number for DDD.MM, and many files state it for numbers that are not."""
    if (outside := np.abs(coords) > [90, 360]).any():
        warn(
            f"GEO takes latitude, then longitude, but {coords[first_index(outside)]:g} is no such "
            "number of degrees; for points in the plane, ask for the metric EUC_2D"
        )
    # Two fifths of decimal fractions are above .59. TSPLIB's ali535 has a few by mistake.
    elif (np.abs(coords) % 1 > 0.605).sum() > max(2, 0.2 * coords.size):
        warn(
            "GEO takes the digits after the point as minutes, but many are above 59; "
            "for decimal degrees, ask for the metric haversine or GEOM"
        )


def _told_apart(given: NDArray[Any]) -> NDArray[Any]:
    """Codes that are too long for reals, as small ones that are equal where these are."""
    if given.dtype.kind in "iu":
        return np.unique(given, return_inverse=True)[1].reshape(given.shape)
    if np.isfinite(given).all():
        warn("hamming tells these numbers apart by 15 digits only; pass an array of integers")
    return given


def _measurable(given: NDArray[Any], metric: Metric, borrow: bool) -> on_demand.Vectors | None:
    """The vectors in the least precision that holds them, if the kernels can measure them."""
    if not isinstance(metric, str) or metric not in on_demand.METRICS:
        return None
    check_sparse_size(len(given), "vectors")
    _check_finite(given, metric)
    largest = max(-float(given.min()), float(given.max()))
    is_short = given.dtype.itemsize <= 4 if given.dtype.kind == "f" else largest <= 2**24
    for precision in (np.float32, np.float64)[not is_short :]:
        bound = _MAGNITUDES[precision]
        if largest and not 1 / bound < largest < bound:
            continue
        rows = np.array(given, precision, order="C", copy=None if borrow else True).view()
        rows.flags.writeable = False
        vectors = on_demand.Vectors(np.require(rows, requirements="A"), metric)
        if metric not in on_demand.BY_ANGLE or vectors.lengths.min() > 1 / bound:
            return vectors
        if (
            len(rows) > 1
            and (rows[city := int(vectors.lengths.argmin())] == vectors.means[city]).all()
        ):
            cause = "all 0" if metric == "cosine" else "all the same"
            raise InputError(
                f"the metric gives NaN from city {city} to city {int(city == 0)}, "
                f"since the numbers of city {city} are {cause}"
            )
    return None


def _tabulated(given: NDArray[Any], metric: Metric) -> Reading:
    known = ", ".join(on_demand.METRICS)
    check_matrix_size(len(given), f"only {known} on numbers of ordinary size go without a matrix")
    vectors = _finite(given, metric)
    vectors.flags.writeable = False
    table = _by_function(vectors, metric) if callable(metric) else _by_scipy(vectors, metric)
    np.fill_diagonal(table, 0)
    if np.isnan(table.min()):
        counts = [np.isnan(row).sum() for row in table]
        city = int(np.argmax(counts))
        other = int(np.isnan(table[city]).argmax())
        raise InputError(f"the metric gives NaN from city {city} to city {other}")
    reading = matrices.adopt(table)
    return replace(reading, coords=vectors) if vectors.shape[1] in (2, 3) else reading


def _by_scipy(vectors: Floats, metric: str) -> Floats:
    try:
        return on_demand.by_scipy(vectors, metric)
    except ValueError as error:  # such as too few vectors for a covariance
        raise InputError(f"the metric {metric} does not fit these vectors: {error}") from None


def _by_function(vectors: Floats, function: Callable[[Floats, Floats], float]) -> Floats:
    """Both directions are asked for, since nothing says that the user's function is symmetric."""
    rows, table = list(vectors), np.empty((len(vectors), len(vectors)))
    for city, here in enumerate(rows):
        found = [function(here, there) if there is not here else 0 for there in rows]
        if any(np.ndim(value) for value in found[:2]):
            raise InputError("the metric must return one number for two rows, not an array")
        table[city] = numbers("the metric's values", found)
    return table
