"""Curtailment as a Markov chain over bins, whose transitions depend on the wind (Jain 2022, section 5.2).

Curtailment is the percentage of a farm's possible output that is held back. A transition is a pair of neighbouring
steps; it starts from the first step's bin, at the first step's wind, and moves to the second step's bin.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..correlation.record_checks import LEAST_STEPS
from ..errors import ChdError
from ..progress import Progress
from ..series.named_series import Series
from ..series.times import Times
from ..siting.held_out import split_steps
from ..wording import listing
from .requirements import only_column, require_speeds
from .retiming import onto_steps
from .transition_logit import TransitionLogit, fit_logit, log_chances

#: The coefficients grow with the square of the bins; with more, most transitions are never seen.
_MOST_BINS = 12
#: A calm has no logarithm, so a speed counts as at least this share of the mean.
_LEAST_SPEED_SHARE = 0.05
#: Enough for a part to fit and a part to hold out.
_LEAST_TRANSITIONS = 2 * LEAST_STEPS
#: Added to each count of the plain chain when it is tested, so that one unseen transition is not infinitely unlikely.
_PRIOR_COUNT = 0.5
_PLAIN_NUMBER = re.compile(r"\d+(\.\d+)?", re.ASCII)


@dataclass(frozen=True)
class Bins:
    """Classes of curtailment, numbered from 0. A bin includes its upper limit, so a limit of 0 means none at all."""

    #: In percent, for all bins but the last, which has the rest.
    upper_limits: np.ndarray

    @property
    def count(self) -> int:
        return self.upper_limits.size + 1

    @property
    def names(self) -> list[str]:
        """As "0", "0-10", "10-20" and "over 20"."""
        limits = [f"{limit:g}" for limit in self.upper_limits]
        first = "0" if self.upper_limits[0] == 0 else f"up to {limits[0]}"
        middle = [f"{low}-{high}" for low, high in zip(limits, limits[1:])]
        return [first, *middle, f"over {limits[-1]}"]

    def of(self, percent: np.ndarray) -> np.ndarray:
        """The number of each value's bin."""
        return np.searchsorted(self.upper_limits, percent)


def parse_bins(text: str) -> Bins:
    """The bins from their upper limits as a user types them: "0,10,20"."""
    words = re.split(r"[,;\s]+", text.strip())
    if all(_PLAIN_NUMBER.fullmatch(word) for word in words):
        bins = Bins(np.array([float(word) for word in words]))
        is_rising = (np.diff(bins.upper_limits) > 0).all()
        if is_rising and bins.upper_limits[-1] < 100 and bins.count <= _MOST_BINS:
            return bins
    raise ChdError(
        f"Cannot read the bins '{text}'; give up to {_MOST_BINS - 1} rising upper limits under 100 percent, as "
        "`BINS=0,10,20`."
    )


def curtailment_column(table: Series) -> Series:
    """The table's only series, or else the only one with "curtail" in its name."""
    if len(table.names) == 1:
        return table.only(table.names[0])
    named_so = [name for name in table.names if "curtail" in name.lower()]
    if len(named_so) != 1:
        raise ChdError(
            f"Cannot tell which column is the curtailment; set `CURTAILMENT` to one of {listing(table.names)}."
        )
    return table.only(named_so[0])


@dataclass(frozen=True)
class TransitionRow:
    """What is known of the move from one bin to another. The names are those of the fields of chd:curtailment."""

    from_bin: str
    to_bin: str
    count: int
    #: Of the transitions that start from this bin.
    share: float
    #: The coefficients of a + b ln(speed).
    a: float
    b: float


@dataclass(frozen=True)
class HeldOutLikelihoods:
    """The mean of ln p over the held-out transitions, for two models of the earlier ones. Nearer to 0 is better."""

    with_wind: float
    plain_chain: float


@dataclass(frozen=True)
class CurtailmentModel:
    """What a record tells about a farm's curtailment."""

    bins: Bins
    #: [from, to]: all the transitions in the record, also those at which the wind is unknown.
    counts: np.ndarray
    logit: TransitionLogit
    likelihoods: HeldOutLikelihoods
    #: For each bin, the percentages in the record that fall in it.
    percentages_by_bin: list[np.ndarray]
    step_seconds: int
    #: The wind at the transitions that the logit was fitted to, and its units.
    speeds: np.ndarray
    wind_units: str

    @cached_property
    def mean_speed(self) -> float:
        return self.speeds.mean()

    @property
    def counted_shares(self) -> np.ndarray:
        """The plain chain, as [from, to]. The row of a bin that no transition starts from is NaN."""
        with np.errstate(invalid="ignore"):
            return _shares_by_row(self.counts)

    def chances(self, speeds: np.ndarray) -> np.ndarray:
        """The chance of each transition at these speeds [speed], as [speed, from, to]."""
        return self.logit.chances(_log_speeds(speeds, self.mean_speed))

    def transition_rows(self) -> list[TransitionRow]:
        """A row for each pair of bins."""
        names = self.bins.names
        shares = self.counted_shares
        return [
            TransitionRow(
                from_bin=names[from_bin],
                to_bin=names[to_bin],
                count=self.counts[from_bin, to_bin],
                share=shares[from_bin, to_bin],
                a=self.logit.intercepts[from_bin, to_bin],
                b=self.logit.slopes[from_bin, to_bin],
            )
            for from_bin, to_bin in np.ndindex(self.counts.shape)
        ]


