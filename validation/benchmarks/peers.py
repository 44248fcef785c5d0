"""LKH and fast-tsp as black boxes. Each function returns a 0-based tour and its CPU seconds."""

import time

import numpy as np
from numpy.typing import NDArray

LKH_SETTINGS = {
    "lkh": "",
    "lkh-popmusic": "CANDIDATE_SET_TYPE = POPMUSIC\nINITIAL_PERIOD = 100\n",
}


def lkh(
    setting: str, metric: str, data: NDArray[np.float64], seed: int, optimum: int, limit: float
) -> tuple[list[int], float]:
    """Run LKH on coordinates, or on an asymmetric matrix if `metric` is "ATSP"."""
    from elkai import _elkai

    if metric == "ATSP":
        head = "TYPE : ATSP\nEDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : FULL_MATRIX\n"
        rows = [" ".join(str(int(cost)) for cost in row) for row in data]
        section = "EDGE_WEIGHT_SECTION"
    else:
        head = f"TYPE : TSP\nEDGE_WEIGHT_TYPE : {metric}\n"
        rows = [f"{city} {x!r} {y!r}" for city, (x, y) in enumerate(data.tolist(), start=1)]
        section = "NODE_COORD_SECTION"
    problem = f"{head}DIMENSION : {len(data)}\n{section}\n" + "\n".join(rows) + "\nEOF\n"
    parameters = (
        f"RUNS = 1\nSEED = {seed}\nMAX_TRIALS = 100000000\nOPTIMUM = {optimum}\n"
        f"TIME_LIMIT = {limit}\n{LKH_SETTINGS[setting]}PROBLEM_FILE = :stdin:\n"
    )
    start = time.process_time()
    tour = _elkai.solve_problem(parameters, problem)
    return [city - 1 for city in tour], time.process_time() - start


def fast_tsp(matrix: NDArray[np.int64], limit: float) -> tuple[list[int], float]:
    """Run fast-tsp. It needs the full matrix, whose making is not charged to it."""
    from fast_tsp import find_tour

    rows = matrix.tolist()
    start = time.process_time()
    tour = find_tour(rows, limit)
    return list(tour), time.process_time() - start
