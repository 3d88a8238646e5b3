"""Where to sample next: the eight samplers of Majid 2023, section 4.4.

Each proposes four distances an iteration for every run, in km, as [run, sample]. In the formulas, D and σ come from the
latest fit, and l = 100 km and u = 4,000 km are the bounds. The loop clips what is proposed to the bounds.
"""

from __future__ import annotations

import numpy as np

from .fit import LN2
from .loop import FARTHEST_KM, NEAREST_KM, History, Sampler

#: The same for all samplers, so that they can be compared by iteration.
_SAMPLES_PER_ITERATION = 4
_MIDPOINT_KM = (NEAREST_KM + FARTHEST_KM) / 2
#: 975 km: the step of systematic sampling, and the noise of the binary search.
_QUARTER_KM = (FARTHEST_KM - NEAREST_KM) / 4
#: Uncertainty sampling takes a distance from each of the intervals D ± factor · σ (section 4.4.5).
_SCALE_FACTORS = np.array([1.5, 2.0, 2.5, 3.0])
#: The hybrids USR and UA leave uncertainty sampling once they have this many samples (section 4.4.5).
_SWITCH_AT_SAMPLES = 25
#: The hybrid U5 samples systematically in one iteration out of this many (section 4.4.5).
_SYSTEMATIC_EVERY = 5
#: Greedy sampling stretches each gap by a random share up to this: enough to break ties, too little to do more.
_TIE_BREAK_SHARE = 1e-6


def widest_disagreement_km(short_km: np.ndarray, long_km: np.ndarray) -> np.ndarray:
    """The distance at which the curves with the halving distances a = ``short_km`` and b = ``long_km`` differ most.

    Setting the derivative of 2^(-d/b) - 2^(-d/a) to zero gives (Majid 2023, equation 4.5)::

        d = -a · b · ln(a/b) / (ln 2 · (b - a))

    We take -ln(a/b) as log1p((b - a)/a), which keeps its digits when b is near a. At b = a, d is its limit, a / ln 2.
    For the thesis's example, a = 2 and b = 5, d is 4.406; the thesis prints 4.404.
    """
    with np.errstate(invalid="ignore", divide="ignore"):
        width_km = long_km - short_km
        widest_km = short_km * long_km * np.log1p(width_km / short_km) / (LN2 * width_km)
    return np.where(short_km == long_km, short_km / LN2, widest_km)


def _uncertainty(history: History, rng: np.random.Generator) -> np.ndarray:
    """Uncertainty sampling, U (section 4.4.5 and algorithm 2): sample where two plausible curves disagree most.

    For each factor in 1.5, 2, 2.5 and 3, the distance is that of equation 4.5, with::

        a = D - factor · σ        b = D + factor · σ

    Where a is not above zero, or σ is unknown, a random distance stands in.
    """
    halving_km = history.halving_km[:, -1:]
    margin_km = _SCALE_FACTORS * history.sigma_km[:, -1:]
    short_km = halving_km - margin_km
    long_km = halving_km + margin_km
    return np.where(short_km > 0, widest_disagreement_km(short_km, long_km), _random(history, rng))


def _binary(history: History, rng: np.random.Generator) -> np.ndarray:
    """Adjusted binary search, ABS (section 4.4.1, second version): sample most on the side to which D last moved.

    The first iteration takes only the two midpoints (l + D)/2 and (D + u)/2. After that, let t be the bound toward
    which D moved from its previous value D', and w the other bound. The distances are::

        D + (t - D)/4        D + 3(t - D)/4        (D + w)/2        (D + D')/2

    each plus normal noise with a standard deviation of (u - l)/4.

    This follows the thesis's prose, since the quartiles in its algorithm 1 are mistyped. The prose has u = 1,000 km; we
    keep the 4,000 km of algorithm 1 and of all other samplers. So the noise is 975 km, where the prose has 225.
    """
    latest_km = _within_bounds(history.halving_km[:, -1:])
    if history.iterations == 0:
        return (latest_km + np.array([NEAREST_KM, FARTHEST_KM])) / 2

    previous_km = _within_bounds(history.halving_km[:, -2:-1])
    has_fallen = latest_km < previous_km
    bound_ahead_km = np.where(has_fallen, NEAREST_KM, FARTHEST_KM)
    bound_behind_km = np.where(has_fallen, FARTHEST_KM, NEAREST_KM)
    quartiles_ahead_km = latest_km + (bound_ahead_km - latest_km) * np.array([0.25, 0.75])
    midpoint_behind_km = (latest_km + bound_behind_km) / 2
    between_estimates_km = (latest_km + previous_km) / 2
    wanted_km = np.hstack([quartiles_ahead_km, midpoint_behind_km, between_estimates_km])
    return wanted_km + rng.normal(0.0, _QUARTER_KM, wanted_km.shape)


