"""The archive and the trace that the paper's methods leave, however they end."""

import pickle
from collections import Counter
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import pyipt
from pyipt import Instance, ising
from pyipt._kernels.paper import TourOperations

POINTS = np.random.default_rng(0).random((120, 2))
PLANE = Instance.from_coords(POINTS)
GLASS = ising.SpinGlass.edwards_anderson((14, 14), seed=0)
OPTIONS = {
    "multistart": {"searches": 12, "archive_size": 3},
    "thermal_cycling": {"initial_searches": 2, "returns": 3},
    "anneal": {"sweeps": 3, "runs": 3},
}
each_method = pytest.mark.parametrize("name", OPTIONS)
each_problem = pytest.mark.parametrize("kind", ["points", "directed path", "spins"])


def prepared(name, kind):
    """The search with weak moves, and what measures its solutions."""
    options = OPTIONS[name] | {"seed": 0}
    if name != "anneal":
        options["moves"] = "single" if kind == "spins" else "a"
    if kind == "spins":
        return partial(getattr(ising, name), GLASS, **options), GLASS.energy
    if kind == "points":
        return partial(getattr(pyipt, name), PLANE, **options), PLANE.length
    costs = Instance.from_matrix(np.random.default_rng(0).integers(500, 999, (30, 30)))
    search = partial(getattr(pyipt, name), costs, closed=False, start=4, **options)
    return search, partial(costs.length, closed=False)


def check(result, measure):
    scores, trace = [measure(member) for member in result.archive], result.trace
    assert np.array_equal(result.archive[0], getattr(result, "tour", getattr(result, "state", 0)))
    assert scores == sorted(scores) and scores[0] == trace["best"][-1] == result.history[-1][1]
    assert len({column.shape for column in trace.values()}) == 1
    assert set(trace["best"]) <= {score for _, score in result.history}
    assert (np.diff(trace["best"]) <= 0).all() and (trace["mean"] >= trace["best"]).all()
    assert (np.diff(trace["seconds"]) >= 0).all() and trace["seconds"][-1] <= result.seconds
    if not trace["sweeps"].any():
        assert trace["mean"][-1] == pytest.approx(np.mean(scores), rel=1e-14)
    return scores


@each_method
@each_problem
def test_a_finished_search(name, kind):
    search, measure = prepared(name, kind)
    result = pickle.loads(pickle.dumps(search()))
    assert len(check(result, measure)) == 3
    assert kind != "directed path" or {tour[0] for tour in result.archive} == {4}


@each_method
@each_problem
@pytest.mark.parametrize("reason", ["target", "callback", "interrupted"])
def test_a_stopped_search_has_the_first_rows_of_a_finished_one(name, kind, reason):
    search, measure = prepared(name, kind)
    whole = search()
    goal = whole.history[-1][1]

    def callback(result):
        assert result.trace is None
        if reason == "interrupted" and measure(result) == goal:
            raise KeyboardInterrupt
        return measure(result) == goal

    try:
        result = search(target=goal) if reason == "target" else search(callback=callback)
    except pyipt.Interrupted as interruption:
        result = interruption.result
    assert result.stop_reason == reason
    check(result, measure)
    rows = len(result.trace["best"])
    assert rows == np.argmax(whole.trace["best"] == goal) + 1
    for column in whole.trace.keys() - {"seconds"}:
        assert np.array_equal(result.trace[column][:-1], whole.trace[column][: rows - 1])


def test_a_time_limit_leaves_them_too():
    result = pyipt.multistart(PLANE, 10**12, 3, workers=2, time_limit=0.3)
    assert result.stop_reason == "time_limit" and len(result.archive) == 3
    assert result.trace["best"][-1] == PLANE.length(result.archive[0]) == result.length


def test_a_search_that_never_began_has_its_tour_and_no_rows():
    result = pyipt.thermal_cycling(Instance.from_coords(POINTS[:2]))
    assert [tour.tolist() for tour in result.archive] == [[0, 1]]
    assert result.trace["temperature"].shape == (0,)


@each_method
def test_the_counts_are_those_of_the_kernels(name, monkeypatch):
    calls = Counter()

    def spy(operation):
        real = getattr(TourOperations, operation)

        def call(self, *arguments):
            made = real(self, *arguments)
            calls[operation] += 1
            if operation == "transcribe":
                calls["success"] += all(made.energy < state.energy for state in arguments)
            return made

        monkeypatch.setattr(TourOperations, operation, call)

    for operation in ("random_state", "heat", "sweep", "transcribe"):
        spy(operation)
    options = {} if name == "multistart" else {"temperature": 0.05}
    sums = {k: column.sum() for k, column in prepared(name, "points")[0](**options).trace.items()}
    assert sums["searches"] == calls["random_state"] * (name != "anneal")
    assert (sums["cycles"], sums["sweeps"]) == (calls["heat"], 3 * calls["sweep"])
    assert (sums["transcriptions"], sums["successes"]) == (calls["transcribe"], calls["success"])
    assert name == "anneal" or 0 < calls["success"] < calls["transcribe"]


@pytest.mark.parametrize("name", ["thermal_cycling", "anneal"])
@pytest.mark.parametrize("problem", [PLANE, Instance.from_coords(POINTS, "angular"), GLASS])
def test_temperatures_are_in_the_users_units(name, problem):
    method = getattr(ising if problem is GLASS else pyipt, name)
    trace = method(problem, temperature=0.3, cooling=0.5, seed=0, **OPTIONS[name]).trace
    searches = trace["searches"].sum()
    assert np.isinf(trace["temperature"][:searches]).all()
    assert trace["temperature"][searches:][:2] == pytest.approx([0.3, 0.15])


def test_thermal_cycling_begins_as_multistart():
    cycled = pyipt.thermal_cycling(PLANE, 2, "a", initial_searches=4, returns=1, seed=0).trace
    plain = pyipt.multistart(PLANE, 8, 2, "a", workers=2, seed=0).trace
    for column in plain.keys() - {"seconds"}:
        assert np.array_equal(cycled[column][:8], plain[column])


def test_annealing_gives_the_length_of_the_current_tour():
    trace = pyipt.anneal(PLANE, 3, temperature=1000, cooling=0.99, patience=3, seed=0).trace
    assert trace["mean"][-1] > 3 * trace["best"][-1]  # still melted, while the best was quenched


def test_older_results_have_neither():
    old = pickle.loads((Path(__file__).parents[1] / "released/1/objects.pickle").read_bytes())
    assert [(old[key].archive, old[key].trace) for key in ("result", "state")] == [((), None)] * 2
