"""Curtailment as a Markov chain over bins, whose transitions may depend on the wind (Jain 2022, chapter 5)."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from ..correlation.record_checks import LEAST_STEPS
from ..errors import ChdError, require_whole
from ..progress import Progress
from ..series.limits import require_within
from ..series.named_series import Series, replicate_names
from ..series.times import Times
from ..series.units import metres_per_second
from ..siting.held_out import split_steps
from ..wording import listing
from .requirements import require_one, require_speeds

#: A calm has no logarithm; speeds count as at least this share of the mean.
_LEAST_SPEED_SHARE = 0.05
#: Keeps a transition that was never seen finite, and is negligible against any real count.
_RIDGE = 0.01
_MOST_BINS = 12


def parse_bins(text: str) -> np.ndarray:
    """The upper limits of all bins but the last."""
    words = re.split(r"[,;\s]+", text.strip())
    limits = np.array([float(word) if re.fullmatch(r"\d+(\.\d+)?", word, re.ASCII) else np.nan for word in words])
    if np.isnan(limits).any() or (np.diff(limits) <= 0).any() or limits[-1] >= 100 or limits.size >= _MOST_BINS:
        raise ChdError(f"Cannot read `BINS` '{text}'; give a few rising upper limits in percent, as 0,10,20.")
    return limits


def curtailment_column(table: Series) -> Series:
    names = table.names if len(table.names) == 1 else [name for name in table.names if "curtail" in name.lower()]
    if len(names) != 1:
        raise ChdError(
            f"Cannot tell which column is the curtailment; set `CURTAILMENT` to one of {listing(table.names)}."
        )
    return table.only(names[0])


def onto_steps(values: np.ndarray, times: Times, wanted: Times) -> np.ndarray:
    """Linear between neighbouring steps, and NaN across a gap or outside the record."""
    after = np.clip(np.searchsorted(times.seconds, wanted.seconds), 0, len(times) - 1)
    before = np.where(times.seconds[after] == wanted.seconds, after, np.maximum(after - 1, 0))
    start, end = times.seconds[before], times.seconds[after]
    share = (wanted.seconds - start) / np.maximum(end - start, 1)
    is_between = (start <= wanted.seconds) & (wanted.seconds <= end) & (end - start <= times.step_seconds)
    return np.where(is_between, values[before] + share * (values[after] - values[before]), np.nan)


def _softmax(mu: np.ndarray) -> np.ndarray:
    """Equation 5.4."""
    odds = np.exp(mu - mu.max(axis=-1, keepdims=True))
    return odds / odds.sum(axis=-1, keepdims=True)


def fit_logit(log_speed: np.ndarray, start: np.ndarray, end: np.ndarray, bins: int) -> np.ndarray:
    """[(a, b), from, to] of equation 5.3 by maximum likelihood. Staying in a bin is the reference, with both 0."""
    from scipy.optimize import minimize

    coefficients, middle = np.zeros((2, bins, bins)), log_speed.mean()
    for origin in np.unique(start).tolist():
        x, seen, free = (
            log_speed[start == origin] - middle,
            np.eye(bins)[end[start == origin]],
            np.arange(bins) != origin,
        )

        def cost(flat: np.ndarray, x: np.ndarray, seen: np.ndarray, free: np.ndarray) -> tuple[float, np.ndarray]:
            a, b = flat.reshape(2, -1) * free
            chances = _softmax(a + b * x[:, None])
            slope = np.array([(chances - seen).sum(axis=0), ((chances - seen) * x[:, None]).sum(axis=0)]) * free
            surprise = -np.log((chances * seen).sum(axis=1) + 1e-300).sum()
            return surprise + _RIDGE * flat @ flat / 2, slope.ravel() + _RIDGE * flat

        a, b = minimize(cost, np.zeros(2 * bins), (x, seen, free), "BFGS", jac=True).x.reshape(2, -1) * free
        coefficients[:, origin] = a - b * middle, b
    return coefficients


@dataclass(frozen=True)
class CurtailmentModel:
    limits: np.ndarray
    #: [from, to]: transitions between neighbouring steps, with or without wind.
    counts: np.ndarray
    coefficients: np.ndarray
    step_seconds: int
    wind_units: str
    #: The wind at the transitions that were fitted, and the percentages seen in each bin.
    speeds: np.ndarray
    observed: list[np.ndarray]
    #: Mean log-likelihood of a held-out transition.
    wind_likelihood: float
    chain_likelihood: float

    @property
    def names(self) -> list[str]:
        limits = [f"{limit:g}" for limit in self.limits]
        first = "0" if self.limits[0] == 0 else f"up to {limits[0]}"
        return [first, *(f"{low}-{high}" for low, high in zip(limits, limits[1:])), f"over {limits[-1]}"]

    @property
    def matrix(self) -> np.ndarray:
        """Equation 5.1; NaN for a bin that was never left."""
        with np.errstate(invalid="ignore"):
            return self.counts / self.counts.sum(axis=1, keepdims=True)

    def transitions(self) -> list[tuple[object, ...]]:
        """From, to, count, counted probability, a and b."""
        return [
            (self.names[i], self.names[j], self.counts[i, j], self.matrix[i, j], *self.coefficients[:, i, j])
            for i, j in np.ndindex(self.counts.shape)
        ]

    def chances(self, speeds: np.ndarray) -> np.ndarray:
        """[speed, from, to]"""
        a, b = self.coefficients
        return _softmax(a + b * np.log(np.maximum(speeds, _LEAST_SPEED_SHARE * self.speeds.mean()))[:, None, None])


def _counts(start: np.ndarray, end: np.ndarray, bins: int) -> np.ndarray:
    return np.bincount(start * bins + end, minlength=bins * bins).reshape(bins, bins)


def fit_curtailment(
    curtailment: Series, wind: Series, limits: np.ndarray, hold_out: float, progress: Progress
) -> CurtailmentModel:
    percent, times, bins = require_one(curtailment, "`CURTAILMENT`"), curtailment.times, limits.size + 1
    require_speeds(wind)
    speed = onto_steps(require_one(wind, "The wind (`VARIABLE`)"), wind.times, times)
    if (wrong := np.flatnonzero((percent > 100) | (percent < 0))).size:
        raise ChdError(
            f"{wrong.size:,} values of `CURTAILMENT` are not from 0 to 100, the first at {times.text(wrong[0])}; give "
            "percent."
        )
    if not (percent > 1).any():
        progress.warn("`CURTAILMENT` never exceeds 1. It is read as percent; if it is a fraction, multiply it by 100.")
    state = np.searchsorted(limits, percent)
    before, after = times.pairs(1)
    known = ~np.isnan(percent[before] + percent[after])
    before, after = before[known], after[known]
    counts = _counts(state[before], state[after], bins)
    windy = ~np.isnan(speed[before])
    progress.info(f"{before.size:,} transitions in {len(times):,} steps, none across a gap; {windy.sum():,} have wind.")
    if windy.sum() < 2 * LEAST_STEPS or not speed[before][windy].any():
        raise ChdError(f"Only {windy.sum()} transitions have wind beside them; give records that overlap.")

    start, end, speeds = state[before[windy]], state[after[windy]], speed[before[windy]]
    log_speed = np.log(np.maximum(speeds, _LEAST_SPEED_SHARE * speeds.mean()))
    early, late = split_steps(start.size, hold_out)
    a, b = fit_logit(log_speed[early], start[early], end[early], bins)[:, start[late]]
    by_wind = _softmax(a + b * log_speed[late, None])[np.arange(late.size), end[late]]
    plain = _counts(start[early], end[early], bins) + 0.5  # so that one unseen transition is not infinitely bad
    by_chain = (plain / plain.sum(axis=1, keepdims=True))[start[late], end[late]]
    observed = [percent[(state == number) & ~np.isnan(percent)] for number in range(bins)]
    likelihoods = (float(np.log(chance + 1e-300).mean()) for chance in (by_wind, by_chain))
    coefficients = fit_logit(log_speed, start, end, bins)
    return CurtailmentModel(
        limits, counts, coefficients, times.step_seconds, wind.units, speeds, observed, *likelihoods
    )


def simulate_curtailment(model: CurtailmentModel, wind: Series, count: int, seed: int, progress: Progress) -> Series:
    """In percent at the model's step, drawn from the values seen in each bin. After a gap the chain starts afresh."""
    require_whole("COUNT", count, 1)
    require_speeds(wind)
    steps = int(np.ptp(wind.times.seconds)) // model.step_seconds + 1
    require_within("The simulation", steps * len(wind.names) * count, "values to make")
    times = Times(wind.times.seconds[0] + model.step_seconds * np.arange(steps, dtype=np.int64), wind.times.calendar)
    theirs, ours = metres_per_second(wind.units), metres_per_second(model.wind_units)
    speeds = np.column_stack([onto_steps(own, wind.times, times) for own in wind.values.T]) * (
        theirs / ours if theirs and ours else 1
    )
    if not 0.6 < np.nansum(speeds) / max((~np.isnan(speeds)).sum(), 1) / model.speeds.mean() < 1.6:
        progress.warn("The scenario's mean wind is far from the fitted record's; check that their units agree.")

    rng, sizes = np.random.default_rng(int(seed)), np.array([values.size for values in model.observed])
    pool, firsts, columns = (
        np.concatenate(model.observed),
        np.cumsum(sizes) - sizes,
        np.arange(len(wind.names))[:, None],
    )
    shares = sizes / sizes.sum()
    state, percent = (
        rng.choice(sizes.size, (columns.size, count), p=shares),
        np.empty((steps, columns.size, count), np.float32),
    )
    for step, speed in enumerate(speeds):
        percent[step] = pool[firsts[state] + rng.integers(sizes[state])]
        chances = np.where(np.isnan(speed)[:, None, None], shares, model.chances(np.nan_to_num(speed))) * (sizes > 0)
        odds = np.cumsum(chances, axis=2)[columns, state]
        state = (odds <= rng.random((*state.shape, 1)) * odds[..., -1:]).sum(axis=2)
        if not step % 256:
            progress.update(step / steps)
    percent[np.isnan(speeds)] = np.nan
    names = ["curtailed"] if len(wind.names) == 1 else [f"{name}_curtailed" for name in wind.names]
    return Series(times, replicate_names(names, count), percent.reshape(steps, -1))