@dataclass(frozen=True)
class _Transitions:
    """Transitions in order of time. Each array is [transition]."""

    from_bins: np.ndarray
    to_bins: np.ndarray
    #: NaN where the wind is unknown.
    speeds: np.ndarray

    def __len__(self) -> int:
        return self.from_bins.size

    def __getitem__(self, chosen: np.ndarray) -> _Transitions:
        return _Transitions(self.from_bins[chosen], self.to_bins[chosen], self.speeds[chosen])

    def counts(self, bin_count: int) -> np.ndarray:
        """n[d, l]: how often bin d is followed by bin l."""
        counts = np.zeros((bin_count, bin_count), dtype=int)
        np.add.at(counts, (self.from_bins, self.to_bins), 1)
        return counts


def fit_curtailment(
    curtailment: Series, wind: Series, bins: Bins, hold_out: float, progress: Progress
) -> CurtailmentModel:
    """The model of one series of curtailment in percent, given one series of wind speed, whose steps may differ.

    The last ``hold_out`` share of the transitions tests whether the wind helps. The model itself is fitted to them all.
    """
    times = curtailment.times
    percent = only_column(curtailment, "curtailment", "CURTAILMENT")
    require_speeds(wind)
    speeds = onto_steps(only_column(wind, "wind", "VARIABLE"), wind.times, times)
    _check_percentages(percent, times, progress)

    transitions = _transitions_in(percent, speeds, times, bins)
    with_wind = _with_wind(transitions, len(times), progress)
    log_speeds = _log_speeds(with_wind.speeds, with_wind.speeds.mean())
    likelihoods = _held_out_likelihoods(with_wind, log_speeds, bins.count, hold_out)
    return CurtailmentModel(
        bins=bins,
        counts=transitions.counts(bins.count),
        logit=fit_logit(log_speeds, with_wind.from_bins, with_wind.to_bins, bins.count),
        likelihoods=likelihoods,
        percentages_by_bin=_percentages_by_bin(percent, bins),
        step_seconds=times.step_seconds,
        speeds=with_wind.speeds,
        wind_units=wind.units,
    )


def _check_percentages(percent: np.ndarray, times: Times, progress: Progress) -> None:
    wrong_steps = np.flatnonzero((percent > 100) | (percent < 0))
    if wrong_steps.size:
        raise ChdError(
            f"{wrong_steps.size:,} values of the curtailment are not from 0 to 100, the first at "
            f"{times.text(wrong_steps[0])}; set `CURTAILMENT` to a column in percent."
        )
    if not (percent > 1).any():
        progress.warn(
            "The curtailment never exceeds 1. It is read as percent; if it is a fraction, multiply it by 100."
        )


def _transitions_in(percent: np.ndarray, speeds: np.ndarray, times: Times, bins: Bins) -> _Transitions:
    """The pairs of steps that are one usual step apart, and whose curtailment is known at both."""
    before, after = times.pairs(1)
    is_known = ~np.isnan(percent[before]) & ~np.isnan(percent[after])
    pairs = _Transitions(from_bins=bins.of(percent[before]), to_bins=bins.of(percent[after]), speeds=speeds[before])
    return pairs[is_known]


def _with_wind(transitions: _Transitions, steps: int, progress: Progress) -> _Transitions:
    """The transitions at which the wind is known. Too few of them are refused."""
    with_wind = transitions[~np.isnan(transitions.speeds)]
    progress.info(
        f"{len(transitions):,} transitions in {steps:,} steps, none across a gap; {len(with_wind):,} have wind."
    )
    if len(with_wind) < _LEAST_TRANSITIONS or not with_wind.speeds.any():
        raise ChdError(f"Only {len(with_wind)} transitions have wind beside them; give records that overlap.")
    return with_wind


def _held_out_likelihoods(
    transitions: _Transitions, log_speeds: np.ndarray, bin_count: int, hold_out: float
) -> HeldOutLikelihoods:
    """Fit the logit and the plain chain to the early transitions, and score both on the late ones. The test is ours."""
    early, late = split_steps(len(transitions), hold_out)
    fitted = transitions[early]
    tested = transitions[late]

    logit = fit_logit(log_speeds[early], fitted.from_bins, fitted.to_bins, bin_count)
    logit_chances = logit.chances_of(log_speeds[late], tested.from_bins, tested.to_bins)

    chain = _shares_by_row(fitted.counts(bin_count) + _PRIOR_COUNT)
    chain_chances = chain[tested.from_bins, tested.to_bins]
    return HeldOutLikelihoods(
        with_wind=float(log_chances(logit_chances).mean()),
        plain_chain=float(log_chances(chain_chances).mean()),
    )


def _percentages_by_bin(percent: np.ndarray, bins: Bins) -> list[np.ndarray]:
    known = percent[~np.isnan(percent)]
    numbers = bins.of(known)
    return [known[numbers == number] for number in range(bins.count)]


def _shares_by_row(counts: np.ndarray) -> np.ndarray:
    """p[d, l] = n[d, l] / sum over k of n[d, k] (Jain's equation 5.1)."""
    return counts / counts.sum(axis=1, keepdims=True)


def _log_speeds(speeds: np.ndarray, mean_speed: float) -> np.ndarray:
    """ln s, with calms raised to a small share of the mean."""
    return np.log(np.maximum(speeds, _LEAST_SPEED_SHARE * mean_speed))
