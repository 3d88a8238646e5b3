"""Ring sampling: find the exact CHD, nearly, from a few dozen correlations. This method is ours.

The thesis's samplers fit 2^(-d/D) to samples at many distances, and are biased wherever the correlation has another
shape. Here we solve m(r) = level directly, where m(r) is the ring mean at radius r. Each *round* samples a few cells on
one circle, and its mean says where to put the next. A curve serves only for that step, and the last rounds lie so close
to the answer that its shape hardly matters.

Derivation
----------
Round i has the radius r_i, and n_i samples with the mean m_i.

1. A straight line. Near the answer, take m(r) = exp(-(r/L)^β), for some length L and shape β. Then::

       y = ln(-ln m)    against    x = ln r    is the line    y = β (x - ln L)

2. A step. Following that line from round i to y* = ln(-ln level) removes L, and gives a guess at ln CHD::

       g_i = x_i + (y* - y_i) / β

   A wrong β spoils g_i only in proportion to y* - y_i, which vanishes as the rounds close in.

3. Weights. A round spreads its bearings evenly. Around a circle the correlation varies mostly smoothly, so we take the
   error of m_i to be s / n_i, not the s / sqrt(n_i) of random bearings; s is the scatter around a circle, pooled over
   rounds. Guesses are therefore averaged with the weights n_i²::

       g = Σ n_i² g_i / Σ n_i²

4. The shape. Since |dm/dy| = -m ln m, which is 0.35 at m = 0.5, y_i has the weight w_i = (0.35 n_i / s)². Rounds at
   nearly one radius say little about a slope, so β has a normal prior of 1 ± τ, with τ = 0.3. With x and y measured
   from their weighted means, the most probable slope is::

       β = (Σ w_i x_i y_i + 1/τ²) / (Σ w_i x_i² + 1/τ²)

5. The rounds. Three rounds of 4 bearings approach the answer, and three of 8, 8 and 16 refine it. Each lies at exp(g)
   of the round before it; the last two use the two rounds before them. Up to three more follow if the mean is still in
   doubt. The CHD is exp(g) over the last three rounds; earlier ones count only toward β.

6. σ. Three errors add in squares. With N samples in the last three rounds, and |dm/dx| = -β · level · ln(level)::

       sampling    CHD · (s / sqrt(N)) / |dm/dx|     as if the bearings were random, to be on the safe side
       shape       CHD · τ · (ln CHD - x_last)       the last step is taken along an uncertain slope
       grid        a tenth of a cell                 ring means fall in stairs from cell to cell

   So σ says how far the answer may lie from the exact CHD of this record, not how another record would differ.

The numbers of bearings and the limits below are choices, not derived. benchmarks/accuracy.py measures how they do.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..correlation.fields import CorrelationField
from ..correlation.rings import ring_cells
from ..space.geodesy import HALF_CIRCUMFERENCE_KM
from .circle_checks import TOLERANCE
from .exact import cell_size_km
from .results import Estimate

#: The bearings of each round: few while the radius is still far off, and more where the answer rests on them.
_APPROACH_BEARINGS = (4, 4, 4)
_REFINING_BEARINGS = (8, 8, 16)
#: For circles whose correlations scatter widely, as on a short record or at the edge of the data.
_EXTRA_BEARINGS = (24, 32, 32)
#: How many rounds of the approach may be repeated because they were far off.
_SPARE_ROUNDS = 4
#: How many of the latest rounds give the next radius while refining, the answer, and the shape.
_ROUNDS_FOR_STEP = 2
_ROUNDS_FOR_ANSWER = 3
_ROUNDS_FOR_SHAPE = 6

#: The first round assumes a CHD that is common for wind, but lies far enough out to meet cells other than the origin.
_FIRST_GUESS_KM = 200.0
_LEAST_FIRST_CELLS = 2
#: A line is not trusted to carry the radius by more than a factor of 3.
_LARGEST_LOG_STEP = math.log(3.0)
#: Each round turns its bearings by this share of their spacing. The golden ratio keeps them clear of all earlier ones.
_TURN_PER_ROUND = (math.sqrt(5.0) - 1) / 2
#: A circle without data shrinks by this factor, at most so many times: to about a ten-thousandth of its radius.
_SHRINK_FACTOR = 0.8
_MOST_SHRINKS = 40

#: ln(-ln m) exists only between 0 and 1, so means are clipped to this range.
_LOWEST_MEAN = 0.01
_HIGHEST_MEAN = 0.995
#: τ, the standard deviation of the prior on β.
_SHAPE_DOUBT = 0.3
#: β is kept between these, so that noise cannot flatten the line or turn it round.
_LOWEST_SHAPE = 0.5
_HIGHEST_SHAPE = 6.0
#: |dm/dy| at m = 0.5. It changes little between 0.2 and 0.6.
_MEAN_PER_UNIT_Y = 0.35
#: A few samples can agree by chance, and must not then outweigh the prior without limit.
_LEAST_SCATTER = 0.02
#: A round is in doubt once its likely error takes up this share of the CHD check's tolerance.
_DOUBTFUL_SHARE = 0.8
#: The grid's part of σ is a cell divided by this.
_GRID_ERRORS_PER_CELL = 10


@dataclass(frozen=True)
class _Round:
    """The samples on one circle, in the order of their bearings."""

    radius_km: float
    cells: np.ndarray
    rho: np.ndarray

    @property
    def log_radius(self) -> float:
        """x_i"""
        return math.log(self.radius_km)

    @property
    def straightened_mean(self) -> float:
        """y_i"""
        return _straightened(self.rho.mean())


class _NoData(Exception):
    """No circle has any data, however far it shrinks."""


def ring_search(field: CorrelationField, level: float, rng: np.random.Generator) -> Estimate:
    """One search around the field's origin. Raises ``OutOfReach`` if the field is too small."""
    cell_km = float(cell_size_km(field.grid, field.origin))
    first_radius_km = max(_FIRST_GUESS_KM * -math.log2(level), _LEAST_FIRST_CELLS * cell_km)
    search = _Search(field, level, first_radius_km, first_turn=rng.random())
    try:
        search.approach()
        search.refine()
    except _NoData:
        chd_km = math.inf
        sigma_km = math.nan
    else:
        chd_km, sigma_km = _chd_and_sigma_km(search.rounds, level, cell_km)

    sampled_cells = [cell for round_ in search.rounds for cell in round_.cells]
    consulted = np.setdiff1d(sampled_cells, [field.origin]).astype(int)
    return Estimate(chd_km=chd_km, sigma_km=sigma_km, samples=consulted.size, consulted=consulted)


