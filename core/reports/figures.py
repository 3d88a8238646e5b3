"""The look that all figures share."""

from __future__ import annotations

import math
from typing import Any

#: Okabe and Ito's colours, which the colour-blind can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#8c8c8c")
BLUE, RED, GREEN, GREY = COLOURS[0], COLOURS[1], COLOURS[2], COLOURS[7]


def panels(
    count: int, x_label: str = "", y_label: str = "", across: int = 3, height: float = 2.7
) -> tuple[Any, list[Any]]:
    """A figure and its axes, labelled along the bottom and the left."""
    # Late, since matplotlib is slow to import. No pyplot: it is not safe in QGIS's worker threads.
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    across = min(across, count)
    down = math.ceil(count / across)
    figure = Figure(figsize=(9.0 if count > 1 else 7.0, height * down + 0.3))
    FigureCanvasAgg(figure)
    all_axes = [figure.add_subplot(down, across, number + 1) for number in range(count)]
    for number, axes in enumerate(all_axes):
        axes.set_prop_cycle(color=COLOURS)
        axes.tick_params(labelsize=8)
        axes.grid(color="#e6e6e6")
        axes.set_axisbelow(True)
        for side in ("top", "right"):
            axes.spines[side].set_visible(False)
        axes.set_xlabel(x_label if number >= count - across else "", fontsize=9)
        axes.set_ylabel(y_label if number % across == 0 else "", fontsize=9)
    return figure, all_axes


def literal(text: str) -> str:
    """So that matplotlib does not read a user's name as mathematics."""
    return text.replace("$", r"\$")


def title(axes: Any, text: str) -> None:
    axes.set_title(literal(text), fontsize=9, loc="left")


def legend(axes: Any) -> None:
    axes.legend(fontsize=8, framealpha=0.8, edgecolor="none")
