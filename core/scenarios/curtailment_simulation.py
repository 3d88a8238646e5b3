"""Synthetic curtailment for given wind, by running a fitted Markov chain (Jain 2022, section 5.2)."""

from __future__ import annotations

import numpy as np

from ..errors import require_whole
from ..progress import Progress
from ..series.limits import require_within
from ..series.named_series import Series, replicate_names
from ..series.times import Times
from ..series.units import metres_per_second
from .curtailment import CurtailmentModel
from .requirements import require_speeds
from .retiming import onto_steps

#: The scenario's mean wind over the record's is expected within these. Knots taken for m/s, or the reverse, give about
#: 1.9 or 0.5.
_LEAST_WIND_RATIO = 0.6
_GREATEST_WIND_RATIO = 1.6
#: A step is so quick that reporting each would slow the run.
_STEPS_BETWEEN_UPDATES = 256


def simulate_curtailment(model: CurtailmentModel, wind: Series, count: int, seed: int, progress: Progress) -> Series:
    """``count`` replicates of curtailment in percent for each series of wind, at the model's time step.

    Where the wind is unknown, so is the curtailment.
    """
    require_whole("COUNT", count, 1)
    require_speeds(wind)
    times = _model_steps_over(wind, model.step_seconds, count)
    speeds = _speeds_in_model_units(wind, times, model)
    _warn_if_wind_differs(speeds, model, progress)
    percent = _run_chains(model, speeds, count, np.random.default_rng(int(seed)), progress)
    names = ["curtailed"] if len(wind.names) == 1 else [f"{name}_curtailed" for name in wind.names]
    return Series(times, replicate_names(names, count), percent.reshape(len(times), -1))


def _model_steps_over(wind: Series, step_seconds: int, count: int) -> Times:
    """Even steps from the wind's first time to its last."""
    steps = int(np.ptp(wind.times.seconds)) // step_seconds + 1
    require_within("The simulation", steps * len(wind.names) * count, "values to make")
    return Times(wind.times.seconds[0] + step_seconds * np.arange(steps, dtype=np.int64), wind.times.calendar)


def _speeds_in_model_units(wind: Series, times: Times, model: CurtailmentModel) -> np.ndarray:
    """The wind at these times, as [step, series]. If either side's units are unknown, they are taken to agree."""
    speeds = np.column_stack([onto_steps(column, wind.times, times) for column in wind.values.T])
    scenario_unit = metres_per_second(wind.units)
    model_unit = metres_per_second(model.wind_units)
    if scenario_unit is None or model_unit is None:
        return speeds
    return speeds * (scenario_unit / model_unit)


def _warn_if_wind_differs(speeds: np.ndarray, model: CurtailmentModel, progress: Progress) -> None:
    known_count = (~np.isnan(speeds)).sum()
    mean_speed = np.nansum(speeds) / max(known_count, 1)
    if not _LEAST_WIND_RATIO < mean_speed / model.mean_speed < _GREATEST_WIND_RATIO:
        progress.warn("The scenario's mean wind is far from the fitted record's; check that their units agree.")


class _SeenPercentages:
    """The record's percentages, from which a bin is turned back into a percentage."""

    def __init__(self, percentages_by_bin: list[np.ndarray]) -> None:
        self._counts = np.array([percentages.size for percentages in percentages_by_bin])
        # The bins lie end to end in one array, so that all chains can draw at once.
        self._percentages = np.concatenate(percentages_by_bin)
        self._starts = np.cumsum(self._counts) - self._counts
        #: [bin]: the share of the record that is spent in it.
        self.bin_shares = self._counts / self._counts.sum()

    def draw(self, bins: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """For each of these bins, one of the percentages seen in it, all being equally likely."""
        return self._percentages[self._starts[bins] + rng.integers(self._counts[bins])]


def _run_chains(
    model: CurtailmentModel, speeds: np.ndarray, count: int, rng: np.random.Generator, progress: Progress
) -> np.ndarray:
    """Percentages [step, series, replicate] for speeds [step, series].

    A chain starts in a bin drawn from the record's shares, and starts so again after a step without wind.
    """
    steps, series_count = speeds.shape
    seen = _SeenPercentages(model.percentages_by_bin)
    each_series = np.arange(series_count)[:, None]
    percent = np.empty((steps, series_count, count), dtype=np.float32)
    current_bins = rng.choice(model.bins.count, (series_count, count), p=seen.bin_shares)
    for step, speeds_now in enumerate(speeds):
        percent[step] = seen.draw(current_bins, rng)
        cumulative = np.cumsum(_transition_chances(model, speeds_now, seen.bin_shares), axis=-1)
        current_bins = _draw_bins(cumulative[each_series, current_bins], rng)
        if step % _STEPS_BETWEEN_UPDATES == 0:
            progress.update(step / steps)
    percent[np.isnan(speeds)] = np.nan
    return percent


def _transition_chances(model: CurtailmentModel, speeds: np.ndarray, bin_shares: np.ndarray) -> np.ndarray:
    """[series, from, to] at one step's speeds [series]. A bin that the record never visits gets no chance."""
    chances = model.chances(np.nan_to_num(speeds))
    chances[np.isnan(speeds)] = bin_shares
    chances[..., bin_shares == 0] = 0.0
    return chances


def _draw_bins(cumulative_chances: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """A bin [series, replicate] for each chain, from running sums [series, replicate, bin] that need not reach 1.

    The bin is the first whose running sum exceeds a uniform draw, so its number is the count of those that do not.
    """
    totals = cumulative_chances[..., -1:]
    draws = rng.random(totals.shape) * totals
    return (cumulative_chances <= draws).sum(axis=-1)