def _within_bounds(halving_km: np.ndarray) -> np.ndarray:
    """The estimates clipped to the bounds. An unknown one counts as the lower bound."""
    return np.clip(np.nan_to_num(halving_km, nan=NEAREST_KM), NEAREST_KM, FARTHEST_KM)


def _random(history: History, rng: np.random.Generator) -> np.ndarray:
    """Random sampling, R (section 4.4.2): each distance is uniform between l and u, whatever came before."""
    return rng.uniform(NEAREST_KM, FARTHEST_KM, (history.runs, _SAMPLES_PER_ITERATION))


def _systematic(history: History, rng: np.random.Generator) -> np.ndarray:
    """Systematic random sampling, SR (section 4.4.3): one random distance in each quarter of the range.

    For i = 0, 1, 2 and 3, with r_i uniform between 0 and 1::

        d_i = l + (i + r_i) · (u - l)/4
    """
    quarter = np.arange(_SAMPLES_PER_ITERATION)
    within_quarter = rng.random((history.runs, _SAMPLES_PER_ITERATION))
    return NEAREST_KM + _QUARTER_KM * (quarter + within_quarter)


def _greedy(history: History, rng: np.random.Generator) -> np.ndarray:
    """Greedy sampling, G (section 4.4.4): four times over, take the middle of the widest gap between the distances.

    Ties are broken at random. So that the distances need sorting only once, the gaps are kept as [run, gap] with four
    spare columns: when a gap is halved, its lower half stays in place and its upper half fills a spare column.
    """
    sorted_km = np.sort(history.wanted_km)
    with_spares = ((0, 0), (0, _SAMPLES_PER_ITERATION))
    starts_km = np.pad(sorted_km[:, :-1], with_spares)
    widths_km = np.pad(np.diff(sorted_km), with_spares)
    tie_break = 1.0 + _TIE_BREAK_SHARE * rng.random(widths_km.shape)

    runs = np.arange(history.runs)
    for spare in range(-_SAMPLES_PER_ITERATION, 0):
        widest = (widths_km * tie_break).argmax(axis=1)
        half_km = widths_km[runs, widest] / 2
        widths_km[runs, widest] = half_km
        widths_km[:, spare] = half_km
        starts_km[:, spare] = starts_km[runs, widest] + half_km
        tie_break[runs, widest] = 1.0 + _TIE_BREAK_SHARE * rng.random(history.runs)
    # Each upper half starts at the middle of the gap that was split.
    return starts_km[:, -_SAMPLES_PER_ITERATION:]


def _uncertainty_then_systematic(history: History, rng: np.random.Generator) -> np.ndarray:
    """USR (section 4.4.5): uncertainty sampling until there are 25 samples, and systematic sampling from then on."""
    if history.samples < _SWITCH_AT_SAMPLES:
        return _uncertainty(history, rng)
    return _systematic(history, rng)


def _uncertainty_four_out_of_five(history: History, rng: np.random.Generator) -> np.ndarray:
    """U5 (section 4.4.5): uncertainty sampling, but systematic sampling in iterations 5, 10, 15 and so on."""
    coming_iteration = history.iterations + 1
    if coming_iteration % _SYSTEMATIC_EVERY == 0:
        return _systematic(history, rng)
    return _uncertainty(history, rng)


def _uncertainty_then_binary(history: History, rng: np.random.Generator) -> np.ndarray:
    """UA (section 4.4.5): uncertainty sampling until there are 25 samples, and the binary search from then on."""
    if history.samples < _SWITCH_AT_SAMPLES:
        return _uncertainty(history, rng)
    return _binary(history, rng)


#: The opening of algorithm 1.
_BOUNDS_KM = (NEAREST_KM, FARTHEST_KM)
#: The opening of algorithm 2, which also serves the samplers that have no pseudo-code.
_BOUNDS_AND_MIDPOINT_KM = (NEAREST_KM, FARTHEST_KM, _MIDPOINT_KM)

#: By short name. The order is released, so only ever append.
SAMPLERS = {
    "uncertainty": Sampler(_BOUNDS_AND_MIDPOINT_KM, _uncertainty),
    "binary": Sampler(_BOUNDS_KM, _binary),
    "random": Sampler(_BOUNDS_AND_MIDPOINT_KM, _random),
    "systematic": Sampler(_BOUNDS_AND_MIDPOINT_KM, _systematic),
    "greedy": Sampler(_BOUNDS_AND_MIDPOINT_KM, _greedy),
    "usr": Sampler(_BOUNDS_AND_MIDPOINT_KM, _uncertainty_then_systematic),
    "u5": Sampler(_BOUNDS_AND_MIDPOINT_KM, _uncertainty_four_out_of_five),
    "ua": Sampler(_BOUNDS_AND_MIDPOINT_KM, _uncertainty_then_binary),
}
