"""METHOD ring: sample on the circle at the current estimate, so that no curve has to carry the result.

A curve is used only to step from one round's radius to the next. The last rounds then lie so close to the
answer that its shape hardly matters, and the early ones are forgotten, except as a guide to the slope.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..correlation.fields import CorrelationField
from ..correlation.rings import ring_cells
from ..space.geodesy import HALF_CIRCUMFERENCE_KM
from .results import TOLERANCE

_BEARINGS = (4, 4, 4, 8, 8, 16)
#: For rings whose correlations scatter widely, as on a short record or at the edge of the data.
_EXTRA_BEARINGS = (24, 32, 32)
_KEPT_ROUNDS = 3
_SLOPE_ROUNDS = 6
_SPARE_ROUNDS = 4
_FIRST_KM = 200.0
_LARGEST_STEP = math.log(3.0)
#: Before any evidence, ρ = exp(-(d/L)^β) is taken to have β = 1, give or take this.
_SHAPE_DOUBT = 0.3
_GOLDEN = (math.sqrt(5.0) - 1) / 2


@dataclass(frozen=True)
class Round:
    radius_km: float
    cells: np.ndarray
    rho: np.ndarray


def _straight(rho: float) -> float:
    """The scale on which a stretched exponential is a line in ln d, with slope β."""
    return math.log(-math.log(min(max(rho, 0.01), 0.995)))


def _sample(field: CorrelationField, radius_km: float, count: int, turn: float) -> Round | None:
    """Evenly over the part of the ring that has data, drawn in until there is one."""
    for _ in range(40):
        cells = ring_cells(field.grid, field.origin, radius_km)[0]
        cells = cells[cells >= 0]
        cells = cells[~np.isnan(field.at(cells))]
        if cells.size:
            chosen = cells[((np.arange(count) + turn % 1.0) * cells.size / count).astype(int)]
            return Round(radius_km, chosen, field.at(chosen))
        radius_km *= 0.8
    return None


def _scatter(rounds: list[Round]) -> float:
    """The standard deviation of correlations around one ring."""
    return math.sqrt(sum(one.rho.var() * one.rho.size for one in rounds) / sum(one.rho.size - 1 for one in rounds))


def _shape(rounds: list[Round]) -> float:
    """β by least squares over the last few rounds, drawn toward 1 as far as they leave it open."""
    rounds = rounds[-_SLOPE_ROUNDS:]
    x, y = np.array([(math.log(one.radius_km), _straight(one.rho.mean())) for one in rounds]).T
    # Evenly spread bearings gain precision faster than random ones; 0.35 is ρ's change for a unit of y.
    weights = np.array([one.rho.size for one in rounds]) ** 2 * (0.35 / max(_scatter(rounds), 0.02)) ** 2
    x, y = x - np.average(x, weights=weights), y - np.average(y, weights=weights)
    prior = _SHAPE_DOUBT**-2
    return float(np.clip((weights @ (x * y) + prior) / (weights @ (x * x) + prior), 0.5, 6.0))


def _crossing(rounds: list[Round], shape: float, level: float) -> float:
    """ln of the radius at which a line of this slope through the rounds meets the level."""
    guesses = [math.log(one.radius_km) + (_straight(level) - _straight(one.rho.mean())) / shape for one in rounds]
    return float(np.average(guesses, weights=[one.rho.size**2 for one in rounds]))


def _is_doubtful(rounds: list[Round], level: float) -> bool:
    """Whether the last ring's mean, with its sampling error, might fail the CHD check."""
    last = rounds[-1].rho
    # Evenly spread bearings err by about the differences between neighbours, not by the whole scatter.
    error = math.sqrt(np.mean((last - np.roll(last, 1)) ** 2) / 2 / last.size)
    return abs(last.mean() - level) / 2 + error > 0.8 * TOLERANCE


def ring_search(field: CorrelationField, level: float, rng: np.random.Generator) -> tuple[float, float, list[Round]]:
    """The CHD, its σ, and the rounds that gave them."""
    cell_km = float(max(field.grid.cell_sides_km(field.origin)))
    radius_km, turn = max(_FIRST_KM * -math.log2(level), 2 * cell_km), rng.random()
    rounds: list[Round] = []
    plan, extra, spare = list(_BEARINGS), list(_EXTRA_BEARINGS), _SPARE_ROUNDS
    while plan:
        sampled = _sample(field, min(radius_km, HALF_CIRCUMFERENCE_KM), plan[0], turn + len(rounds) * _GOLDEN)
        if sampled is None:
            return math.inf, math.nan, rounds
        rounds.append(sampled)
        shape = _shape(rounds)
        recent = rounds[-2:] if len(plan) <= _KEPT_ROUNDS else rounds[-1:]
        step = _crossing(recent, shape, level) - math.log(sampled.radius_km)
        # A first guess that was far off does not use up the plan.
        if abs(step) > _LARGEST_STEP and spare and len(plan) > _KEPT_ROUNDS:
            spare -= 1
        else:
            plan.pop(0)
        if not plan and len(extra) and _is_doubtful(rounds, level):
            plan.append(extra.pop(0))
        radius_km = sampled.radius_km * math.exp(np.clip(step, -_LARGEST_STEP, _LARGEST_STEP))

    kept = rounds[-_KEPT_ROUNDS:]
    log_chd = _crossing(kept, shape, level)
    slope = shape * -level * math.log(level)  # the fall of ρ for a unit of ln d
    sampling = _scatter(kept) / math.sqrt(sum(one.rho.size for one in kept)) / slope
    # The slope is uncertain over whatever way is left, and ring means fall in stairs from cell to cell.
    carried = _SHAPE_DOUBT * (log_chd - math.log(kept[-1].radius_km))
    chd_km = math.exp(log_chd)
    return chd_km, math.hypot(chd_km * math.hypot(sampling, carried), cell_km / 10), rounds
