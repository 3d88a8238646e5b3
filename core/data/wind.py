"""Wind speed: its units, and a turbine's output."""

from __future__ import annotations

import re

import numpy as np

_SPEED_UNITS = (
    (r"m(et(er|re)s?)?(/|per)s(ec(ond)?)?|m(et(er|re)s?)?s(ec(ond)?)?-1|mps", 1.0),
    (r"k(no)?ts?|kn", 1852.0 / 3600.0),
    (r"km(/|per)h(r|our)?|kmh(r|our)?(-1)?|kph", 1.0 / 3.6),
    (r"mph|mi(les?)?(/|per)h(r|our)?", 0.44704),
    (r"cm/s|cms-1", 0.01),
)


def metres_per_second(units: str) -> float | None:
    """What one of these units is in m/s, or None if they are not a speed."""
    plain = re.sub(r"[\s*^._{}]", "", units.lower()).replace("⁻¹", "-1")
    return next((factor for pattern, factor in _SPEED_UNITS if re.fullmatch(pattern, plain)), None)


def generic_turbine(speed: np.ndarray) -> np.ndarray:
    """Capacity factor at a hub-height speed in m/s.

    Zero below 3 m/s, cubic up to 0.95 at 11, level up to 20, and linear to zero at 25. These are the
    figures of L. Stoop's CapacityFactor-CF, with which the thesis's data was made.
    """
    rising = (speed * speed * speed - 27.0) / (1331.0 - 27.0)
    output = np.minimum(rising, (25.0 - speed) / 5.0, out=rising)
    return 0.95 * np.clip(output, 0.0, 1.0, out=output)