class _Search:
    """The rounds of one search so far, and the radius of the next (step 5)."""

    def __init__(self, field: CorrelationField, level: float, first_radius_km: float, first_turn: float) -> None:
        self.rounds: list[_Round] = []
        self._field = field
        self._level = level
        self._radius_km = first_radius_km
        self._first_turn = first_turn

    def approach(self) -> None:
        """Take the small rounds. One that turns out far off is repeated at the new radius, while spares last."""
        spare_rounds = _SPARE_ROUNDS
        for bearings in _APPROACH_BEARINGS:
            log_step = self._take_round(bearings, rounds_for_step=1)
            while abs(log_step) > _LARGEST_LOG_STEP and spare_rounds > 0:
                spare_rounds -= 1
                log_step = self._take_round(bearings, rounds_for_step=1)

    def refine(self) -> None:
        """Take the larger rounds, and extra ones for as long as the last is in doubt."""
        for bearings in _REFINING_BEARINGS:
            self._take_round(bearings, _ROUNDS_FOR_STEP)
        for bearings in _EXTRA_BEARINGS:
            if not _is_doubtful(self.rounds[-1], self._level):
                break
            self._take_round(bearings, _ROUNDS_FOR_STEP)

    def _take_round(self, bearings: int, rounds_for_step: int) -> float:
        """Sample a circle, and move the radius toward the latest rounds' guess g. Returns the full step, g - x."""
        turn = (self._first_turn + len(self.rounds) * _TURN_PER_ROUND) % 1.0
        latest = _sample_circle(self._field, min(self._radius_km, HALF_CIRCUMFERENCE_KM), bearings, turn)
        self.rounds.append(latest)

        log_guess = _log_chd(self.rounds[-rounds_for_step:], _shape(self.rounds), self._level)
        log_step = log_guess - latest.log_radius
        self._radius_km = latest.radius_km * math.exp(np.clip(log_step, -_LARGEST_LOG_STEP, _LARGEST_LOG_STEP))
        return log_step


