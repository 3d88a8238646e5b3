"""Where tasks on a source run: in this process, or on a Dask cluster whose workers read the files themselves."""

from __future__ import annotations

import time
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Callable, TypeVar

import numpy as np

from ..errors import ChdError
from ..preparation.opening import open_source
from ..progress import Progress, muted
from ..reading.options import Reading
from ..series.source import Source

Item = TypeVar("Item")
Result = TypeVar("Result")
Task = Callable[[Source, Item, Progress], Result]

#: More groups than threads even out their ends; many more would multiply the margins that are read.
_GROUPS_PER_THREAD = 2
#: How often the caller looks at its tasks, which is also how soon it notices a cancel.
_POLL_SECONDS = 0.1
#: How often a worker asks whether to stop. Each time is a round trip to the scheduler.
_ASK_TO_STOP_SECONDS = 1.0
#: A scheduler that is running answers well within this.
_CONNECT_SECONDS = 5


class Workers(ABC):
    #: Work should be cut into at least this many items, to keep all workers busy.
    least_groups = 1

    @abstractmethod
    def run(
        self, task: Task[Item, Result], items: Sequence[Item], costs: Sequence[float], progress: Progress
    ) -> list[Result]:
        """``task(source, item, progress)`` for each item, in order. ``costs`` weigh the items on the progress bar."""


@contextmanager
def workers_for(source: Source, reading: Reading, cluster: Any, progress: Progress) -> Iterator[Workers]:
    """``cluster`` is a ``distributed.Client``, a scheduler's address, or nothing to work in this process."""
    if not cluster:
        yield LocalWorkers(source)
        return
    if not source.path:
        raise ChdError("Dask workers read the files themselves; give a path, not an xarray object.")

    is_address = isinstance(cluster, str)
    client = _connect(cluster) if is_address else cluster
    try:
        if not client.nthreads():
            progress.warn("The Dask cluster has no workers yet; waiting for one.")
        yield DaskWorkers(client, source.path, reading)
    finally:
        if is_address:  # a client that the caller gave stays open
            client.close()


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError as error:
        raise ChdError(
            "A Dask cluster needs the Python package distributed; install it, or leave `SCHEDULER` unset."
        ) from error
    try:
        return Client(address.strip(), timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ChdError(f"No Dask scheduler answers at {address}; start one, or leave `SCHEDULER` unset.") from error


class LocalWorkers(Workers):
    """This process, one task after another."""

    def __init__(self, source: Source) -> None:
        self._source = source

    def run(
        self, task: Task[Item, Result], items: Sequence[Item], costs: Sequence[float], progress: Progress
    ) -> list[Result]:
        share_done = np.append(0.0, np.cumsum(costs) / sum(costs))
        results = []
        for index, item in enumerate(items):
            stage = progress.part(share_done[index], share_done[index + 1])
            results.append(task(self._source, item, stage))
        return results


class DaskWorkers(Workers):
    """Dask schedules the tasks, and runs again those of a worker that dies."""

    def __init__(self, client: Any, path: str, reading: Reading) -> None:
        self._client = client
        self._path = path
        self._reading = reading
        threads = sum(client.nthreads().values())
        self.least_groups = _GROUPS_PER_THREAD * max(1, threads)

    def run(
        self, task: Task[Item, Result], items: Sequence[Item], costs: Sequence[float], progress: Progress
    ) -> list[Result]:
        import distributed

        # Dask cannot interrupt a task that has begun, so each task watches this event.
        stop = distributed.Event(client=self._client)
        jobs = [_Job(task, item, self._path, self._reading, stop.name) for item in items]
        futures = [self._client.submit(_run_on_worker, job, pure=False) for job in jobs]
        try:
            _wait_for(futures, costs, progress)
            return self._client.gather(futures)
        except (distributed.KilledWorker, distributed.CancelledError, OSError) as error:
            raise ChdError(f"The Dask cluster failed ({error}); check its workers' logs and memory.") from error
        finally:
            if self._client.status == "running" and not _all_done(futures):
                self._client.cancel(futures)
                stop.set()


def _all_done(futures: Sequence[Any]) -> bool:
    return all(future.done() for future in futures)


def _wait_for(futures: Sequence[Any], costs: Sequence[float], progress: Progress) -> None:
    """Report progress until all tasks are done. Stops early if one fails, or if the caller cancels."""
    while not _all_done(futures):
        for future in futures:
            if future.status in ("error", "cancelled"):
                future.result()  # raises the task's error
        cost_done = sum(cost for cost, future in zip(costs, futures) if future.done())
        progress.update(cost_done / sum(costs))
        time.sleep(_POLL_SECONDS)


class _Job:
    """All that a worker needs for one task.

    Not a dataclass or a tuple, since Dask would search inside those for tasks of its own.
    """

    def __init__(self, task: Task[Any, Any], item: Any, path: str, reading: Reading, stop_event_name: str) -> None:
        self.task = task
        self.item = item
        self.path = path
        self.reading = reading
        self.stop_event_name = stop_event_name


def _run_on_worker(job: _Job) -> Any:
    """Open the input afresh and run the task. Its messages are dropped: the caller has opened the same input."""
    from distributed import Event, get_client

    stop = _StopSignal(Event(job.stop_event_name, get_client()), last_asked=time.monotonic())
    progress = muted(Progress(is_cancelled=stop.is_set))
    with open_source(job.path, job.reading, progress) as source:
        return job.task(source, job.item, progress)


@dataclass
class _StopSignal:
    """A Dask event that may be checked in a tight loop, because the scheduler is asked only now and then."""

    event: Any
    last_asked: float

    def is_set(self) -> bool:
        if time.monotonic() - self.last_asked < _ASK_TO_STOP_SECONDS:
            return False
        self.last_asked = time.monotonic()
        return bool(self.event.is_set())
