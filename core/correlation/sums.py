"""Pearson's correlation from six sums that can be gathered slab by slab.

For two series x and y, the sums run over the n steps that both have: n, Σx, Σy, Σx², Σy² and Σxy.

Without gaps, only Σxy belongs to the pair; the other five belong to one cell each, and cost next to nothing. With
gaps, all six differ from pair to pair. So a pass starts with the cheap kind, and starts again on ``GapsFound``.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..product import add_product

#: Running sums for many pairs, named as in ``SixSums``: "xy" alone if there are no gaps, or else all six.
PairSums = dict[str, np.ndarray]
#: The forms of a slab that are multiplied, by name (see ``factors_of``).
Factors = dict[str, np.ndarray]

#: Each sum over time is a dot product of one factor of x with one factor of y.
_FACTORS_OF_SUM = {
    "xy": ("anomaly", "anomaly"),
    "n": ("present", "present"),
    "x": ("anomaly", "present"),
    "y": ("present", "anomaly"),
    "xx": ("squared", "present"),
    "yy": ("present", "squared"),
}
#: In float64 sums, a variance under this share of the mean square is rounding noise.
_FLOAT64_NOISE = 1e-10


class GapsFound(Exception):
    """Some cells lack steps that others have, so the pass must start again with all six sums."""

    NOTICE = "The data has gaps; each pair is correlated over the steps that both have."


@dataclass(frozen=True)
class SixSums:
    """n, Σx, Σy, Σx², Σy² and Σxy. ``xy`` has one value for each pair, and the others broadcast to its shape."""

    n: np.ndarray
    x: np.ndarray
    y: np.ndarray
    xx: np.ndarray
    yy: np.ndarray
    xy: np.ndarray


@dataclass(frozen=True)
class CellSums:
    """n, Σx and Σx² of each cell's own series. Without gaps they serve every pair that the cell is in."""

    n: np.ndarray
    x: np.ndarray
    xx: np.ndarray

    @classmethod
    def zeros(cls, *shape: int) -> CellSums:
        return cls(n=np.zeros(shape), x=np.zeros(shape), xx=np.zeros(shape))

    def astype(self, dtype: type) -> CellSums:
        return CellSums(n=self.n.astype(dtype), x=self.x.astype(dtype), xx=self.xx.astype(dtype))

    def for_pairs(self, xy: np.ndarray, rows: slice, cols: slice) -> SixSums:
        """All six sums of a matrix of pairs without gaps, given its Σxy. x is the row's series, and y the column's."""
        return SixSums(
            n=self.n[0],  # the same for all cells
            x=self.x[rows, None],
            y=self.x[cols],
            xx=self.xx[rows, None],
            yy=self.xx[cols],
            xy=xy,
        )


def pearson(sums: SixSums, least_steps: int, noise: float = _FLOAT64_NOISE) -> np.ndarray:
    """Pearson's correlation of each pair, in the shape and float type of ``sums.xy``.

    The thesis's equation 4.2 is

        r = Σ (x - mean x)(y - mean y) / sqrt(Σ (x - mean x)² · Σ (y - mean y)²)

    Multiplied out, it needs no means in advance, so one pass over time is enough:

        r = (Σxy - Σx Σy / n) / sqrt((Σx² - (Σx)² / n) · (Σy² - (Σy)² / n))

    It is NaN where n is under ``least_steps``, or where a series is constant. A series counts as constant if its
    variance is under ``noise`` times its mean square, since rounding can leave that much.
    """
    with np.errstate(invalid="ignore", divide="ignore"):
        spread_x = sums.xx - sums.x * (sums.x / sums.n)
        spread_y = sums.yy - sums.y * (sums.y / sums.n)
        x_varies = spread_x > noise * sums.xx
        y_varies = spread_y > noise * sums.yy
        is_long_enough = sums.n >= least_steps

        rho = sums.xy - sums.x * (sums.y / sums.n)
        rho /= np.sqrt(np.where(x_varies & is_long_enough, spread_x, np.nan))
        rho /= np.sqrt(np.where(y_varies, spread_y, np.nan))
    return np.clip(rho, -1.0, 1.0, out=rho)


def sums_per_pair(gaps: bool) -> int:
    """How many running sums a pair needs, which sets both the memory and the time of a pass."""
    return len(_names_of_sums(gaps))


def _names_of_sums(gaps: bool) -> list[str]:
    return list(_FACTORS_OF_SUM) if gaps else ["xy"]


def zero_pair_sums(shape: tuple[int, ...], gaps: bool, dtype: type = float) -> PairSums:
    return {name: np.zeros(shape, dtype) for name in _names_of_sums(gaps)}


def factors_of(anomaly: np.ndarray, gaps: bool) -> Factors:
    """What ``add_pair_sums`` multiplies, each in the shape of ``anomaly``.

    With gaps, these are the anomaly, its square, and "present", which is 1 where there is a value. All three are 0
    in a gap, so a product counts only the steps that both series have. The zeros are written into ``anomaly`` itself.
    """
    if not gaps:
        return {"anomaly": anomaly}
    missing = np.isnan(anomaly)
    anomaly[missing] = 0.0
    return {"anomaly": anomaly, "present": (~missing).astype(anomaly.dtype), "squared": anomaly * anomaly}


def add_pair_sums(sums: PairSums, x: Factors, y: Factors) -> None:
    """Add one slab to the sums, in place. Factors are [step, cell], and sums are [cell of x, cell of y].

    For all pairs at once, Σxy is the matrix product XᵀY, and likewise for the other sums.
    """
    for name, total in sums.items():
        factor_of_x, factor_of_y = _FACTORS_OF_SUM[name]
        add_product(total, x[factor_of_x].T, y[factor_of_y])
