"""Routes as GeoJSON and GPX, read back by GDAL."""

import json
from pathlib import Path

import geopandas
import pytest

import pyipt

TOWNS = (
    "name,lat,lon\nBern,46.95,7.45\nMünchen,48.14,11.58\nLyon,45.76,4.84\nA & <B>,0.00001,7.69\n"
)
PLACES = {"Bern": (7.45, 46.95), "München": (11.58, 48.14), "Lyon": (4.84, 45.76)}
PLACES["A & <B>"] = 7.69, 0.00001


@pytest.mark.parametrize("flag", ["", "--open"])
def test_the_line_and_the_numbered_stops(command, file, flag):
    file(TOWNS, "towns.csv")
    record = json.loads(command(f"solve towns.csv {flag} -o r.geojson -o r.GPX --json")[1])
    names = record["labels"]
    line = [PLACES[name] for name in names + names[:1] * (not flag)]
    features = geopandas.read_file("r.geojson")
    assert list(features.geometry[0].coords) == line
    assert (features["length"][0], features["unit"][0]) == (record["length"], "km")
    assert list(features["name"][1:]) == names and list(features["stop"][1:]) == [1, 2, 3, 4]
    assert [point.coords[0] for point in features.geometry[1:]] == line[:4]
    stops = geopandas.read_file("r.GPX", layer="waypoints")
    assert list(stops["name"]) == [f"{k}. {name}" for k, name in enumerate(names, start=1)]
    assert list(geopandas.read_file("r.GPX", layer="routes").geometry[0].coords) == line
    for own in ("r.GPX", "r.geojson"):
        status, out, err = command(f"solve {own} {flag} --json")
        assert (status, err) == (0, "")
        assert json.loads(out)["length"] == pytest.approx(record["length"])


@pytest.mark.parametrize("change", [list.pop, lambda line: line.append([0, 0])])
def test_a_line_that_is_no_route_through_the_points_is_refused(command, file, change):
    file(TOWNS, "towns.csv")
    command("solve towns.csv --open -o r.geojson")
    data = json.loads(Path("r.geojson").read_text())
    change(data["features"][0]["geometry"]["coordinates"])
    with pytest.raises(pyipt.InputError, match="feature 1 is a LineString"):
        pyipt.read(file(json.dumps(data), "other.geojson"))


def test_a_line_is_cut_at_the_date_line(command, file):
    file("lat,lon\n0,170\n10,190\n20,200\n", "sea.csv")
    command("solve sea.csv --open --start 1 -o r.geojson")
    assert json.loads(Path("r.geojson").read_text())["features"][0]["geometry"] == {
        "type": "MultiLineString",
        "coordinates": [[[170, 0], [180, 5]], [[-180, 5], [-170, 10], [-160, 20]]],
    }
    assert len(pyipt.read("r.geojson")) == 3


def test_tsplibs_minutes_become_degrees_and_one_stop_has_no_line(command, file):
    file("DIMENSION: 1\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 38.30 -20.45\n", "one.tsp")
    command("solve one.tsp -o r.geojson")
    assert [point.coords[0] for point in geopandas.read_file("r.geojson").geometry] == [
        (-20.75, 38.5)
    ]


@pytest.mark.parametrize("suffix", ["gpx", "geojson"])
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x,y\n1,2\n3,4\n5,1\n", "metric euclidean"),
        ("0 1 2\n1 0 3\n2 3 0\n", "no places"),
        ("ra,dec\n100,2\n130,4\n150,1\n", "sky"),
    ],
)
def test_cities_off_the_globe_are_refused_before_the_search(
    command, file, monkeypatch, text, cause, suffix
):
    file(text, "in.txt")
    monkeypatch.setattr(pyipt, "solve", lambda *_, **__: pytest.fail("a search began"))
    status, _, err = command(f"solve in.txt -o r.{suffix}")
    assert status == 2 and cause in err and not Path(f"r.{suffix}").exists()
