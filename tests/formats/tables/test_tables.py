"""Coordinates and matrices from tables, as people save them."""

import gzip
import io
import math

import numpy as np
import pandas as pd
import pytest

import pyipt
from pyipt.formats import load

XY = [[1.5, 2], [-3, 4.25], [1200.5, 6], [7, 8]]
CLEAN = "name,x,y\nKöln,1.5,2\nB,-3,4.25\nC,1200.5,6\nD,7,8\n"
BARE = "1.5,2\n-3,4.25\n1200.5,6\n7,8\n"
COSTS = [[0, 12, 5, 4], [12, 0, 7, 18], [5, 7, 0, 9], [4, 18, 9, 0]]
MATRIX = "0,12,5,4\n12,0,7,18\n5,7,0,9\n4,18,9,0\n"
LABELLED = ",A,B,C,D\nA,0,12,5,4\nB,12,0,7,18\nC,5,7,0,9\nD,4,18,9,0\n"


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        *(CLEAN.encode(codec) for codec in ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le"]),
        *(CLEAN.encode(codec) for codec in ["utf-32", "cp1252"]),
        *(CLEAN.replace("\n", end) for end in ["\r\n", "\r", "\r\r\n", "\n\n,,\n", ",,\n"]),
        *(CLEAN.replace(",", mark) for mark in ["\t", ";", "|", " ", "   ", ", ", " , "]),
        *(CLEAN.replace(",", mark).replace(".", ",") for mark in ";\t "),
        gzip.compress(CLEAN.encode("utf-16"), mtime=0),
        CLEAN.rstrip() + "\x1a",
        CLEAN.replace("1200.5", '"1,200.5"').replace("-3", "\u22123"),
        CLEAN.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
        CLEAN.replace(",", ";").replace("1200", "1'200"),
        CLEAN.replace("name,x,y", '"Name" , "X (m)" , "Y (m)"'),
        CLEAN.replace("x,y", "posX,posY"),
        CLEAN.replace("x,y", "east,north"),
        CLEAN.replace("\nB", "\n# a remark, 1, 2\nB"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Deliveries,,\nWeek,12,2024,,\n\n" + CLEAN,
        "Table of x, y\n" + CLEAN,
        "Our 4 stops in 2024\n" + CLEAN.replace(",", " "),
        "```csv\n" + CLEAN + "```\n",
        "".join(f",,{line}\n" for line in CLEAN.splitlines()),
        "Y,demand,NAME,X\n2,9,Köln,1.5\n4.25,9,B,-3\n6,9,C,1200.5\n8,9,D,7\n",
        "name,x,y,remark\nKöln,1.5,2,ring\nB,-3,4.25\nC,1200.5,6\nD,7,8,\n",
        "Köln,1.5,2\nB,-3,4.25\nC,1200.5,6\nD,7,8\n",
    ],
)
def test_saved_forms_give_the_same_cities(file, content):
    source = load(file(content))
    assert source.instance.coords.tolist() == XY
    assert source.instance.metric == "euclidean"
    assert source.names == ["Köln", "B", "C", "D"]


@pytest.mark.parametrize(
    "content",
    [
        BARE,
        "4\n" + BARE.replace(",", " "),
        "# x y\n" + BARE.replace(",", " "),
        "Some points to visit\n" + BARE.replace(",", " "),
        BARE.replace(",", " ").replace(".", ","),
        "1.5\t\t2\n-3\t4.25\n1200.5\t6\n7\t\t8\n",
        "1 1.5 2\n2 -3 4.25\n3 1.2005D+03 6\n4 7 8\n",
        '"x" "y"\n"1" 1.5 2\n"2" -3 4.25\n"3" 1200.5 6\n"4" 7 8\n',
        "New York 1.5 2\nRome -3 4.25\nRio de Janeiro 1200.5 6\nOslo 7 8\n",
        "x,y,days\n1.5,2,1;2;3;4\n-3,4.25,1;2;3;4\n1200.5,6,1;2;3;4\n7,8,1;2;3;4\n",
        "x,y,2024\n1.5,2,1\n-3,4.25,1\n1200.5,6,1\n7,8,1\n",
        "#,x,y\n1,1.5,2\n2,-3,4.25\n3,1200.5,6\n4,7,8\n",
        "#1,1.5,2\n#2,-3,4.25\n#3,1200.5,6\n#4,7,8\n",
        pd.DataFrame(XY).to_csv(),
        pd.DataFrame(XY, columns=["a", "b"]).to_csv(),
    ],
)
def test_other_layouts_of_coordinates(file, content):
    assert pyipt.read(file(content)).coords.tolist() == XY


