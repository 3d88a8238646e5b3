"""Feeds mutated input to our own parsers, which may refuse it but not crash: python -m scripts.fuzz SECONDS"""

from __future__ import annotations

import itertools
import random
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import Callable

import numpy as np

from chd_toolbox.core import ChdError, Progress, read_series
from chd_toolbox.core.preparation.period import parse_months
from chd_toolbox.core.reading.grids.time_axis import decode_times
from chd_toolbox.core.reading.selection import parse_select
from chd_toolbox.core.scenarios.curtailment import parse_bins
from chd_toolbox.core.series.labels import label_of

_PIECES = [
    *',;\t|"\'#=-+.:/ \n\r\0%()eTZ²٣', "\n\n", "99", "0", "1e999", "9" * 25, "nan", "NA", "time", "lat", "lon",
    "station", "year", "month", "hour", "PM", "UTC+1", "Feb", "2020-02-30", "since", "sep=", "24:00", "\ufeff",
]  # fmt: skip
_TABLES = [
    "time,a,b\n2020-01-13 00:00,1.5,2\n2020-01-13 01:00,,3\n2020-01-13T02:00+01:00,4,5\n",
    "Latitude: 5.5 N, Longitude: 3 W\nDatum;Zeit;ws (kn)\n;;kn\n13.01.2020;01:00;1,5\n14.01.2020;02:00;2\nend\n",
    "time,station,lat,lon,u10,v10\n20200113,A,1,2,3,4\n20200113,B,2,3,4,5\n20200114,A,1,2,5,6\n20200114,B,2,3,6,7\n",
    "year month day hour a\n2020 1 2 3 4.5\n2020 1 2 4 5\n",
    "timestamp\ta\n1600000000\t1\n1600003600\t2\n",
]


def _times(text: str) -> None:
    with suppress(ValueError):  # its way of refusing
        decode_times(np.array([0.0, 1.5, 4e4]), text, "360_day" if len(text) % 2 else "").texts()


def _table(text: str, **options: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "a.csv").write_text(text, encoding="utf-8")
        read_series(path, progress=Progress(warn=lambda _: None), **options)


PARSERS: dict[str, tuple[Callable[[str], object], list[str]]] = {
    "time units": (
        _times,
        ["hours since 1900-01-01 00:00:0.0", "months since 2000-1-1T06:30 +01:00", "day as %Y%m%d.%f"],
    ),
    "table": (_table, _TABLES),
    "select": (lambda text: list(map(label_of, parse_select(text).values())), ["level=850.5, number=0; area='a,b'"]),
    "variable": (lambda text: _table(_TABLES[2], variable=text), ['u10,v10,"A"']),
    "start": (lambda text: _table(_TABLES[0], start=text), ["2020-01-13 00:30:00"]),
    "months": (parse_months, ["11-2, jun;JJA"]),
    "bins": (parse_bins, ["0,10.5,20"]),
}


def mutated(text: str, rng: random.Random) -> str:
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(text) + 1)
        copied = text[rng.randrange(len(text) + 1) :][: rng.randrange(30)]
        text = (
            text[:start]
            + rng.choice(["", copied, *rng.choices(_PIECES, k=3)])
            + text[start + rng.choice([0, 0, 1, 3, 20]) :]
        )
    return text


def crash(parser: str, text: str) -> Exception | None:
    try:
        PARSERS[parser][0](text)
    except ChdError:
        return None
    except Exception as error:
        return error
    return None


if __name__ == "__main__":
    generator, deadline, seen = random.Random(), time.monotonic() + float(sys.argv[1]), set()
    for tried, name in enumerate(itertools.cycle([*PARSERS, *["table"] * 5])):
        if time.monotonic() > deadline:
            print(f"{tried:,} inputs, {len(seen)} kinds of crash")
            sys.exit(bool(seen))
        sample = mutated(generator.choice(PARSERS[name][1]), generator)
        if (found := crash(name, sample)) and (kind := (name, type(found), str(found)[:20])) not in seen:
            seen.add(kind)
            print(f"{name}: {sample!r}: {found!r}")
