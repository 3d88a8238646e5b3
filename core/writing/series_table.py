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


def as_text(name: str) -> str:
    """Guarded so that a spreadsheet does not run it as a formula. The reader takes the guard off."""
    return f"'{name}" if name.startswith(FORMULA_STARTS) or name.lstrip().startswith(FORMULA_STARTS) else name


def distinct_names(names: Iterable[str], reserved: Iterable[str] = ("time",)) -> list[str]:
    taken, result = {name.casefold() for name in reserved}, []
    for name in names:
        fresh, number = name, 1
        while fresh.casefold() in taken:
            number += 1
            fresh = f"{name}_{number}"
        taken.add(fresh.casefold())
        result.append(fresh)
    return result


def write_series(path: str | os.PathLike[str], series: Series, progress: Progress) -> None:
    """A missing value is an empty cell."""
    series.times.require_known("A series table")
    require_within("The table", len(series.names) + 1, "columns")
    header = ["time", *map(as_text, distinct_names(series.names))]
    # Excel needs the byte-order mark to read accents, but other programs stumble on it.
    encoding = "utf-8" if "".join(header).isascii() else "utf-8-sig"
    form = (",%.7g" if series.values.dtype == np.float32 else ",%.12g") * len(series.names) + "\n"
    with finished_file(path) as scratch, scratch.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, lineterminator="\n").writerow(header)
        for step, (stamp, row) in enumerate(zip(series.times.texts(), series.values)):
            file.write(stamp + (form % tuple(row.tolist())).replace("nan", ""))
            if not step % 64:
                progress.update(step / len(series.times))
