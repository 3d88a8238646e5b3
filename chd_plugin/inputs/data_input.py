"""Opening INPUT with the reading parameters' values."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Protocol

from ...core.preparation.opening import open_source
from ...core.progress import Progress
from ...core.reading.options import Reading
from ...core.series.source import Source
from .arguments import Arguments
from .sites_input import sites_of


class RecordKeeper(Protocol):
    """What reading needs of a run's outputs: a place to note what was read, for their metadata."""

    record: dict[str, str]


def reading_of(arguments: Arguments, **changes: Any) -> Reading:
    """The reading parameters as the core's options. ``changes`` overrule them, as ``variable="wind"``."""
    return arguments.options(Reading, sites=sites_of(arguments, "SITES"), **changes)


@contextmanager
def opened_input(arguments: Arguments, outputs: RecordKeeper, progress: Progress, **changes: Any) -> Iterator[Source]:
    """INPUT, opened and prepared for the length of a ``with`` block, and noted in the outputs' record."""
    with open_source(arguments["INPUT"], reading_of(arguments, **changes), progress) as source:
        outputs.record.update(source.record)
        sites = arguments.features("SITES")
        if sites is not None:
            # The core records a file of sites by its path, but does not know a layer's name.
            outputs.record.setdefault("sites", sites.sourceName())
        yield source
