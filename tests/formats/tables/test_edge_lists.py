"""Lists of edges in files, and the tables of points that must not be taken for them."""

import json
import math
from itertools import combinations, permutations

import numpy as np
import pytest

import pyipt

pytestmark = pytest.mark.filterwarnings("error")

COSTS = [[0, 3, 5, 4], [3, 0, 4, 5], [5, 4, 0, 3], [4, 5, 3, 0]]
NUMBERED = [(a, b, COSTS[a][b]) for a, b in combinations(range(4), 2)]
NAMES = ["Ash", "Elm", "Fir", "Oak"]
NAMED = [(NAMES[a], NAMES[b], cost) for a, b, cost in NUMBERED]


def text(rows, separator=" ", form="{}"):
    return "".join(separator.join(map(form.format, row)) + "\n" for row in rows)


@pytest.mark.parametrize(
    ("content", "labels"),
    [
        *((text(NAMED, mark), NAMES) for mark in ",;\t |"),
        *((text([("From", "To", "km"), *NAMED], mark), NAMES) for mark in ",;\t "),
        *((top + text(NUMBERED), range(4)) for top in ["4\n", "6\n", "4\n6\n", "4 6\n", "u v w\n"]),
        ("# source target weight\n" + text(NUMBERED), range(4)),
        (text(NAMED).replace("Ash", "E\u0301").replace("E\u0301", "\xc9", 1), ["\xc9", *NAMES[1:]]),
        (text((a, "to", b, "=", cost) for a, b, cost in NAMED), NAMES),
        (text((a, b, COSTS[a][b] or 999) for a in range(4) for b in range(4)), range(4)),
        ("node1 node2 w\n" + text([*NUMBERED, (2, 2, 1), (0, 1, 3)]), range(4)),
        ("4 6\nfrom to cost\n" + text(NAMED), NAMES),
        (text(NUMBERED, form="{:.18e}"), range(4)),
        (text((10 * b + 5, 10 * a + 5, cost) for a, b, cost in NUMBERED), [5, 15, 25, 35]),
        (text((a + 1, b + 1, COSTS[a][b]) for a, b in permutations(range(4), 2)), range(1, 5)),
        (text((a, b, COSTS[a][b]) for a in range(4) for b in range(4)), range(4)),
        (
            text([(f"Gate {a}", f"Gate {b}", c) for a, b, c in NUMBERED], ","),
            [f"Gate {k}" for k in range(4)],
        ),
        ("cost,dest,origin\n" + text((row[::-1] for row in NAMED), ","), NAMES),
        (",city1,city2,d\n" + text(((k, *row) for k, row in enumerate(NAMED)), ","), NAMES),
        ("id,start,end,length\n" + text(((k, *e) for k, e in enumerate(NUMBERED)), ","), range(4)),
        ("from,to,km,from_lat,to_lat\n" + text(((*row, 1, 2) for row in NAMED), ","), NAMES),
        ("from,to,lanes,weight\n" + text(((a, b, 2, c) for a, b, c in NAMED), ","), NAMES),
    ],
)
def test_forms_of_one_graph(file, content, labels):
    instance = pyipt.read(file(content))
    assert (instance.matrix.tolist(), instance.labels) == (COSTS, tuple(labels))
    assert instance.symmetric and instance.matrix.dtype == np.int64


def test_a_road_trip_is_solved_by_distance_with_a_word_on_duration(file):
    places = [f"Stop {k}, Main Street 4, AL" for k in range(50)]
    rows = [(places[a], places[b], 1000 * (b - a), a + b) for a, b in combinations(range(50), 2)]
    path = file(text([("waypoint1", "waypoint2", "distance_m", "duration_s"), *rows], "\t"))
    with pytest.warns(pyipt.InputWarning, match="'distance_m' was taken; name one with --cost"):
        instance = pyipt.read(path)
    assert (instance.labels, instance.length(range(50))) == (tuple(places), 98_000)
    assert pyipt.read(path, cost="duration_s").matrix[7, 3] == 10


def test_an_absent_edge_is_forbidden_and_a_pair_given_twice_is_directed(file):
    instance = pyipt.read(file("from,to,km\nA,B,1\nB,A,2\nB,C,3\nC,A,4\n"))
    assert instance.matrix.tolist() == [[0, 1, math.inf], [2, 0, 3], [4, math.inf, 0]]


def test_a_ring_under_a_header_is_no_list_of_numbered_points(file):
    assert pyipt.solve(file("i,j,cost\n1,2,1.5\n2,3,2\n3,1,3\n")).length == 6.5


def test_a_large_sparse_graph_needs_no_header(file):
    rng = np.random.default_rng(0)
    node = rng.permutation(200)
    rows = [(node[k], node[(k + step) % 200], 7) for k in range(200) for step in (1, 5)]
    assert pyipt.read(file(text(rows))).length(node) == 1400


