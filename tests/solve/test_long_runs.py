"""`solve` with a checkpoint, and on an executor."""

import copy
import multiprocessing
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import pyipt
from pyipt import Instance
from pyipt._run.checkpoint_file import read_tree, write_tree
from pyipt._solve import work
from pyipt._solve.population import Polish, Population
from pyipt._solve.regions import RegionSearch
from pyipt._solve.restarts import RestartSearch
from pyipt._tours.reduction import Reduction
from pyipt._tours.route import Route

XY = np.random.default_rng(0).random((1200, 2))
ROADS = cdist(XY[:300], XY[:300]) * np.random.default_rng(1).uniform(1, 1.3, (300, 300))
PROBLEMS = {
    "points": (Instance.from_coords(XY[:800]), {}),
    "twins": (Instance.from_coords(XY[np.arange(700) % 550], fixed_edges=[(3, 9)]), {}),
    "directed": (Instance.from_matrix(ROADS), {}),
    "path": (Instance.from_matrix(ROADS + ROADS.T), {"closed": False, "start": 5}),
}
REGIONS = {"whole_size": 300, "region": 200}
REGIONS["last_regional_population"] = 13


def stored(path):
    with open(path, "rb") as file:
        return read_tree(file)


def stop_after(steps, monkeypatch):
    """Searches are then stopped in the middle of a population, after so many steps of their own."""
    step, taken = Population.step, []

    def counted(population, costs, tools):
        effort = step(population, costs, tools)
        taken.append(0)
        if len(taken) % steps == 0:
            costs.halt.set()
        return effort

    monkeypatch.setattr(Population, "step", counted)
    return taken


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_search_in_many_short_calls_loses_no_work(name, tmp_path, monkeypatch):
    (instance, route), path = PROBLEMS[name], tmp_path / "run.npz"
    with monkeypatch.context() as patch:
        steps = stop_after(10**6, patch)
        whole = pyipt.solve(instance, seed=1, **route)
    taken, lengths, before = stop_after(len(steps) // 6, monkeypatch), [], -1
    while len(taken) > before and len(taken) < 4 * len(steps):  # a finished search takes no step
        before = len(taken)
        lengths.append(pyipt.solve(instance, seed=1, checkpoint=path, **route).length)
    assert len(lengths) > 3 and len(taken) < 2 * len(steps)
    assert lengths == sorted(lengths, reverse=True) and lengths[-1] < 1.002 * whole.length


def test_the_state_comes_back_whole_and_draws_new_numbers(tmp_path, monkeypatch):
    path, states, starts = tmp_path / "run.npz", [], []
    step, begin = Population.step, RestartSearch.__init__

    def stop_within_the_third(population, costs, tools):
        effort = step(population, costs, tools)
        if len(searches[-1].state.winners) == 2 and population.generations:
            states.append((searches[-1].state, population.detached()))
            costs.halt.set()
        return effort

    def begun(search, costs, means, params, start):
        starts.append((start.saved, start.rng.state.tolist()))
        searches.append(search)
        begin(search, costs, means, params, start)

    def lengths(tours):
        return [searches[0].costs.canonical(tour).energy for tour in tours]

    searches = []
    monkeypatch.setattr(Population, "step", stop_within_the_third)
    monkeypatch.setattr(RestartSearch, "__init__", begun)
    for _ in range(2):
        pyipt.solve(XY[:800], seed=1, checkpoint=path)
    (before, running), (after, numbers) = states[0], starts[1]
    assert numbers != starts[0][1] and after.counters == before.counters
    assert [tour.energy for tour in after.winners] == [tour.energy for tour in before.winners]
    for name in ("runners_up", "first_tours"):
        assert list(map(lengths, getattr(after, name))) == list(map(lengths, getattr(before, name)))
    (resumed,) = after.unfinished
    assert lengths(resumed.tours) == lengths(running.tours)
    assert (resumed.temperature, resumed.unit) == (running.temperature, running.unit)


def test_regions_go_on_where_they_were(tmp_path, params):
    params(**REGIONS)
    path, whole, progress = tmp_path / "run.npz", pyipt.solve(XY, seed=1), []
    for _ in range(60):
        result = pyipt.solve(XY, checkpoint=path, seed=1, callback=lambda _: True)
        counters = stored(path)["state"] and stored(path)["state"]["counters"]
        progress.append((counters["passes"], counters["regions"]) if counters else (0, 0))
        if result.stop_reason == "finished":
            break
    assert progress == sorted(progress) and len(set(progress)) > 10
    assert result.stop_reason == "finished" and result.length < 1.003 * whole.length


def test_a_finished_region_is_not_searched_again(tmp_path, params, monkeypatch):
    params(**REGIONS)
    taken, take = [], RegionSearch.take

    def stop_after_each(search, region):
        is_finest = not search._levels
        take(search, region)
        if is_finest:
            taken.append(search.state.counters.passes)
            search.costs.halt.set()

    monkeypatch.setattr(RegionSearch, "take", stop_after_each)
    for _ in range(12):  # a pass has about six regions
        pyipt.solve(XY, checkpoint=tmp_path / "run.npz", seed=1)
    assert taken[0] == 0 < taken[-1]


def test_a_best_tour_that_is_newer_than_the_stored_state_joins_it(tmp_path, params):
    path, best = tmp_path / "run.npz", pyipt.solve(XY, seed=1)
    params(all_work=1)
    assert pyipt.solve(XY, seed=1, checkpoint=path).length > best.length
    content = stored(path)
    content["course"]["best"] = best.tour
    with open(path, "wb") as file:
        write_tree(file, content)
    pyipt.solve(XY, checkpoint=path)
    incumbent = stored(path)["state"]["best"][0]
    assert Instance.from_coords(XY).length(incumbent) <= best.length * (1 + 1e-12)


def test_a_finished_search_is_not_done_again_but_more_time_is_used(tmp_path):
    path = tmp_path / "run.npz"
    first = pyipt.solve(XY[:600], checkpoint=path)
    counters, again = stored(path)["state"]["counters"], pyipt.solve(XY[:600], checkpoint=path)
    assert (again.seed, again.history) == (first.seed, first.history)
    assert again.tour.tolist() == first.tour.tolist()
    assert stored(path)["state"]["counters"] == counters
    more = pyipt.solve(XY[:600], checkpoint=path, time_limit=0.3, workers=2)
    assert more.length <= first.length and more.seconds >= first.seconds + 0.3
    assert stored(path)["state"]["counters"] != counters or stored(path)["state"]["unfinished"]


def test_a_killed_process_leaves_its_populations(tmp_path):
    path = tmp_path / "run.npz"
    code = "import sys, numpy, pyipt; xy = numpy.random.default_rng(0).random((1200, 2));"
    code += "pyipt.solve(xy, checkpoint=sys.argv[1], time_limit=100, workers=2)"
    with subprocess.Popen([sys.executable, "-c", code, path]) as process:
        try:
            while not (path.exists() and (stored(path)["state"] or {}).get("unfinished")):
                assert process.poll() is None
                time.sleep(0.05)
        finally:
            process.kill()
    before = stored(path)
    result = pyipt.solve(XY, checkpoint=path)
    assert result.seed == before["course"]["seed"]
    assert result.length <= Instance.from_coords(XY).length(before["course"]["best"])
    assert stored(path)["state"]["counters"]["pieces"] > before["state"]["counters"]["pieces"]


@pytest.mark.parametrize("other", [{"seed": 2}, {"closed": False}, {"initial": range(50)}])
def test_the_checkpoint_of_another_search_is_left_alone(other, tmp_path):
    path = tmp_path / "run.npz"
    pyipt.solve(XY[:50], seed=1, checkpoint=path)
    content = path.read_bytes()
    for xy, options in ((XY[:50], {"seed": 1} | other), (XY[1:51], {"seed": 1})):
        with pytest.raises(pyipt.InputError, match="another search"):
            pyipt.solve(xy, checkpoint=path, **options)
    with pytest.raises(pyipt.InputError, match="overwrite the checkpoint"):
        pyipt.solve(XY[:50], checkpoint=path, gap=0, certificate=path)
    assert path.read_bytes() == content


def test_a_stored_member_that_is_no_tour_never_reaches_the_kernels(tmp_path):
    path = tmp_path / "run.npz"
    pyipt.solve(XY[:200], checkpoint=path)
    content = stored(path)
    content["state"]["runners_up"][0][0, :2] = 7
    with open(path, "wb") as file:
        write_tree(file, content)
    before = path.read_bytes()
    with pytest.raises(pyipt.InputError, match="stored tour"):
        pyipt.solve(XY[:200], checkpoint=path)
    assert path.read_bytes() == before


@pytest.mark.parametrize("n", [9, 60])
def test_a_proof_goes_on_from_the_stored_tour(n, tmp_path):
    first, again = (pyipt.solve(XY[:n], gap=0, checkpoint=tmp_path / "run.npz") for _ in "ab")
    assert again.history == first.history and again.lower_bound == again.length


@pytest.fixture(scope="module")
def processes():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        yield pool


@pytest.mark.parametrize("name", [*PROBLEMS, "regions"])
def test_every_executor_gives_one_tour_for_a_seed(name, processes, params):
    instance, route = PROBLEMS.get(name, PROBLEMS["points"])
    params(**REGIONS) if name == "regions" else params(all_work=60_000)
    with ThreadPoolExecutor(3) as threads:
        here = pyipt.solve(instance, seed=1, executor=threads, workers=2, **route)
    there = pyipt.solve(instance, seed=1, executor=processes, **route)
    assert here.tour.tolist() == there.tour.tolist()
    assert there.length < 1.004 * pyipt.solve(instance, seed=1, **route).length


def test_the_polish_beside_a_final_reaches_the_result(monkeypatch, params):
    best = pyipt.solve(XY, seed=1)
    params(all_work=12_000)
    step = Polish.step

    def lucky(polish, costs, tools):
        step(polish, costs, tools)
        polish.tour = costs.state(np.argsort(order)[best.tour])
        return 1

    order = Reduction.of(Route(Instance.from_coords(XY))).renumbered().order
    with ThreadPoolExecutor(2) as threads:
        assert pyipt.solve(XY, seed=1, executor=threads).length > best.length
        monkeypatch.setattr(Polish, "step", lucky)
        assert pyipt.solve(XY, seed=1, executor=threads).length <= best.length


def test_the_work_is_done_on_the_executor(processes, monkeypatch):
    monkeypatch.delattr(Population, "_cool")
    assert pyipt.solve(XY[:100], executor=processes).stop_reason == "finished"
    assert pyipt.solve(XY[:100], executor=processes, gap=0).stop_reason == "gap"


class Endless(work.Work):
    steps, waits = 0, False

    def step(self, costs, tools):
        self.steps += 1
        give_up = time.monotonic() + 20
        while self.waits and not costs.halt.flag[0]:  # as a kernel would
            assert time.monotonic() < give_up
            time.sleep(0.01)
        time.sleep(0.01)
        return 0 if tools.seconds_left() > -20 else 10**12

    def detached(self):
        return copy.copy(self)


def test_a_slice_on_another_machine_keeps_the_time_and_leaves_the_piece_for_a_second_try():
    costs, piece = Reduction.of(Route(PROBLEMS["points"][0])).costs, Endless()
    back = work._advance_apart(costs, piece, 1)
    assert piece.steps == 0 < back.steps <= 51  # each takes a hundredth of the time, or more
    piece.waits = True
    assert work._advance_apart(costs, piece, 0.2).steps <= 1


def test_a_time_limit_and_ctrl_c_end_a_search_on_an_executor(processes):
    assert pyipt.solve(XY, executor=processes, time_limit=0.5).stop_reason == "time_limit"
    seen = []

    def interrupt(result):
        seen.append(result.length)
        if len(seen) == 3:
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(pyipt.Interrupted) as caught:
        pyipt.solve(XY, executor=processes, time_limit=1000, callback=interrupt, seed=1)
    assert caught.value.result.length <= seen[2]


def test_a_dask_worker_that_is_killed_costs_nothing_but_time(dask_client, monkeypatch):
    with ThreadPoolExecutor(2) as threads:
        expected = pyipt.solve(XY, seed=1, executor=threads)
    victim, send, sent = min(dask_client.run(os.getpid).values()), work.Workers._send, []

    def kill_among_the_first_populations(workers, job):
        send(workers, job)
        sent.extend([job] * isinstance(job.work, Population))
        if len(sent) == 2 and sent[-1] is job:
            time.sleep(0.05)
            os.kill(victim, signal.SIGKILL)

    monkeypatch.setattr(work.Workers, "_send", kill_among_the_first_populations)
    result = pyipt.solve(XY, seed=1, executor=dask_client)
    assert result.tour.tolist() == expected.tour.tolist()
    assert victim not in dask_client.run(os.getpid).values()
