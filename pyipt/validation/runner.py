"""Making the runs that are not on record yet."""

import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor, Future, as_completed
from contextlib import ExitStack

from pyipt.validation.jobs import Job, Outcome, perform
from pyipt.validation.records import Records

_BAR = "{percentage:3.0f}%|{bar}| {desc} [{elapsed} gone, {remaining} left]"


def run(
    jobs: Sequence[Job],
    executor: Executor | None,
    path: str | os.PathLike[str] | None,
    columns: Sequence[str],
    progress: bool,
) -> list[Outcome]:
    """The outcome of each job. They start in the order given, and go into `path` as they end."""
    from tqdm import tqdm

    with ExitStack() as stack:
        records = stack.enter_context(Records(path, columns)) if path and jobs else None
        if records and records.other_versions:
            others = ", ".join(sorted(records.other_versions))
            warnings.warn(f"{path} holds runs of pyipt {others}, which count too", stacklevel=2)
        done = {i: known for i, job in enumerate(jobs) if records and (known := records.get(job))}
        missing = {i: job for i, job in enumerate(jobs) if i not in done}
        bar = tqdm(
            desc=f"{len(done)}/{len(jobs)} runs",
            total=sum(job.cost for job in jobs) * (1 + 1e-9),  # tqdm warns if rounding overshoots
            initial=sum(jobs[i].cost for i in done),
            bar_format=_BAR,
            smoothing=0,
            miniters=0,
            leave=False,
            disable=not (progress and missing),
        )
        stack.callback(bar.close)

        def keep(i: int, outcome: Outcome) -> None:
            done[i] = outcome
            if records:
                records.add(jobs[i], outcome)
            bar.set_description_str(f"{len(done)}/{len(jobs)} runs", refresh=False)
            bar.update(jobs[i].cost)

        if executor is None:
            for i, job in missing.items():
                keep(i, perform(job))
        else:
            _distribute(missing, executor, keep)
    return [done[i] for i in range(len(jobs))]


def _distribute(
    jobs: Mapping[int, Job], executor: Executor, keep: Callable[[int, Outcome], None]
) -> None:
    """If one job fails, or Ctrl-C comes, keep what has ended and cancel the rest."""
    futures: dict[Future[Outcome], int] = {}

    def collect(ended: Future[Outcome]) -> None:
        keep(futures.pop(ended), ended.result())

    try:
        for i, job in jobs.items():
            futures[executor.submit(perform, job)] = i
        for future in as_completed(list(futures)):
            collect(future)
    finally:
        for future in list(futures):
            if future.done() and not future.cancelled() and future.exception() is None:
                collect(future)
            else:
                future.cancel()