@pytest.mark.parametrize(
    ("content", "doubt", "size", "option"),
    [
        ("0 1 3\n1 2 4\n2 3 3\n3 0 4\n0 2 5\n", "may be coordinates", 4, {"format": "edges"}),
        ("0 1 3\n1 2 4\n2 3 3\n3 0 4\n", "may be the ends of edges", 4, {"format": "coords"}),
        ("from,to,km\nA,B,3\nB,A,3\nB,C,4\nC,A,5\n", "taken as one-way", 3, {"directed": False}),
        ("from,to,fare\nA,B,$3\nB,C,$4\nC,A,$5\n", "the cost 1", 3, None),
        ("from,to,km\nA,B,3\nA,B,2\nB,C,4\nC,A,5\n", "different costs", 3, {"directed": False}),
    ],
)
def test_doubts(file, content, doubt, size, option):
    with pytest.warns(pyipt.InputWarning, match=doubt):
        assert len(pyipt.read(file(content))) == size
    if option:
        assert len(pyipt.read(file(content), **option)) == size


def test_two_spellings_of_a_name_are_pointed_out(file):
    with pytest.warns(pyipt.InputWarning, match="'Ash' and 'ASH' were taken as two cities"):
        pyipt.read(file(text(NAMED).replace("Ash Oak", "ASH Oak")))


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("4 7\n" + text(NUMBERED), {}, "announce 4 cities and 7 edges, but 6 edges"),
        ("5 6\n" + text(NUMBERED), {}, "announce 5 cities .* between 4 cities"),
        (text((*row, 9) for row in NAMED), {}, "columns 3, 4 may be the cost"),
        ("from,to,km\nA,B,3\nB,C,\nC,A,3\n", {}, "line 3, column 'km': the cell is empty"),
        ("from,to,km\nA,B,3\n,C,2\nC,A,3\n", {}, "line 3, column 'from': the cell is empty"),
        ("from,to,km\n1,2,far\n2,3,far\n3,1,2\n", {}, "line 2, column 'km': 'far' is not a number"),
        ("from,to,km\nA,B,\nB,C,2\nC,A,3\n", {}, "line 2, column 'km': the cell is empty"),
        ("from,to,km\nA,B,ca. 1\nB,C,2\nC,A,3\n", {}, "line 2, column 'km': 'ca. 1' is not"),
        ("A,B,ca. 1\nB,C,2\nC,A,3\n", {}, "from 'A' to 'B', is an edge without a proper cost"),
        ("p,q,r\nA,B,\nB,C,2\nC,A,3\n", {}, "from 'A' to 'B', is an edge without a proper cost"),
        (text(NAMED), {"cost": 2}, "column 2 holds ends of edges"),
        (text(NAMED), {"format": "edges", "metric": "euclidean"}, "no metric"),
        ("0 0\n3 4\n3 0\n", {"directed": True}, "these are coordinates"),
    ],
)
def test_refusals(file, content, options, message):
    with pytest.raises(pyipt.InputError, match=message):
        pyipt.read(file(content), **options)


@pytest.mark.parametrize(
    ("content", "shape"),
    [
        ("name,x,y,from,to\na,0,0,8,12\nb,3,0,9,13\nc,3,4,8,10\n", (3, 2)),
        ("Paris,France,48.8,2.3\nLyon,France,45.7,4.8\nMonaco,Monaco,43.7,7.4\n", (3, 2)),
        (text(np.indices((3, 3, 3)).reshape(3, -1).T), (27, 3)),
        (text((a, b, a * b + 1) for a in range(4) for b in range(4)), (16, 3)),
        (text(np.random.default_rng(0).integers(0, 100, (50, 3))), (50, 3)),
    ],
)
def test_points_stay_points(file, content, shape):
    assert pyipt.read(file(content)).coords.shape == shape


def test_the_command_calls_nodes_by_their_own_numbers(command, file):
    file(text((3 - a, 3 - b + 10 * (b == 3), c) for a, b, c in NUMBERED), "e.txt")
    answer = json.loads(command("solve e.txt --open --start 3 --end 10 --json")[1])
    assert (answer["labels"], answer["length"]) == (["3", "2", "1", "10"], 10)
    file("from,to,km\n7,8,1\n8,9,1\n", "path.csv")
    assert "node 7 is a dead end" in command("solve path.csv --workers -1")[2]


def test_a_counted_graph_that_is_cut_short(file):
    with pytest.raises(pyipt.InputError, match=r"line 1: .* cut short\? 4 follow"):
        pyipt.read(file("40 150\n1 2 1\n1 7 1\n1 9 1\n2 5 1\n"))
