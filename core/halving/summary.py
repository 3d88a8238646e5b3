"""The thesis's summary of many origins (Majid 2023, section 5.2.2)."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean

from .results import STATUSES, TOLERANCE, OriginResult


@dataclass(frozen=True)
class Summary:
    """Means and shares over the origins that have the value (section 5.2.2)."""

    mean_chd_km: float | None
    mean_rho_chd: float | None
    mean_rho_small: float | None
    mean_rho_big: float | None
    share_within: float | None
    share_both_circles: float | None
    mean_samples: float | None


def _mean(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def summarise(results: Sequence[OriginResult]) -> Summary:
    return Summary(
        mean_chd_km=_mean(row.chd_km for row in results),
        mean_rho_chd=_mean(row.rho_chd for row in results),
        mean_rho_small=_mean(row.rho_small for row in results),
        mean_rho_big=_mean(row.rho_big for row in results),
        share_within=_mean(row.ok_chd for row in results),
        share_both_circles=_mean(
            row.ok_small and row.ok_big for row in results if None not in (row.ok_small, row.ok_big)
        ),
        mean_samples=_mean(row.samples for row in results),
    )


def summary_lines(results: Sequence[OriginResult], level: float) -> list[str]:
    summary, counts = summarise(results), Counter(row.status for row in results)

    def shown(value: float | None, form: str) -> str:
        return "unknown" if value is None else form.format(value)

    lines = [f"Summary of {len(results):,} origin{'s' * (len(results) != 1)}:"]
    lines += [f"  {counts[status]:,} {status} ({text})" for status, text in STATUSES.items() if counts[status]]
    lines += [
        f"  Mean CHD: {shown(summary.mean_chd_km, '{:.0f} km')}",
        f"  Mean ring correlation: {shown(summary.mean_rho_chd, '{:.3f}')} at the CHD, "
        f"{shown(summary.mean_rho_small, '{:.3f}')} on the small circle, "
        f"{shown(summary.mean_rho_big, '{:.3f}')} on the big circle",
        f"  Within {TOLERANCE} of {level:.3g} at the CHD: {shown(summary.share_within, '{:.0%}')}; "
        f"both circles hold: {shown(summary.share_both_circles, '{:.0%}')}",
        f"  Mean samples: {shown(summary.mean_samples, '{:.0f}')}",
    ]
    doubtful = sum(
        row.method != "exact"
        and row.site is None
        and (row.status in ("not_converged", "beyond") or False in (row.ok_chd, row.ok_small, row.ok_big))
        for row in results
    )
    if doubtful:
        lines.append(
            f"{doubtful:,} of {len(results):,} failed a check. "
            "`METHOD=exact` assumes no curve, and takes about as long."
        )
    return lines
