"""Bringing the pieces of series to whole units, and to the same units where they state different ones."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from ...progress import Progress
from ...series.units import is_speed_or_sunlight, joules_per_square_metre, metres_per_second, same_units, split_scale
from ...wording import listing
from ..options import Reading
from .table_series import Piece, TableSeries

#: The conversions whose result depends on the units, so that all series must have the same.
CONVERSIONS_NEEDING_UNITS = ("wind_cf", "clearness")
#: For each quantity, the units that a mix is converted to, and what gives the size of any others in those.
_SIZE_IN = {"m/s": metres_per_second, "J/m2": joules_per_square_metre}


def in_common_units(pieces: Sequence[Piece], reading: Reading, progress: Progress) -> list[Piece]:
    """The pieces without factors, and converted if files differ in their units or a conversion needs the same.

    Otherwise the columns of a table keep their own units, which their names may state.
    """
    common = "" if reading.units else _units_for_mix(pieces)
    if common and _files_differ(pieces):
        pieces = _named_without_units(pieces)
    elif reading.convert not in CONVERSIONS_NEEDING_UNITS:
        common = ""
    whole = _without_factors(pieces, reading.units, progress)
    return _converted(whole, common, progress) if common else whole


def factor_and_units(units: str) -> tuple[float, str]:
    return split_scale(units) if is_speed_or_sunlight(units) else (1.0, units)


def _units_for_mix(pieces: Sequence[Piece]) -> str:
    """The units to convert to, if all pieces state units of one quantity and these differ; else empty."""
    stated = list({factor_and_units(units)[1] for units in {piece.units for piece in pieces}})
    if all(same_units(stated[0], units) for units in stated):
        return ""
    return next((common for common, size_of in _SIZE_IN.items() if all(map(size_of, stated))), "")


def _files_differ(pieces: Sequence[Piece]) -> bool:
    units_of: dict[TableSeries, set[str]] = {}
    for piece in pieces:
        units_of.setdefault(piece.origin, set()).add(piece.units)
    return len(set(map(frozenset, units_of.values()))) > 1


def _named_without_units(pieces: Sequence[Piece]) -> list[Piece]:
    """With "ws (kt)" and "ws (m/s)" both called "ws", unless that would give two series of one table the same name."""
    renamed = []
    for piece in pieces:
        name = piece.name if piece.name == piece.key else _without_units(piece.name, piece.units)
        renamed.append(replace(piece, name=name, quantity=_without_units(piece.quantity, piece.units)))
    are_distinct = len({(piece.origin, piece.name) for piece in renamed}) == len(pieces)
    return renamed if are_distinct else list(pieces)


def _without_units(name: str, units: str) -> str:
    return re.sub(rf"[ _]*(\bin )?[(\[]?(in )?{re.escape(units)}[)\]]?$", "", name) or name


def _without_factors(pieces: Sequence[Piece], given_units: str, progress: Progress) -> list[Piece]:
    """The pieces in whole units: 72 in 0.1 m/s becomes 7.2 m/s. The user's units overrule those of the tables."""
    whole = []
    changes = {}
    for piece in pieces:
        stated = given_units or piece.units
        factor, units = factor_and_units(stated)
        if factor == 1.0:
            whole.append(piece)
            continue
        # 3 / 10 is the float nearest to 0.3, and 3 * 0.1 is not.
        whole.append(replace(piece, values=piece.values / (1.0 / factor), units=units))
        changes[stated] = units
    for stated, units in changes.items():
        progress.info(f"Values in {stated} are read as {units}, and `VALID_MIN` and `VALID_MAX` count in {units}.")
    return whole


def _converted(pieces: Sequence[Piece], common: str, progress: Progress) -> list[Piece]:
    size_of = _SIZE_IN[common]
    others = dict.fromkeys(piece.units for piece in pieces if not same_units(piece.units, common))
    progress.info(
        f"The units differ, so values in {listing(others)} are converted to {common}, "
        f"and `VALID_MIN` and `VALID_MAX` count in {common}."
    )
    return [replace(piece, values=piece.values * (size_of(piece.units) or 1.0), units=common) for piece in pieces]
