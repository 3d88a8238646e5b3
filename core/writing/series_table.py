"""Writing a series table: a CSV with ``time`` and one column for each series, which is valid input again."""

from __future__ import annotations

import csv
import os
from collections.abc import Iterable

import numpy as np

from ..files import finished_file
from ..progress import Progress
from ..reading.tables.column_names import FORMULA_STARTS
from ..series.limits import require_within
from ..series.named_series import Series

#: A float32 holds about seven digits. Twelve of a float64 leave out the noise of its rounding.
_FLOAT32_FORMAT = "%.7g"
_FLOAT64_FORMAT = "%.12g"
#: Often enough that a cancel is prompt even with thousands of columns.
_ROWS_BETWEEN_UPDATES = 64


def as_text(name: str) -> str:
    """The name, behind an apostrophe if a spreadsheet would run it as a formula. Our reader takes that off again."""
    if name.startswith(FORMULA_STARTS) or name.lstrip().startswith(FORMULA_STARTS):
        return f"'{name}"
    return name


def distinct_names(names: Iterable[str], reserved: Iterable[str] = ("time",)) -> list[str]:
    """The names, with _2, _3 and so on after any that is reserved or has come before, in any letter case."""
    taken = {name.casefold() for name in reserved}
    distinct = []
    for name in names:
        candidate = name
        number = 1
        while candidate.casefold() in taken:
            number += 1
            candidate = f"{name}_{number}"
        taken.add(candidate.casefold())
        distinct.append(candidate)
    return distinct


def write_series(path: str | os.PathLike[str], series: Series, progress: Progress) -> None:
    """Write a row for each time, in UTC. A missing value is an empty cell."""
    series.times.require_known("A series table")
    header = ["time", *(as_text(name) for name in distinct_names(series.names))]
    require_within("The table", len(header), "columns")
    # Excel needs the byte-order mark to read accents, but other programs stumble on it.
    encoding = "utf-8" if "".join(header).isascii() else "utf-8-sig"
    # One format for a whole row is quicker than a call for each number.
    number_format = _FLOAT32_FORMAT if series.values.dtype == np.float32 else _FLOAT64_FORMAT
    row_format = f",{number_format}" * len(series.names)

    with finished_file(path) as scratch, scratch.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, lineterminator="\n").writerow(header)
        for step, time_text in enumerate(series.times.texts()):
            cells = row_format % tuple(series.values[step].tolist())
            file.write(time_text + cells.replace("nan", "") + "\n")
            if step % _ROWS_BETWEEN_UPDATES == 0:
                progress.update(step / len(series.times))