def _sample_circle(field: CorrelationField, radius_km: float, bearings: int, turn: float) -> _Round:
    """Spread this many samples evenly over the part of the circle that has data; if none has, shrink the circle.

    ``turn``, from 0 to 1, shifts all the samples by that share of their spacing.
    """
    for _ in range(_MOST_SHRINKS):
        (circle,) = ring_cells(field.grid, field.origin, radius_km)
        on_grid = circle[circle >= 0]
        with_data = on_grid[~np.isnan(field.at(on_grid))]
        if with_data.size:
            positions = (np.arange(bearings) + turn) * with_data.size / bearings
            cells = with_data[positions.astype(int)]
            return _Round(radius_km=radius_km, cells=cells, rho=field.at(cells))
        radius_km *= _SHRINK_FACTOR
    raise _NoData


def _straightened(mean: float) -> float:
    """y = ln(-ln m), the scale on which a ring mean is a line against ln r (step 1)."""
    clipped = min(max(mean, _LOWEST_MEAN), _HIGHEST_MEAN)
    return math.log(-math.log(clipped))


def _log_chd(rounds: Sequence[_Round], shape: float, level: float) -> float:
    """g = Σ n_i² g_i / Σ n_i², with g_i = x_i + (y* - y_i) / β: these rounds' guess at ln(CHD in km) (steps 2, 3)."""
    target = _straightened(level)
    guesses = [round_.log_radius + (target - round_.straightened_mean) / shape for round_ in rounds]
    weights = [round_.rho.size**2 for round_ in rounds]
    return float(np.average(guesses, weights=weights))


def _scatter(rounds: Sequence[_Round]) -> float:
    """s = sqrt(Σ_i Σ_j (ρ_ij - m_i)² / Σ_i (n_i - 1)): the pooled standard deviation around a circle (step 3)."""
    squared_deviations = sum(round_.rho.var() * round_.rho.size for round_ in rounds)
    degrees_of_freedom = sum(round_.rho.size - 1 for round_ in rounds)
    return math.sqrt(squared_deviations / degrees_of_freedom)


def _shape(all_rounds: Sequence[_Round]) -> float:
    """β = (Σ w x y + 1/τ²) / (Σ w x² + 1/τ²) over the latest rounds, with w_i = (0.35 n_i / s)² (step 4)."""
    rounds = all_rounds[-_ROUNDS_FOR_SHAPE:]
    counts = np.array([round_.rho.size for round_ in rounds])
    scatter = max(_scatter(rounds), _LEAST_SCATTER)
    weights = counts**2 * (_MEAN_PER_UNIT_Y / scatter) ** 2

    x = np.array([round_.log_radius for round_ in rounds])
    y = np.array([round_.straightened_mean for round_ in rounds])
    x -= np.average(x, weights=weights)
    y -= np.average(y, weights=weights)
    prior_weight = _SHAPE_DOUBT**-2
    shape = (weights @ (x * y) + prior_weight) / (weights @ (x * x) + prior_weight)
    return float(np.clip(shape, _LOWEST_SHAPE, _HIGHEST_SHAPE))


def _is_doubtful(latest: _Round, level: float) -> bool:
    """Whether an answer that rests on this round might fail the CHD check: |m - level| / 2 + e > 0.8 · tolerance.

    The miss counts half, since the last step corrects for it. e is the sampling error of m. Evenly spread bearings
    follow the smooth part of the variation, so e comes from the differences between neighbours alone::

        e = sqrt(mean((ρ_j - ρ_(j-1))²) / 2 / n)
    """
    differences = latest.rho - np.roll(latest.rho, 1)
    sampling_error = math.sqrt(np.mean(differences**2) / 2 / latest.rho.size)
    miss = abs(latest.rho.mean() - level)
    return miss / 2 + sampling_error > _DOUBTFUL_SHARE * TOLERANCE


def _chd_and_sigma_km(all_rounds: Sequence[_Round], level: float, cell_km: float) -> tuple[float, float]:
    """The CHD, exp(g) over the last three rounds, and σ = sqrt(sampling² + shape² + grid²) (steps 5 and 6)."""
    shape = _shape(all_rounds)
    rounds = all_rounds[-_ROUNDS_FOR_ANSWER:]
    log_chd = _log_chd(rounds, shape, level)
    chd_km = math.exp(log_chd)

    # Errors in ln CHD are shares of the CHD.
    samples = sum(round_.rho.size for round_ in rounds)
    fall_per_log_radius = shape * -level * math.log(level)
    sampling_share = _scatter(rounds) / math.sqrt(samples) / fall_per_log_radius
    shape_share = _SHAPE_DOUBT * (log_chd - rounds[-1].log_radius)
    grid_error_km = cell_km / _GRID_ERRORS_PER_CELL
    sigma_km = math.hypot(chd_km * math.hypot(sampling_share, shape_share), grid_error_km)
    return chd_km, sigma_km
