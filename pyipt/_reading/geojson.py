"""The points of a GeoJSON object (RFC 7946), whose positions have the longitude first."""

import re
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import replace
from itertools import chain
from numbers import Real
from typing import Any, cast

import numpy as np

from pyipt import metrics
from pyipt._reading import headings, numerals, points
from pyipt._reading.points import Metric
from pyipt._reading.reading import Reading
from pyipt.errors import InputError, warn

_MEMBERS = {"FeatureCollection": "features", "GeometryCollection": "geometries"}
_OTHER_SHAPES = ("LineString", "MultiLineString", "Polygon", "MultiPolygon")
# How the names of systems in degrees end: those of the OGC, and EPSG's for the usual datums.
_DEGREES = re.compile(
    r"(?:CRS:?(?:84h?|83|27)|\b(?:4[1-3]\d\d|46[0-3]\d|467[04]|4979|7844))$", re.I
)

Properties = Mapping[str, Any]


def is_geojson(data: object) -> bool:
    kind = data.get("type") if isinstance(data, Mapping) else None
    known = ("Feature", "Point", "MultiPoint", *_MEMBERS, *_OTHER_SHAPES)
    return isinstance(kind, str) and kind in known


def read(data: Mapping[str, Any], metric: Metric | None, names: str | None = None) -> Reading:
    """The points, without their heights. `names` is the property that labels them."""
    found = list(_points(data, {}, "the object", data.get("features")))
    if lacking := [place for place, _ in found if isinstance(place, str)]:
        found = [own for own in found if not isinstance(own[0], str)]
        others = f" and {len(lacking) - 1} more" * (len(lacking) > 1)
        warn(f"{lacking[0]}{others} was left out, since its geometry is null")
    xy = np.array([position for position, _ in found], dtype=np.float64)
    if metric is None and (system := _other_system(data)):
        metric = "euclidean"
        warn(
            f"the positions are in the system {system}, and were read as x and y in the plane; "
            "if they are degrees, ask for the metric haversine"
        )
    metric = metric or "haversine"
    reading = points.read(xy[..., ::-1] if metric in metrics.ON_A_SPHERE else xy, metric)
    return replace(reading, labels=_labels([properties for _, properties in found], names))


def _other_system(data: Mapping[str, Any]) -> str:
    """The "crs" of the format's first edition, which GIS programs still write."""
    try:
        name = str(data["crs"]["properties"]["name"])
    except (KeyError, TypeError):
        return ""
    return "" if _DEGREES.search(name) else repr(name[:60])


def _is_route(line: Mapping[str, Any], features: Any) -> bool:
    """Whether a line passes just the points among the `features`, and perhaps the date line."""
    try:
        shapes = [own["geometry"] for own in features if own["geometry"]]
        stops = {tuple(own["coordinates"]) for own in shapes if own["type"] == "Point"}
        parts = [line["coordinates"]] if line["type"] == "LineString" else line["coordinates"]
        passed = set(map(tuple, chain(*parts)))
        return bool(stops) and stops <= passed and all(abs(xy[0]) == 180 for xy in passed - stops)
    except (LookupError, TypeError):
        return False


def _points(
    item: Any, properties: Properties, place: str, features: Any
) -> Iterator[tuple[Any, Properties]]:
    """Each position, with the properties of its feature; or the `place` of one that has none."""
    if not is_geojson(item):
        raise InputError(f"{place} has no GeoJSON geometry")
    kind = item["type"]
    if kind.endswith("LineString") and _is_route(item, features):
        return
    if kind in _OTHER_SHAPES:
        raise InputError(f"{place} is a {kind}, but only points are visited; keep just those")
    if kind == "Feature" and item.get("geometry", "") is None:
        yield place, {}
        return
    if kind == "Feature":
        own = item["properties"] if isinstance(item.get("properties"), Mapping) else {}
        yield from _points(item.get("geometry"), {"id": item.get("id"), **own}, place, features)
        return
    content = item.get(_MEMBERS.get(kind, "coordinates"))
    if not isinstance(content, list | tuple):
        raise InputError(f"{place} has no list of {_MEMBERS.get(kind, 'coordinates')}")
    for number, part in enumerate([content] if kind == "Point" else content, start=1):
        if kind in _MEMBERS:
            inner = f"feature {number}" if kind == "FeatureCollection" else place
            yield from _points(part, properties, inner, features)
        else:
            yield _position(part, place), properties


def _position(given: Any, place: str) -> list[Any]:
    """Converters from CSV leave both numbers in quotes."""
    xy = list(given[:2]) if isinstance(given, list | tuple) else []
    if all(isinstance(x, str) and "," not in x for x in xy):
        xy = [numerals.value(x, ".") for x in xy]
    is_real = (
        type(x) is not bool and isinstance(x, Real) and abs(cast(float, x)) < 1e300 for x in xy
    )
    if len(xy) < 2 or not all(is_real):
        raise InputError(f"{place} has a position that is not [longitude, latitude] as numbers")
    return xy


def _labels(properties: list[Properties], names: str | None) -> tuple[Hashable, ...] | None:
    """The first property, of those that read as a name or an id, that most points have."""
    keys = [str(key) for key in dict.fromkeys(key for own in properties for key in own)]
    if names is not None and names not in keys:
        raise InputError(f"the features have no property {names!r}")
    likely = [keys[k] for role in ("name", "id") for k in headings.find(keys, role)]
    for key in [names] if names is not None else [*likely, "title"]:
        values = [own.get(key) for own in properties]
        if 2 * sum(isinstance(value, str | int | float) for value in values) > len(values):
            return tuple(v if isinstance(v, str | int | float) else "" for v in values)
    return None