@pytest.mark.parametrize(
    "content",
    [
        MATRIX,
        LABELLED,
        MATRIX.replace(",", " "),
        "4\n" + MATRIX,
        "A,B,C,D\n" + MATRIX,
        "w,x,y,z\n" + MATRIX,
        LABELLED.replace(",", " "),
        LABELLED.replace(",0", ","),
        LABELLED.replace(",0", ",-"),
        LABELLED.replace(",0", ",9999"),
        LABELLED.replace("A,0", "Ko\u0308ln,0").replace(",A", ",KÖLN"),
        LABELLED.replace("A", "x").replace("B", "y"),
        LABELLED.partition("\n")[2],
        MATRIX.replace("0", "").replace("12", "12.0"),
        "D,from,B,C,A,note\n4,A,12,5,0,a\n18,B,0,7,12,b\n9,C,7,0,5,c\n0,D,18,9,4,d\n",
        pd.DataFrame(COSTS).to_csv(),
        pd.DataFrame(COSTS).to_csv(index=False),
        pd.DataFrame(COSTS, index=[11, 25, 30, 101], columns=[11, 25, 30, 101]).to_csv(),
    ],
)
def test_layouts_of_a_matrix(file, content):
    matrix = pyipt.read(file(content)).matrix
    assert matrix.tolist() == COSTS
    assert matrix.dtype == np.int64


def test_asymmetric_and_forbidden_costs(file):
    source = load(file("0,1,inf\n2,0,3\n4,5.5,0\n"))
    assert source.instance.matrix.tolist() == [[0, 1, math.inf], [2, 0, 3], [4, 5.5, 0]]
    assert "asymmetric matrix" in source.notes


@pytest.mark.parametrize("header", ["lng,LAT", "Longitude,Latitude", "stop_lon,stop_lat"])
def test_latitude_and_longitude_imply_haversine(file, header):
    path = file(f"{header}\n170,10\n-170,20\n")
    for instance in pyipt.read(path), pyipt.read(path, columns=header.split(",")):
        assert instance.metric == "haversine"
        assert instance.coords.tolist() == [[10, 170], [20, -170]]


@pytest.mark.parametrize(
    ("content", "options", "coords"),
    [
        ("x,y,z\n1,2,3\n4,5,6\n", {}, [[1, 2, 3], [4, 5, 6]]),
        ("x,y,z\n1,2,3\n4,5,6\n", {"metric": "EUC_2D"}, [[1, 2], [4, 5]]),
        ("a,b,c\n1,2,3\n4,5,6\n", {"columns": ["C", 1]}, [[3, 1], [6, 4]]),
        ("x,y,lat,lon\n1,2,3,4\n", {"metric": "haversine"}, [[3, 4]]),
        ("0,5\n5,0\n", {"format": "coords"}, [[0, 5], [5, 0]]),
        ("0,0\n3,0\n", {}, [[0, 0], [3, 0]]),
        ("3,4\n", {}, [[3, 4]]),
        ("0,1\n.5,.25\n.1,.2\n", {"header": True}, [[0.5, 0.25], [0.1, 0.2]]),
        ("0,1\n.5,.25\n.1,.2\n", {"header": False}, [[0, 1], [0.5, 0.25], [0.1, 0.2]]),
        ("1,200\t5\n", {"decimal": "point"}, [[1200, 5]]),
        ("1,200\t5\n", {"decimal": "comma"}, [[1.2, 5]]),
        ("52.520,13.405\n48.135,11.582\n", {}, [[52.52, 13.405], [48.135, 11.582]]),
    ],
)
def test_options_and_small_tables(file, content, options, coords):
    assert pyipt.read(file(content), **options).coords.tolist() == coords


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no data"),
        ("x,y\n", "line 1: up to here there are no rows of numbers"),
        (";\n5", "line 2: expected at least two columns"),
        (CLEAN.replace("4.25", ""), "line 3, column 'y': the cell is empty"),
        (CLEAN.replace(",4.25", ""), "line 3: 2 cells, but the header has 3"),
        (CLEAN.replace("4.25", "4,25"), "line 3: 4 cells, but the header has 3"),
        (CLEAN.replace("4.25", "4_25"), "line 3, column 'y': '4_25' is not a number"),
        (CLEAN.replace("4.25", "nan"), "line 3, column 'y': 'nan' is not a number"),
        (CLEAN.replace("4.25", "1e999"), "line 3, column 'y': '1e999' is too large"),
        (CLEAN.replace("1.5,2", ","), "line 2, column 'x': the cell is empty"),
        (CLEAN.replace("\nB", '\n"B'), "line 3: a quotation mark is unmatched"),
        (CLEAN.replace("\nB", "\nB\0"), "line 3: a zero byte"),
        (CLEAN + "Total,1206,20.25\n", "line 6: this is a row of totals"),
        (BARE.replace("1.5", "#DIV/0!"), "line 1, column 1: '#DIV/0!' is not a number"),
        (BARE.replace("1.5,2", "n/a,n/a"), "line 1, column 1: 'n/a' is not a number"),
        (BARE.replace("1.5,2", "1.5").replace(",", " "), "line 1: 1 cell, but other rows have 2"),
        ("x;y\n1,5;2\n3.5;4\n", "line 3, column 'x': '3.5' is not a number with a decimal comma"),
        ("x\ty\n1,200\t5\n", "line 2, column 'x': '1,200' may have decimals or thousands"),
        ("x\ty\n1.200\t5\n", "line 2, column 'x': '1.200' may have decimals or thousands"),
        ("lat,lon\n10,20\n120,30\n", "line 3, column 'lat': '120' is not a latitude"),
        ("lat,lon\n10,400\n", "line 2, column 'lon': '400' is not a longitude"),
        ("id,x\n1,5\n2,6\n3,8\n", "'x' has no partner"),
        ("x,y,lat,lon\n1,2,3,4\n", "both x, y and latitude, longitude"),
        ("from_lat,from_lon,to_lat,to_lon\n1,2,3,4\n", "--columns"),
        ("zip,age,visits\n1,2,5\n1,3,6\n2,8,7\n9,1,7\n", "may not all be coordinates"),
        ("101 .5 .5\n205 .1 .2\n", "may not all be coordinates"),
        ("0,5\n5,0\n", "may be 2 points or a matrix"),
        ("0,1\n.5,.25\n.1,.2\n", "line 1: .* --header or --no-header"),
        (MATRIX.replace("0", ""), "line 1: .* --header or --no-header"),
        (MATRIX.replace("7,18", ",18"), "line 2, column 3: the cell is empty"),
        (MATRIX.replace("7,18", "-inf,18"), "line 2, column 3: '-inf' is not a cost"),
        (MATRIX + "1,2,3,4\n", "5 rows of 4 numbers"),
        (LABELLED.replace("\nC", "\nE"), "line 4, column 1: 'E' is not the name of its column"),
        (LABELLED.partition("\nD")[0], "line 4: the matrix ends without a row for its column 'D'"),
        (b"PK\x03\x04....", "save the sheet as CSV"),
    ],
)
def test_broken_or_ambiguous_tables_are_refused(file, content, message):
    with pytest.raises(pyipt.InputError, match=f"input: .*{message}"):
        pyipt.read(file(content))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": ["x", "w"]}, "no column 'w'; there are 'name', 'x', 'y', or 1 to 3"),
        ({"columns": ["x", "x"]}, "2 or 3 different columns"),
        ({"columns": 2}, "columns must be a list"),
        ({"metric": "haversine"}, "either of x and y may be the latitude"),
        ({"metric": "taxi"}, "metric must be one of"),
        ({"format": "matrix"}, "4 rows, but has 2 columns"),
        ({"encoding": "klingon"}, "not the name of a text encoding"),
        ({"encoding": "ascii"}, "line 2: the text is not valid ascii"),
    ],
)
def test_bad_options(file, options, message):
    with pytest.raises(pyipt.InputError, match=message):
        pyipt.read(file(CLEAN), **options)


