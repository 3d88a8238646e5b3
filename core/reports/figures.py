"""The look that all figures share."""

from __future__ import annotations

import math
from typing import Any

#: Okabe and Ito's colours, which the colour-blind can tell apart.
BLUE = "#0072b2"
RED = "#d55e00"
GREEN = "#009e73"
ORANGE = "#e69f00"
GREY = "#8c8c8c"
COLOURS = (BLUE, RED, GREEN, "#cc79a7", ORANGE, "#56b4e9", "#000000", GREY)

_WIDTH_INCHES = 9.0
_LONE_PANEL_WIDTH_INCHES = 7.0
#: Room for the labels along the bottom.
_LABEL_INCHES = 0.3
_LABEL_POINTS = 9
_SMALL_POINTS = 8


def panels(
    count: int, x_label: str = "", y_label: str = "", across: int = 3, height: float = 2.7
) -> tuple[Any, list[Any]]:
    """A figure of ``count`` panels in rows of ``across``, each ``height`` inches high, and their axes.

    Only the lowest panel of each column gets ``x_label``, and only the first of each row ``y_label``.
    """
    # Late, since matplotlib is slow to import. No pyplot: it is not safe in QGIS's worker threads.
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    across = min(across, count)
    down = math.ceil(count / across)
    width = _WIDTH_INCHES if count > 1 else _LONE_PANEL_WIDTH_INCHES
    figure = Figure(figsize=(width, height * down + _LABEL_INCHES))
    FigureCanvasAgg(figure)
    all_axes = [figure.add_subplot(down, across, number + 1) for number in range(count)]
    for number, axes in enumerate(all_axes):
        _apply_look(axes)
        is_lowest = number >= count - across
        is_leftmost = number % across == 0
        axes.set_xlabel(x_label if is_lowest else "", fontsize=_LABEL_POINTS)
        axes.set_ylabel(y_label if is_leftmost else "", fontsize=_LABEL_POINTS)
    return figure, all_axes


def _apply_look(axes: Any) -> None:
    axes.set_prop_cycle(color=COLOURS)
    axes.tick_params(labelsize=_SMALL_POINTS)
    axes.grid(color="#e6e6e6")
    axes.set_axisbelow(True)
    for side in ("top", "right"):
        axes.spines[side].set_visible(False)


def literal(text: str) -> str:
    """The text with its dollar signs escaped, so that matplotlib does not read a user's name as mathematics."""
    return text.replace("$", r"\$")


def title(axes: Any, text: str) -> None:
    axes.set_title(literal(text), fontsize=_LABEL_POINTS, loc="left")


def legend(axes: Any) -> None:
    axes.legend(fontsize=_SMALL_POINTS, framealpha=0.8, edgecolor="none")
