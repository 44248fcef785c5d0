"""The options that say where the commands do their work."""

import argparse
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor
from contextlib import contextmanager
from typing import Any

from pyipt._run.remote import capacity
from pyipt._run.threads import MAX_WORKERS
from pyipt.errors import InputError


def add_options(parser: argparse.ArgumentParser) -> None:
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", type=int, metavar="N", help="local processes (-1: one a core)")
    where.add_argument("--scheduler", metavar="ADDRESS", help="use this Dask cluster instead")


@contextmanager
def cluster_options(arguments: argparse.Namespace) -> Iterator[dict[str, Any]]:
    """The keyword arguments that spread one search over the cluster of --scheduler, if any."""
    if arguments.scheduler is None:
        yield {}
        return
    from pyipt.validation.executors import dask_cluster

    with dask_cluster(arguments.scheduler) as cluster:
        fill = arguments.workers in (None, -1)
        workers = min(capacity(cluster), MAX_WORKERS) if fill else arguments.workers
        yield {"executor": cluster, "workers": workers}


@contextmanager
def executor(arguments: argparse.Namespace) -> Iterator[Executor]:
    from pyipt.validation.executors import dask_cluster, local_processes

    address, count = arguments.scheduler, arguments.workers
    try:
        with dask_cluster(address) if address else local_processes(count) as pool:
            yield pool
    except (BrokenExecutor, CancelledError) as error:
        lost = "the cluster failed" if address else "a worker process died"
        raise InputError(f"{lost} before all runs had ended; repeat the command") from error
