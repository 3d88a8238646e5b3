"""What an input says of the time that each of its values covers."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class StatedPeriods:
    """The input's own words, unchecked. Most inputs say nothing, and some say what is not true."""

    #: As CF's cell_methods spell it: "point", "mean", "sum", "maximum" or "minimum". Empty if it is not stated.
    statistic: str = ""
    #: [step, (start, end)] for the steps of the source as read, in seconds as ``Times`` counts them.
    bounds: np.ndarray | None = None
    #: Where the input says it, for the log: "its cell_methods and time bounds", "the intervals in its time column".
    told_by: str = ""
