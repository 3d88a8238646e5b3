"""Spreading numpy work over a few threads. Processes would start more copies of QGIS."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Callable, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

#: Beyond this, Python's lock and the memory's bandwidth leave no gain.
_MOST_THREADS = 4
THREADS = min(os.cpu_count() or 1, _MOST_THREADS)


def in_threads(work: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
    """The result of ``work`` for each item, in order. Work that has not begun is dropped if the caller stops."""
    with ThreadPoolExecutor(THREADS) as pool:
        yield from pool.map(work, items)


def one_ahead(items: Iterator[Item]) -> Iterator[Item]:
    """The same items, each made in another thread while the caller works on the one before. None ends them."""
    with ThreadPoolExecutor(1) as maker:
        item = maker.submit(next, items, None).result()
        while item is not None:
            coming = maker.submit(next, items, None)
            yield item
            item = coming.result()
