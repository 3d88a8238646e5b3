"""Opening INPUT with the reading parameters' values."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ...core.preparation.opening import open_source
from ...core.progress import Progress
from ...core.reading.options import Reading
from ...core.series.source import Source
from ..outputs.run_outputs import Outputs
from .arguments import Arguments
from .sites_input import sites_of


def reading_of(arguments: Arguments, **changes: Any) -> Reading:
    return arguments.options(Reading, sites=sites_of(arguments, "SITES"), **changes)


@contextmanager
def opened_input(arguments: Arguments, outputs: Outputs, progress: Progress, **changes: Any) -> Iterator[Source]:
    with open_source(arguments["INPUT"], reading_of(arguments, **changes), progress) as source:
        outputs.record.update(source.record)
        if arguments.is_given("SITES"):
            outputs.record.setdefault("sites", arguments.read("Source", "SITES").sourceName())
        yield source
