"""Feeds mutated input to our own parsers, which may refuse it but must not crash.

Usage: python -m scripts.fuzz SECONDS

It prints one input for each kind of crash, and exits with 1 if there was any.
"""

from __future__ import annotations

import random
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

import numpy as np

from chd_toolbox.core import ChdError, Progress, read_series
from chd_toolbox.core.preparation.period import parse_months
from chd_toolbox.core.reading.grids.time_axis import decode_times
from chd_toolbox.core.reading.selection import parse_select
from chd_toolbox.core.scenarios.curtailment import parse_bins
from chd_toolbox.core.series.labels import label_of

from . import fuzz_grib

#: What mutations insert: text that means something to a parser, or that Python takes for a digit.
_CHARACTERS = [*",;\t|\"'#=-+.:/ \n\r\0%()eTZ²٣", "\n\n", "\ufeff"]
_NUMBERS = ["99", "0", "1e999", "9" * 25, "nan", "NA"]
_COLUMN_NAMES = ["time", "lat", "lon", "station", "year", "month", "hour"]
_TIME_WORDS = ["PM", "UTC+1", "Feb", "2020-02-30", "since", "24:00"]
_INSERTIONS = [*_CHARACTERS, *_NUMBERS, *_COLUMN_NAMES, *_TIME_WORDS, "sep="]

#: Few and small edits leave enough of the input whole to get past a parser's first checks.
_MOST_EDITS = 4
_LONGEST_COPY = 30
_DELETED_LENGTHS = [0, 0, 1, 3, 20]
#: Crashes whose messages start alike for this many characters are taken to be one.
_TELLING_CHARACTERS = 20

_WIDE_TABLE = "time,a,b\n2020-01-13 00:00,1.5,2\n2020-01-13 01:00,,3\n2020-01-13T02:00+01:00,4,5\n"
_LONG_TABLE = (
    "time,station,lat,lon,u10,v10\n20200113,A,1,2,3,4\n20200113,B,2,3,4,5\n20200114,A,1,2,5,6\n20200114,B,2,3,6,7\n"
)
_TABLE_WITH_NOTES = (
    "Latitude: 5.5 N, Longitude: 3 W\nDatum;Zeit;ws (kn)\n;;kn\n13.01.2020;01:00;1,5\n14.01.2020;02:00;2\nend\n"
)
_TABLE_OF_TIME_PARTS = "year month day hour a\n2020 1 2 3 4.5\n2020 1 2 4 5\n"
_TABLE_OF_UNIX_TIMES = "timestamp\ta\n1600000000\t1\n1600003600\t2\n"


def _edited(text: str, rng: random.Random) -> str:
    """The text with a stretch replaced: by nothing, by a copy of another stretch, or most often by an insertion."""
    start = rng.randint(0, len(text))
    stop = start + rng.choice(_DELETED_LENGTHS)
    copy_start = rng.randint(0, len(text))
    copy = text[copy_start : copy_start + rng.randrange(_LONGEST_COPY)]
    replacement = rng.choice(["", copy, *rng.choices(_INSERTIONS, k=3)])
    return text[:start] + replacement + text[stop:]


@dataclass(frozen=True)
class Parser:
    """Something that reads a user's text, and valid texts to mutate for it."""

    parse: Callable[[str], object]
    samples: list[str]
    #: How often it is tried, relative to the others.
    weight: int = 1
    #: Makes one random edit.
    edit: Callable[[str, random.Random], str] = _edited


def _parse_time_units(text: str) -> None:
    calendar = "360_day" if len(text) % 2 else ""  # both get tried, and one text always gets the same
    with suppress(ValueError):  # its way of refusing
        decode_times(np.array([0.0, 1.5, 4e4]), text, calendar).texts()


def _parse_table(text: str, **options: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "a.csv"
        path.write_text(text, encoding="utf-8")
        read_series(path, progress=Progress(warn=lambda _: None), **options)


def _parse_selection(text: str) -> None:
    for value in parse_select(text).values():
        label_of(value)


PARSERS = {
    "time units": Parser(
        _parse_time_units,
        samples=["hours since 1900-01-01 00:00:0.0", "months since 2000-1-1T06:30 +01:00", "day as %Y%m%d.%f"],
    ),
    "table": Parser(
        _parse_table,
        samples=[_WIDE_TABLE, _TABLE_WITH_NOTES, _LONG_TABLE, _TABLE_OF_TIME_PARTS, _TABLE_OF_UNIX_TIMES],
        weight=6,  # it has the most code
    ),
    "grib": Parser(fuzz_grib.read_grib, fuzz_grib.samples(), weight=4, edit=fuzz_grib.with_one_byte_changed),
    "select": Parser(_parse_selection, samples=["level=850.5, number=0; area='a,b'"]),
    "variable": Parser(lambda text: _parse_table(_LONG_TABLE, variable=text), samples=['u10,v10,"A"']),
    "start": Parser(lambda text: _parse_table(_WIDE_TABLE, start=text), samples=["2020-01-13 00:30:00"]),
    "months": Parser(parse_months, samples=["11-2, jun;JJA"]),
    "bins": Parser(parse_bins, samples=["0,10.5,20"]),
}


def mutated_sample(parser: Parser, rng: random.Random) -> str:
    """One of the parser's samples, after a few random edits."""
    text = rng.choice(parser.samples)
    for _ in range(rng.randint(1, _MOST_EDITS)):
        text = parser.edit(text, rng)
    return text


def crash(parser: Parser, text: str) -> Exception | None:
    """What the parser raises for this text, unless that is a proper refusal."""
    try:
        parser.parse(text)
    except ChdError:
        return None
    except Exception as error:
        return error
    return None


def main(seconds: float) -> int:
    """Fuzz for this long, and return the exit code."""
    rng = random.Random()
    deadline = time.monotonic() + seconds
    weights = [parser.weight for parser in PARSERS.values()]
    kinds_of_crash = set()
    input_count = 0
    while time.monotonic() < deadline:
        (name,) = rng.choices(list(PARSERS), weights)
        text = mutated_sample(PARSERS[name], rng)
        error = crash(PARSERS[name], text)
        input_count += 1
        if error is None:
            continue
        kind = (name, type(error), str(error)[:_TELLING_CHARACTERS])
        if kind not in kinds_of_crash:
            kinds_of_crash.add(kind)
            print(f"{name}: {text!r}: {error!r}")
    print(f"{input_count:,} inputs, {len(kinds_of_crash)} kinds of crash")
    return 1 if kinds_of_crash else 0


if __name__ == "__main__":
    sys.exit(main(float(sys.argv[1])))
