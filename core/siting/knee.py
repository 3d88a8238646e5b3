"""The L-method, which finds the knee of a curve: the point after which it flattens.

It is equation 9 of "Solar irradiance monitoring network design using the variance quadtree algorithm" (2015),
doi:10.1186/s40807-014-0001-x.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

#: Each of the two lines needs two points.
LEAST_POINTS_FOR_KNEE = 4


def knee(curve: np.ndarray) -> int:
    """The index of the last point on the left of the two straight lines that fit the curve best.

    Of the b evenly spaced points, one line is fitted to the first c (L_c), and another to the rest (R_c). The knee is
    the c with the least::

        RMSE_c = (c - 1) / (b - 1) * RMSE(L_c) + (b - c) / (b - 1) * RMSE(R_c)
    """
    b = curve.size

    def total_rmse(c: int) -> float:
        return (c - 1) / (b - 1) * _line_rmse(curve[:c]) + (b - c) / (b - 1) * _line_rmse(curve[c:])

    points_on_left = min(range(2, b - 1), key=total_rmse)
    return points_on_left - 1


def fitted_line(x: ArrayLike, y: ArrayLike) -> np.ndarray:
    """The least-squares straight line through the points, at each x."""
    x = np.asarray(x)
    return np.polyval(np.polyfit(x, np.asarray(y), deg=1), x)


def _line_rmse(values: np.ndarray) -> float:
    residuals = fitted_line(np.arange(values.size), values) - values
    return float(np.sqrt(np.mean(residuals**2)))
