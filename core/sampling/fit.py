"""The least-squares fit of the halving curve, and its σ (Majid 2023, sections 4.1 and 4.2).

The equations
-------------
Correlation is taken to halve with every D km of distance d. D is the Correlation Halving Distance::

    ρ(d) = 2^(-d/D)                                                                 (4.1)

A sample is a distance d_n, and Pearson's correlation ρ_n of the origin's series x with the series y found there::

    ρ_n = Σ_t (x_t - mean x)(y_t - mean y) / sqrt(Σ_t (x_t - mean x)² · Σ_t (y_t - mean y)²)      (4.2)

The package ``correlation`` computes those. From N samples, the estimate is the D with the least sum of squared errors::

    S(D) = Σ_n (ρ_n - 2^(-d_n/D))²                                                  (4.3)

With the fitted values f_n = 2^(-d_n/D), its standard deviation is, to first order::

    σ = sqrt( [Σ_n (ρ_n - f_n)² / (N - 1)] / Σ_n (ln 2 · d_n · f_n / D²)² )         (4.4)

The thesis prints the divisor as "/ N - 1"; N - 1 is what scipy's ``curve_fit``, which it calls, divides by. This σ says
how well the samples pin D down if the curve is right. It cannot show that the curve is wrong.

The lattice trick
-----------------
A sampler fits again after every four samples, and ``curve_fit`` would go through all the earlier ones each time. But
equations 4.3 and 4.4 need only two sums over the samples: S, and the squared slopes of the curve against ln D::

    G(D) = Σ_n (ln 2 · d_n / D · 2^(-d_n/D))²        so that 4.4 is        σ = D · sqrt(S / (N - 1) / G)

Both are smooth in ln D. So we:

1. keep S and G at a fixed lattice of trial values of ln D, and add each new sample's terms to them;
2. take the trial with the least S;
3. pass a polynomial through S at the nine trials around it, and find the polynomial's minimum, which gives D;
4. read S and G at that D off their polynomials, which gives σ.

A new sample then costs the same however many came before, and many sets of samples are fitted at once. Step 2 also
finds the lowest of the several minima that a few noisy samples can have. D agrees with a fully converged ``curve_fit``
to one part in a million.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import polynomial

LN2 = float(np.log(2.0))

#: The lattice's step in ln D: each trial D is 13% above the one before.
_LOG_STEP = 0.125
#: The trial values of ln D. Less the four at either end, which serve only as neighbours, D runs from 1 km to a million.
_LOG_TRIALS = _LOG_STEP * np.arange(-4, 116)
#: A polynomial passes through the best trial and this many on either side.
_NEIGHBOURS = 4
_NEIGHBOUR_OFFSETS = np.arange(-_NEIGHBOURS, _NEIGHBOURS + 1)
_COEFFICIENTS = _NEIGHBOUR_OFFSETS.size
#: [power, neighbour]: turns the values at those trials into the coefficients of the polynomial through them.
_VALUES_TO_COEFFICIENTS = np.linalg.inv(polynomial.polyvander(_NEIGHBOUR_OFFSETS, _COEFFICIENTS - 1))
#: Newton's method starts within half a step of the minimum, and doubles its correct digits each time.
_NEWTON_STEPS = 4
#: Over all sets together, so that the arrays of [set, sample, trial] stay in the processor's cache.
_SAMPLES_AT_ONCE = 256
#: exp(-300) is as good as zero, and arithmetic on still smaller numbers is slow.
_LOWEST_EXPONENT = -300.0


@dataclass(frozen=True)
class Fit:
    """D and its σ for each set of samples, as [set].

    Where the best curve does not fall at all, D is infinite; where it falls at once, D is zero; without samples, D is
    NaN. σ is NaN in all three cases, and with only one sample.
    """

    halving_km: np.ndarray
    sigma_km: np.ndarray


@dataclass(frozen=True)
class TrialSums:
    """All that the fit needs to know of some sets of samples. The sums of two batches of samples add up."""

    #: S(D) of equation 4.3, as [set, trial].
    squared_errors: np.ndarray
    #: G(D), as [set, trial].
    squared_slopes: np.ndarray
    #: N, as [set].
    count: np.ndarray

    @classmethod
    def without_samples(cls, sets: int) -> TrialSums:
        shape = (sets, _LOG_TRIALS.size)
        return cls(squared_errors=np.zeros(shape), squared_slopes=np.zeros(shape), count=np.zeros(sets, dtype=int))

    def __add__(self, other: TrialSums) -> TrialSums:
        return TrialSums(
            squared_errors=self.squared_errors + other.squared_errors,
            squared_slopes=self.squared_slopes + other.squared_slopes,
            count=self.count + other.count,
        )

    def of_sets(self, kept: np.ndarray) -> TrialSums:
        """The sums of only those sets where ``kept`` is true."""
        return TrialSums(self.squared_errors[kept], self.squared_slopes[kept], self.count[kept])


def fit_halving(distance_km: np.ndarray, rho: np.ndarray) -> Fit:
    """The D that minimises equation 4.3, and its σ by equation 4.4.

    Both arrays are [set, sample], and each set is fitted on its own. A correlation of NaN marks a missing sample.
    """
    return fit_from_sums(trial_sums(distance_km, rho))


def trial_sums(distance_km: np.ndarray, rho: np.ndarray) -> TrialSums:
    """S and G at every trial D (step 1), from samples as [set, sample]. A correlation of NaN marks a missing sample.

    With the exponent u_n = -ln 2 · d_n / D, the curve is exp(u_n), and::

        S = Σ_n (exp(u_n) - ρ_n)²        G = Σ_n (u_n · exp(u_n))²
    """
    is_missing = np.isnan(rho)
    # Every curve has ρ = 1 and no slope at d = 0, so a sample moved there adds nothing to either sum.
    distance_km = np.where(is_missing, 0.0, distance_km)
    rho = np.where(is_missing, 1.0, rho)

    sets, samples = rho.shape
    squared_errors = np.zeros((sets, _LOG_TRIALS.size))
    squared_slopes = np.zeros((sets, _LOG_TRIALS.size))
    exponent_per_km = -LN2 / np.exp(_LOG_TRIALS)
    batch_size = max(1, _SAMPLES_AT_ONCE // sets)
    for start in range(0, samples, batch_size):
        batch = slice(start, start + batch_size)
        exponent = distance_km[:, batch, None] * exponent_per_km
        curve = np.exp(np.maximum(exponent, _LOWEST_EXPONENT))
        slopes = np.multiply(exponent, curve, out=exponent)
        errors = np.subtract(curve, rho[:, batch, None], out=curve)
        squared_errors += np.einsum("snt,snt->st", errors, errors)
        squared_slopes += np.einsum("snt,snt->st", slopes, slopes)
    return TrialSums(squared_errors, squared_slopes, count=(~is_missing).sum(axis=1))


def fit_from_sums(sums: TrialSums) -> Fit:
    """The D at the minimum of S, and σ = D · sqrt(S / (N - 1) / G) there (steps 2 to 4)."""
    best = sums.squared_errors.argmin(axis=1)
    centre = np.clip(best, _NEIGHBOURS, _LOG_TRIALS.size - 1 - _NEIGHBOURS)
    error_polynomial = _polynomial_around(centre, sums.squared_errors)
    slope_polynomial = _polynomial_around(centre, sums.squared_slopes)

    offset = _offset_of_minimum(error_polynomial)
    halving_km = np.exp(_LOG_TRIALS[centre] + _LOG_STEP * offset)

    powers = _powers_of(offset)
    # For a perfect fit, the polynomial can dip just below zero.
    squared_errors = np.maximum((error_polynomial * powers).sum(axis=0), 0.0)
    squared_slopes = (slope_polynomial * powers).sum(axis=0)
    with np.errstate(invalid="ignore", divide="ignore"):
        sigma_km = halving_km * np.sqrt(squared_errors / (sums.count - 1) / squared_slopes)

    # A best trial at either end of the lattice means that S has no minimum within it.
    halving_km[best < centre] = 0.0
    halving_km[best > centre] = np.inf
    halving_km[sums.count == 0] = np.nan
    sigma_km[(best != centre) | (sums.count < 2)] = np.nan
    return Fit(halving_km, sigma_km)


def _polynomial_around(centre: np.ndarray, values: np.ndarray) -> np.ndarray:
    """[power, set]: the coefficients c_p of Σ_p c_p · x^p, which passes through the values around each set's centre.

    ``values`` is [set, trial], and x counts lattice steps from the trial ``centre``.
    """
    sets = np.arange(len(values))
    nearby = values[sets[:, None], centre[:, None] + _NEIGHBOUR_OFFSETS]
    return np.einsum("pn,sn->ps", _VALUES_TO_COEFFICIENTS, nearby)


def _powers_of(offset: np.ndarray) -> np.ndarray:
    """[power, set]: 1, x, x² and so on."""
    return np.vander(offset, _COEFFICIENTS, increasing=True).T


def _offset_of_minimum(coefficients: np.ndarray) -> np.ndarray:
    """[set]: the x from -1 to 1 at which each polynomial P is least, by Newton's method: x ← x - P'(x) / P''(x)."""
    exponents = np.arange(_COEFFICIENTS)[:, None]
    first_derivative = coefficients[1:] * exponents[1:]
    second_derivative = first_derivative[1:] * exponents[1:-1]
    offset = np.zeros(coefficients.shape[1])
    for _ in range(_NEWTON_STEPS):
        powers = _powers_of(offset)
        gradient = (first_derivative * powers[:-1]).sum(axis=0)
        curvature = (second_derivative * powers[:-2]).sum(axis=0)
        # Where P does not curve upward, a step would lead to a maximum; dividing by infinity stays put.
        step = gradient / np.where(curvature > 0, curvature, np.inf)
        offset = np.clip(offset - step, -1.0, 1.0)
    return offset
