"""Where tasks on a source run: in this process, or on a Dask cluster whose workers read the files themselves."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Callable, TypeVar

import numpy as np

from ..errors import ChdError
from ..preparation.opening import open_source
from ..progress import Progress
from ..reading.options import Reading
from ..series.source import Source

Item = TypeVar("Item")
Result = TypeVar("Result")
Task = Callable[[Source, Item, Progress], Result]


class Workers:
    """This process, one task after another."""

    least_groups = 1

    def __init__(self, source: Source) -> None:
        self._source = source

    def run(
        self, task: Task[Item, Result], items: Sequence[Item], costs: Sequence[float], progress: Progress
    ) -> list[Result]:
        edges = np.append(0.0, np.cumsum(costs) / sum(costs))
        return [task(self._source, item, progress.part(*edges[i : i + 2])) for i, item in enumerate(items)]


class DaskWorkers(Workers):
    """Dask schedules the tasks, and runs again those of a worker that dies."""

    def __init__(self, client: Any, path: str, reading: Reading) -> None:
        self._client, self._recipe = client, (path, reading)
        # More groups than workers even out their ends; many more would multiply the margins that are read.
        self.least_groups = 2 * max(1, sum(client.nthreads().values()))

    def run(
        self, task: Task[Item, Result], items: Sequence[Item], costs: Sequence[float], progress: Progress
    ) -> list[Result]:
        import distributed

        stop = distributed.Event(client=self._client)
        futures = [
            self._client.submit(_on_worker, task, _Sealed(item), self._recipe, stop.name, pure=False) for item in items
        ]
        try:
            while not all(future.done() for future in futures):
                for future in futures:
                    if future.status in ("error", "cancelled"):
                        future.result()
                progress.update(sum(cost for cost, future in zip(costs, futures) if future.done()) / sum(costs))
                time.sleep(0.1)
            return self._client.gather(futures)
        except (distributed.KilledWorker, distributed.CancelledError, OSError) as error:
            raise ChdError(f"The Dask cluster failed ({error}); check its workers' logs and memory.") from error
        finally:
            if self._client.status == "running" and not all(future.done() for future in futures):
                self._client.cancel(futures)
                stop.set()


class _Sealed:
    """Keeps Dask from searching an argument for tasks of its own."""

    def __init__(self, item: Any) -> None:
        self.item = item


def _on_worker(task: Task[Any, Result], sealed: _Sealed, recipe: tuple[str, Reading], stop_name: str) -> Result:
    from distributed import Event, get_client

    stop, last_asked = Event(stop_name, get_client()), [time.monotonic()]

    def is_cancelled() -> bool:
        if time.monotonic() - last_asked[0] < 1.0:
            return False
        last_asked[0] = time.monotonic()
        return bool(stop.is_set())

    progress = Progress(warn=lambda _: None, is_cancelled=is_cancelled)  # the caller has seen the warnings
    with open_source(*recipe, progress) as source:
        return task(source, sealed.item, progress)


@contextmanager
def workers_for(source: Source, reading: Reading, cluster: Any, progress: Progress) -> Iterator[Workers]:
    """``cluster`` is nothing, a ``distributed.Client``, or a scheduler's address."""
    if not cluster:
        yield Workers(source)
        return
    if not source.path:
        raise ChdError("Dask workers read the files themselves; give a path, not an xarray object.")
    client = _connect(cluster) if isinstance(cluster, str) else cluster
    try:
        if not client.nthreads():
            progress.warn("The Dask cluster has no workers yet; waiting for one.")
        yield DaskWorkers(client, source.path, reading)
    finally:
        if client is not cluster:
            client.close()


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError as error:
        raise ChdError("`SCHEDULER` needs the Python package distributed; install it, or clear `SCHEDULER`.") from error
    try:
        return Client(address.strip(), timeout=5, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ChdError(f"No Dask scheduler answers at {address}; start one, or clear `SCHEDULER`.") from error