def test_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(CLEAN.encode("utf-16"))))
    assert pyipt.read("-").coords.tolist() == XY


def test_notes_state_every_assumption(file):
    assert load(file("Title\n# remark\nOrt;X;Y\nKöln;1,5;2\n".encode("cp1252"))).notes == [
        "table separated by semicolons",
        "skipped the title up to line 1",
        "skipped 1 comment line",
        "header on line 3",
        "decimal commas",
        "coordinates in columns 'X', 'Y'",
        "euclidean distance",
        "names in column 'Ort'",
        "not UTF-8, so taken as Windows-1252",
    ]


def test_lines_are_counted_across_blocks_and_quoted_breaks(file):
    content = 'name,x,y\n"two\nlines",0,0\n' + "a,1,2\n" * 140_000 + "b,3,oops\n"
    with pytest.raises(pyipt.InputError, match="line 140004, column 'y': 'oops'"):
        pyipt.read(file(content))


def test_numbers_may_be_as_large_as_in_an_array(file):
    assert pyipt.read(file("x,y\n1e299,0\n0,1\n")).coords[0, 0] == 1e299
    assert pyipt.read(file(MATRIX.replace("12", "-1e299"))).matrix[0, 1] == -1e299


@pytest.mark.parametrize("format", [None, "matrix"])
@pytest.mark.parametrize("header, empty", [("", "3"), ("A,B,,C,D\n", "3"), ("A,B,E,C,D\n", "'E'")])
def test_an_empty_column_within_a_matrix_is_skipped_with_a_warning(file, header, empty, format):
    rows = "".join(f"{a},{b},,{c},{d}\n" for a, b, c, d in COSTS)
    with pytest.warns(pyipt.InputWarning, match=f"without its empty columns: {empty}"):
        assert pyipt.read(file(header + rows), format=format).matrix.tolist() == COSTS


@pytest.mark.parametrize("cell", ["5", "oops"])
@pytest.mark.parametrize("row", [0, 3])
def test_a_cell_that_spoils_the_diagonal_under_a_header_is_named(file, cell, row):
    rows = [list(map(str, own)) for own in COSTS]
    rows[row][row], rows[1][1] = cell, "0.0"
    path = file("A,B,C,D\n" + "".join(",".join(own) + "\n" for own in rows))
    place = f"line {row + 2}, column '{'ABCD'[row]}'"
    with pytest.raises(pyipt.InputError, match=f"{place}: '{cell}' differs from the rest"):
        pyipt.read(path)
    assert pyipt.read(path, format="matrix").matrix.tolist() == COSTS
