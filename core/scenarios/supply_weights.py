"""The weights on wind and solar that meet the most load under a cap on curtailment.

The problem is that of Wang and Kimbrough, section 4.3. At each step, with the weights w_wind and w_solar:

    output = w_wind × wind + w_solar × solar        (their equation 4)
    room   = max(load - baseload, 0)
    used   = min(output, room)

The best weights maximise sum(used), subject to sum(used) >= (1 - cap) sum(output).

The search is ours. ``used`` is concave in the weights, so those within the cap form a convex set, which holds zero.
Each ray from zero therefore leaves the set once, and is best just before it does. We find that point by bisection,
narrow in on the best ray, and then try the round weights near it.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..errors import ChdError
from ..progress import Progress
from .supply_roles import SupplyAndLoad

#: Lets weights that are exactly at the cap pass, in spite of rounding.
_CAP_TOLERANCE = 1e-12
#: These find the end of a ray to a billionth of its length.
_BISECTIONS = 30
#: The first round tries a ray at every tenth of solar share. Each later one is four times finer, down to 0.0001.
_RAYS_IN_FIRST_ROUND = 11
_RAYS_IN_LATER_ROUNDS = 9
_ROUNDS = 6
#: How many steps to each side of the unrounded weights are tried. The optimum is flat along the cap, so the best round
#: weights are seldom the nearest ones.
_STEPS_TRIED = 30
#: The default step gives a weight about this many significant digits.
_DIGITS = 3
#: Rounding to these turns a multiple of the step such as 7.400000000000001 into 7.4.
_DECIMALS_KEPT = 12


@dataclass(frozen=True)
class Weights:
    """Factors on the wind and solar series. For capacity factors, they are capacities in the load's units."""

    wind: float
    solar: float

    def scaled(self, factor: float) -> Weights:
        return Weights(wind=self.wind * factor, solar=self.solar * factor)


_NOTHING = Weights(wind=0.0, solar=0.0)


class _Problem:
    """The objective and the constraint in the module's docstring."""

    def __init__(self, joined: SupplyAndLoad, cap_percent: float, progress: Progress) -> None:
        self._joined = joined
        self._progress = progress
        self._room = np.maximum(joined.load - joined.baseload, 0.0)
        if not self._room.any():
            raise ChdError("The baseload alone meets the load; check that `BASELOAD` is in the load's units.")
        #: 1 - cap
        self.least_share_used = 1 - cap_percent / 100
        #: The weight at which each source alone would make as much energy as there is room for.
        self.filling_weights = Weights(wind=self._filling_weight(joined.wind), solar=self._filling_weight(joined.solar))

    def energy_used(self, weights: Weights) -> float:
        return float(np.minimum(self._output(weights), self._room).sum())

    def is_within_cap(self, weights: Weights) -> bool:
        self._progress.check()
        output = self._output(weights)
        used = np.minimum(output, self._room)
        return bool(used.sum() >= self.least_share_used * output.sum() * (1 - _CAP_TOLERANCE))

    def _output(self, weights: Weights) -> np.ndarray:
        return weights.wind * self._joined.wind + weights.solar * self._joined.solar

    def _filling_weight(self, source: np.ndarray) -> float:
        """sum(room) / sum(source), or 0 for a source that makes nothing."""
        energy = source.sum()
        return self._room.sum() / energy if energy else 0.0


def best_weights(joined: SupplyAndLoad, cap_percent: float, weight_step: float | None, progress: Progress) -> Weights:
    """The best weights that are multiples of ``weight_step``; without one, each has about three significant digits."""
    problem = _Problem(joined, cap_percent, progress)
    unrounded = _best_unrounded(problem)
    if unrounded == _NOTHING:
        raise ChdError(
            f"No wind or solar stays within {cap_percent:g}% of curtailment; set `CAP` to a higher percentage."
        )
    rounded = _best_rounded(problem, unrounded, weight_step)
    if rounded == _NOTHING:
        raise ChdError(
            f"The best weights, {unrounded.wind:.3g} and {unrounded.solar:.3g}, are under one step; give a lower "
            "`WEIGHT_STEP` or leave it unset."
        )
    return rounded


def _best_unrounded(problem: _Problem) -> Weights:
    """The end of the best ray. Each round searches between the neighbours of the last round's best."""

    def energy_used_on_ray(solar_share: float) -> float:
        return problem.energy_used(_end_of_ray(problem, solar_share))

    solar_shares = np.linspace(0.0, 1.0, _RAYS_IN_FIRST_ROUND)
    for _ in range(_ROUNDS):
        best_share = max(solar_shares, key=energy_used_on_ray)
        spacing = solar_shares[1] - solar_shares[0]
        lowest = max(best_share - spacing, 0.0)
        highest = min(best_share + spacing, 1.0)
        solar_shares = np.linspace(lowest, highest, _RAYS_IN_LATER_ROUNDS)
    return _end_of_ray(problem, best_share)


def _end_of_ray(problem: _Problem, solar_share: float) -> Weights:
    """The greatest weights within the cap at which solar makes this share of the output."""
    filling = problem.filling_weights
    direction = Weights(wind=filling.wind * (1 - solar_share), solar=filling.solar * solar_share)
    # At a factor of 1 the output equals the room, so past 1 / (1 - cap) more than the cap must be curtailed.
    within = 0.0
    beyond = 1 / problem.least_share_used
    for _ in range(_BISECTIONS):
        middle = (within + beyond) / 2
        if problem.is_within_cap(direction.scaled(middle)):
            within = middle
        else:
            beyond = middle
    return direction.scaled(within)


def _best_rounded(problem: _Problem, unrounded: Weights, weight_step: float | None) -> Weights:
    """The best of the round weights near the unrounded ones."""
    wind_weights = _round_weights_near(unrounded.wind, problem.filling_weights.wind, weight_step)
    solar_weights = _round_weights_near(unrounded.solar, problem.filling_weights.solar, weight_step)
    candidates = [_with_most_wind(problem, wind_weights, solar_weight) for solar_weight in solar_weights]
    best = max(candidates, key=problem.energy_used)
    return Weights(wind=float(np.round(best.wind, _DECIMALS_KEPT)), solar=float(np.round(best.solar, _DECIMALS_KEPT)))


def _round_weights_near(weight: float, filling_weight: float, weight_step: float | None) -> np.ndarray:
    """Rising multiples of the step around one source's weight, none of them negative.

    By default each source has its own step, since one may be a capacity factor and the other in MW.
    """
    if filling_weight == 0:
        return np.zeros(1)
    if not weight_step:
        leading_place = np.floor(np.log10(filling_weight))
        weight_step = 10.0 ** (leading_place - (_DIGITS - 1))
    multiples = np.round(weight / weight_step) + np.arange(-_STEPS_TRIED, _STEPS_TRIED + 1)
    return multiples[multiples >= 0] * weight_step


def _with_most_wind(problem: _Problem, wind_weights: np.ndarray, solar_weight: float) -> Weights:
    """This solar weight with the most wind that is within the cap, since more wind never meets less load."""
    for wind_weight in wind_weights[::-1]:
        weights = Weights(wind=wind_weight, solar=solar_weight)
        if problem.is_within_cap(weights):
            return weights
    return _NOTHING
