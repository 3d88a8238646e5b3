"""The CHD of stations. With no circles to draw on, each one's curve is fitted to all the others."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ..correlation.fields import CorrelationField
from ..geodesy import distance_km
from .fit import fit_halving
from .results import OriginResult, known


def assess_station(field: CorrelationField, row: OriginResult, level: float) -> OriginResult:
    """A CHD past the farthest station keeps its value, with the status ``beyond``."""
    others = np.delete(np.arange(field.places.size), field.origin)
    apart_km = distance_km(*field.places.centres(field.origin), *field.places.centres(others))
    rho = np.where(np.isnan(apart_km), np.nan, field.at(others))
    used = ~np.isnan(rho)
    row = replace(row, samples=float(used.sum()))
    if not (apart_km[used] > 0).any():
        return replace(row, status="beyond")
    (halving_km,), (sigma_km,) = fit_halving(apart_km[None], rho[None])
    if halving_km == 0.0:
        return replace(row, status="unresolved")
    halvings = -math.log2(level)
    status = "ok" if halving_km * halvings <= apart_km[used].max() else "beyond"
    return replace(row, status=status, chd_km=known(halving_km * halvings), sigma_km=known(sigma_km * halvings))
