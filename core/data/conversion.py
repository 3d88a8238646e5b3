"""CONVERT: turning each value into the quantity whose correlation matters."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..errors import ChdError
from ..progress import Progress
from .places import Window
from .source import Slab, Source
from .wind import generic_turbine, metres_per_second

CONVERSIONS = {"none": "None", "wind_cf": "Wind speed to capacity factor"}


class WindCapacityFactor(Source):
    def __init__(self, speed: Source) -> None:
        factor = metres_per_second(speed.units or "m/s")
        if factor is None:
            raise ChdError(
                f"CONVERT wind_cf needs a wind speed, but {speed.record['variable']} is in '{speed.units}'; "
                "name a speed or a wind pair, or set CONVERT to none."
            )
        self._speed, self._factor = speed, factor
        self.name, self.places, self.steps, self.memory = speed.name, speed.places, speed.steps, speed.memory
        self.chunk_steps = speed.chunk_steps
        self.units, self.record = "1", dict(speed.record)

    def slabs(self, window: Window, steps: np.ndarray, progress: Progress) -> Iterator[Slab]:
        for slab in self._speed.slabs(window, steps, progress):
            yield Slab(slab.steps, generic_turbine(slab.values * self._factor))
