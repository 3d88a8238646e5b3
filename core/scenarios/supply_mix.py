"""Scaling wind and solar to meet the most load under a cap on curtailment (Wang and Kimbrough, section 4.3)."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..errors import ChdError
from ..progress import Progress
from ..series.named_series import Series
from ..series.times import DAY, Times
from ..wording import listing
from .bootstrap import Resampling, resample
from .requirements import require_one

ROLES = ("wind", "solar", "load", "baseload")
SEASONS = ("all", "DJF", "MAM", "JJA", "SON")
_USUAL_NAMES = {"wind": r"wind", "solar": r"solar|(?<![a-z])pv(?![a-z])", "load": r"(?<![a-z])load|demand"}
#: The best weights on the lattice lie within this many steps of the best off it.
_LATTICE_REACH = 30


@dataclass(frozen=True)
class Mixing:
    """Each field is the Processing parameter of the same name."""

    cap: float = 10.0
    short: float = 90.0
    weight_step: float | None = None
    count: int = 100
    seed: int = 1

    def __post_init__(self) -> None:
        if not 0 <= self.cap < 100:
            raise ChdError(f"`CAP` is {self.cap}; give a percentage from 0 to below 100.")


def name_for(role: str, names: Sequence[str]) -> str:
    """The one column that is called what this role usually is. The load may also be the only one left."""
    found = [name for name in names if re.search(_USUAL_NAMES[role], name.lower())]
    if not found and (role == "load" or len(names) == 1):
        found = [name for name in names if not re.search("|".join(_USUAL_NAMES.values()), name.lower())]
    if len(found) != 1:
        raise ChdError(f"Cannot tell which series is the {role}; set {role.upper()} to one of {listing(names)}.")
    return found[0]


def join_roles(given: Mapping[str, Series], progress: Progress) -> Series:
    """Wind, solar, load and baseload, at the times that all have."""
    times = given["load"].times
    for role, series in given.items():
        if series.times.step_seconds != times.step_seconds:
            raise ChdError(
                f"The {role} and the load have different time steps; bring them to one, as with `AGGREGATE`."
            )
    values = np.column_stack(
        [require_one(given[r].at(times), f"`{r.upper()}`") if r in given else np.zeros(len(times)) for r in ROLES]
    )
    whole = ~np.isnan(values).any(axis=1)
    if not whole.any():
        raise ChdError("Wind, solar and load have no time in common; give them for the same period.")
    if not whole.all():
        progress.warn(
            f"{(~whole).sum():,} steps lack a value and are left out, the first at {times.text(int(whole.argmin()))}."
        )
    values = values[whole]
    if (values[:, 2] < 0).any() or not values[:, 2].any():
        raise ChdError("The load is negative or zero; set `LOAD` to the right column.")
    if negative := int((values[:, :2] < 0).sum()):
        progress.info(f"{negative:,} negative values of wind or solar (the plants' own use) count as zero.")
    values[:, :2] = np.maximum(values[:, :2], 0.0)
    if not values[:, :2].any():
        raise ChdError("Wind and solar are zero throughout; set `WIND` and `SOLAR` to the right columns.")
    return Series(times[whole], list(ROLES), values)


def best_weights(joined: Series, settings: Mixing, progress: Progress) -> tuple[float, float]:
    """Of wind and solar. The weights within the cap form a convex set that holds zero, so each ray leaves it once."""
    wind, solar, load, baseload = joined.values.T
    room, cap = np.maximum(load - baseload, 0.0), settings.cap / 100
    if not room.any():
        raise ChdError("The baseload alone meets the load; check `BASELOAD` and its units.")

    def used(weights: np.ndarray) -> float:
        """The wind and solar that meets load; -1 past the cap."""
        progress.check()
        output = weights[0] * wind + weights[1] * solar
        taken = np.minimum(output, room).sum()
        return float(taken) if taken >= (1 - cap) * output.sum() * (1 - 1e-12) else -1.0

    # The weights at which each alone would make all the energy that there is room for.
    full = np.array([room.sum() / total if total else 0.0 for total in (wind.sum(), solar.sum())])

    def on_ray(solar_share: float) -> np.ndarray:
        direction, low, high = full * [1 - solar_share, solar_share], 0.0, 1 / (1 - cap)
        for _ in range(30):
            low, high = ((low + high) / 2, high) if used(direction * (low + high) / 2) >= 0 else (low, (low + high) / 2)
        return direction * low

    shares = np.linspace(0.0, 1.0, 11)
    for _ in range(6):
        share = max(shares, key=lambda share: used(on_ray(share)))
        shares = np.linspace(max(share - (shares[1] - shares[0]), 0.0), min(share + (shares[1] - shares[0]), 1.0), 9)
    best = on_ray(share)
    if not best.any():
        raise ChdError(f"No wind or solar stays within a `CAP` of {settings.cap:g}%; raise it.")

    # Each has its own step, since one may be a capacity factor and the other in MW.
    steps = [settings.weight_step or 10.0 ** (np.floor(np.log10(size or 1.0)) - 2) for size in full]
    near = np.arange(-_LATTICE_REACH, _LATTICE_REACH + 1)
    winds, solars = (
        np.unique(np.maximum(np.round(weight / step) + near, 0)) * step * (size > 0)
        for weight, step, size in zip(best, steps, full)
    )
    # For each solar weight, more wind meets more load, so the most that is within the cap is the best.
    options = (next((pair for w in winds[::-1] if used(pair := np.array([w, s])) >= 0), np.zeros(2)) for s in solars)
    wind_weight, solar_weight = max(options, key=used).round(12).tolist()
    if not (wind_weight or solar_weight):
        raise ChdError(f"The best weights, {best[0]:.3g} and {best[1]:.3g}, are under one step; lower `WEIGHT_STEP`.")
    return wind_weight, solar_weight


def balance(joined: Series, weights: tuple[float, float]) -> Series:
    wind, solar, load, baseload = (joined.values * [*weights, 1, 1]).T
    surplus = wind + solar + baseload - load
    columns = (load, wind, solar, baseload, load + np.minimum(surplus, 0.0), np.clip(surplus, 0.0, wind + solar))
    return Series(joined.times, ["load", "wind", "solar", "baseload", "met", "curtailed"], np.column_stack(columns))


class _Seasons:
    def __init__(self, times: Times, short: float) -> None:
        _, first, self._day, counts = np.unique(
            times.seconds // DAY, return_index=True, return_inverse=True, return_counts=True
        )
        season = times.dates()[1][first] % 12 // 3
        self._members = np.vstack([np.ones(season.size, dtype=bool), season == np.arange(4)[:, None]])
        self._is_day, self._short = counts >= counts.max() / 2, short / 100

    def scores(self, flows: Series) -> np.ndarray:
        """[season, (share met, share curtailed, days short)]; NaN for a season without data."""
        load, wind, solar, baseload, met, curtailed = (np.bincount(self._day, column) for column in flows.values.T)
        is_short = self._is_day & (wind + solar + baseload < self._short * load)
        met, load, curtailed, output, days = (
            self._members @ daily for daily in (met, load, curtailed, wind + solar, is_short * 1.0)
        )
        with np.errstate(invalid="ignore"):
            return np.column_stack([met / load, curtailed / output, np.where(load > 0, days, np.nan)])


@dataclass(frozen=True)
class SupplyMix:
    weights: tuple[float, float]
    flows: Series
    #: [season, (share met, share curtailed, days short)], and the same for each replicate.
    scores: np.ndarray
    replicates: np.ndarray


def supply_mix(joined: Series, settings: Mixing, progress: Progress) -> SupplyMix:
    joined.times.require_known("The supply mix")
    weights, seasons = best_weights(joined, settings, progress), _Seasons(joined.times, settings.short)
    flows, replicates = balance(joined, weights), []
    count, is_unbroken = int(settings.count), not joined.times.breaks().size
    if count and not (is_unbroken and len(joined.times) > 2 * Resampling.pool):
        progress.warn("There is no spread over replicates, since a bootstrap needs an unbroken record of some length.")
        count = 0
    if count:
        # As in the paper, wind and solar are resampled apart, and the load stays as it was.
        drawn = resample(joined.values[:, :2], Resampling(count=count, seed=settings.seed), progress.part(0.3, 0.7))
        for replicate in range(count):
            values = np.column_stack([drawn[:, :, replicate], joined.values[:, 2:]])
            replicates.append(seasons.scores(balance(replace(joined, values=values), weights)))
            progress.update(0.7 + 0.3 * (replicate + 1) / count)
    return SupplyMix(weights, flows, seasons.scores(flows), np.reshape(replicates, (-1, len(SEASONS), 3)))
