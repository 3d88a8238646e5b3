"""Parts that the reports of the scenario algorithms share."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

import numpy as np

from .figures import BLUE
from .page import Report

#: Each figure takes a noticeable time to draw, and a table can have thousands of series.
_MOST_PLOTTED = 12

Item = TypeVar("Item")


def first_to_plot(report: Report, by_series: Sequence[Item]) -> Sequence[Item]:
    """The series that get a section of their own. If that is not all of them, the report says so."""
    if len(by_series) > _MOST_PLOTTED:
        report.text(f"The first {_MOST_PLOTTED} series are plotted.")
    return by_series[:_MOST_PLOTTED]


def add_table(report: Report, rows: Sequence[Mapping[str, object]]) -> None:
    """Add a table of one or more rows, each of which maps the columns' titles to its values."""
    titles = list(rows[0])
    report.table(titles, ([row[title] for title in titles] for row in rows))


def plot_histogram(axes: Any, values: np.ndarray, most_bars: int) -> None:
    """A histogram with no more bars than there are different values, which suits counts."""
    axes.hist(values, bins=min(np.unique(values).size, most_bars), color=BLUE)
