"""The summary of many origins, with the figures that Majid 2023 gives in section 5.2.2."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean

from ..wording import counted
from .circle_checks import TOLERANCE
from .estimators import METHODS
from .results import STATUSES, OriginResult


@dataclass(frozen=True)
class Summary:
    """Means and shares, each over the origins for which the value is known. None if it is known for none."""

    mean_chd_km: float | None
    #: The ring means at the CHD, on the small circle and on the big circle.
    mean_rho_chd: float | None
    mean_rho_small: float | None
    mean_rho_big: float | None
    #: The share that passes the CHD check.
    share_within: float | None
    #: The share that passes both the small and the big circle check.
    share_both_circles: float | None
    mean_samples: float | None


def summarise(results: Sequence[OriginResult]) -> Summary:
    return Summary(
        mean_chd_km=_mean_of_known(row.chd_km for row in results),
        mean_rho_chd=_mean_of_known(row.rho_chd for row in results),
        mean_rho_small=_mean_of_known(row.rho_small for row in results),
        mean_rho_big=_mean_of_known(row.rho_big for row in results),
        share_within=_share_passed(row.ok_chd for row in results),
        share_both_circles=_share_passed(_passes_both_circles(row) for row in results),
        mean_samples=_mean_of_known(row.samples for row in results),
    )


def _mean_of_known(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def _share_passed(outcomes: Iterable[bool | None]) -> float | None:
    """Among the checks that could be made."""
    known = [outcome for outcome in outcomes if outcome is not None]
    return known.count(True) / len(known) if known else None


def _passes_both_circles(row: OriginResult) -> bool | None:
    if row.ok_small is None or row.ok_big is None:
        return None
    return row.ok_small and row.ok_big


def summary_lines(results: Sequence[OriginResult], level: float) -> list[str]:
    """The summary for a log: a heading, the findings indented under it, and advice if there is any."""
    findings = _status_counts(results) + _figures(summarise(results), level)
    lines = [f"Summary of {counted(len(results), 'origin')}:"]
    lines += [f"  {finding}" for finding in findings]

    doubtful = [row for row in results if _exact_might_do_better(row)]
    if doubtful:
        lines.append(
            f"{len(doubtful):,} of {len(results):,} failed a check. "
            "Try `METHOD=exact`, which assumes no curve and takes about as long."
        )
    return lines


def _status_counts(results: Sequence[OriginResult]) -> list[str]:
    """A line for each status that occurs, such as "98 ok (estimated)"."""
    counts = Counter(row.status for row in results)
    return [f"{counts[status]:,} {status} ({meaning})" for status, meaning in STATUSES.items() if counts[status]]


def _figures(summary: Summary, level: float) -> list[str]:
    rho_chd = _shown(summary.mean_rho_chd, "{:.3f}")
    rho_small = _shown(summary.mean_rho_small, "{:.3f}")
    rho_big = _shown(summary.mean_rho_big, "{:.3f}")
    within = _shown(summary.share_within, "{:.0%}")
    both_circles = _shown(summary.share_both_circles, "{:.0%}")
    return [
        f"Mean CHD: {_shown(summary.mean_chd_km, '{:.0f} km')}",
        f"Mean ring correlation: {rho_chd} at the CHD, {rho_small} on the small circle, {rho_big} on the big circle",
        f"Within {TOLERANCE} of {level:.3g} at the CHD: {within}; both circles hold: {both_circles}",
        f"Mean samples: {_shown(summary.mean_samples, '{:.0f}')}",
    ]


def _shown(value: float | None, template: str) -> str:
    return "unknown" if value is None else template.format(value)


def _exact_might_do_better(row: OriginResult) -> bool:
    """Whether another method failed here. Stations do not count, since the exact method needs a grid."""
    is_station = row.site is not None
    if is_station or METHODS[row.method].is_exact:
        return False
    failed_a_check = False in (row.ok_chd, row.ok_small, row.ok_big)
    return failed_a_check or row.status in ("not_converged", "beyond")
