"""Seeded random fields, whose correlation varies from place to place as real weather's does. The model is ours.

A field is a weighted sum of five independent layers, from fine to coarse::

    field(t, cell) = sum over layers k of  weight_k(cell) * layer_k(t, cell)

Each layer is noise on a lattice of knots, with memory in time, spread over the cells by a Gaussian kernel::

    noise(t, knot) = r * noise(t - 1, knot) + sqrt(1 - r^2) * N(0, 1),    r = exp(-step_hours / memory_hours)
    layer(t, cell) = sum over knots of  kernel(cell, knot) * noise(t, knot)

The squares of a cell's kernel sum to 1, and so do those of its weights, so every value is standard normal. Mountains
favour the fine layers and the North Sea the coarse, so the decay of correlation is neither uniform nor exponential.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..product import product
from ..space.geodesy import distance_km


@dataclass(frozen=True)
class _Scale:
    """The size of one layer's weather, and how long it lasts."""

    #: The standard deviation of the kernel.
    size_km: float
    memory_hours: float


@dataclass(frozen=True)
class _Region:
    """An area where weather of another size than usual dominates."""

    lat: float
    lon: float
    radius_km: float
    size_km: float


_SCALES = (
    _Scale(size_km=30.0, memory_hours=3.0),
    _Scale(size_km=70.0, memory_hours=5.0),
    _Scale(size_km=150.0, memory_hours=8.0),
    _Scale(size_km=320.0, memory_hours=12.0),
    _Scale(size_km=700.0, memory_hours=18.0),
)
#: The sizes give a CHD of about 100 km in the Alps and 450 km in the North Sea. Later regions override earlier ones.
_USUAL_SIZE_KM = 215.0
_REGIONS = {
    "North Sea": _Region(lat=56.0, lon=3.0, radius_km=800.0, size_km=385.0),
    "East European Plain": _Region(lat=53.0, lon=30.0, radius_km=650.0, size_km=330.0),
    "Mediterranean": _Region(lat=39.0, lon=18.0, radius_km=750.0, size_km=150.0),
    "Iberian ranges": _Region(lat=41.5, lon=-2.0, radius_km=330.0, size_km=150.0),
    "Scandinavian Mountains": _Region(lat=62.0, lon=9.0, radius_km=220.0, size_km=115.0),
    "Alps": _Region(lat=46.5, lon=10.0, radius_km=290.0, size_km=57.0),
}
#: How widely a cell's variance is spread over ln(size): about one step between layers, so that several always mix.
_LOG_SIZE_SPREAD = 0.75
#: Kernels are wider west to east by this factor, and narrower south to north by it, as under westerly winds.
_STRETCH = 1.2

_KM_PER_DEGREE = 111.2
#: Keeps a kernel's width in degrees of longitude finite at the poles.
_LEAST_COS_LAT = 0.1
#: In kernel widths. Knots are close enough that the lattice does not show, and go on past the first and last cell.
_KNOT_SPACING = 1.25
_KNOT_MARGIN_BEFORE = 3
_KNOT_MARGIN_AFTER = 3.5
#: In kernel widths. Further out the kernel is under 4e-6, and is set to zero.
_KERNEL_REACH = 5.0
#: One for wind and one for cloud, computed together since they share every kernel.
_FIELD_COUNT = 2


@dataclass(frozen=True)
class WeatherFields:
    """Two independent standard normal fields, each float32 of [step, row, column]."""

    wind: np.ndarray
    cloud: np.ndarray


def dominant_size_km(lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
    """The size of the weather that dominates each cell, as [row, column], for axes in degrees.

    It starts at the usual size. Each region in turn pulls it towards its own, at a distance d from its centre::

        ln size += exp(-(d / radius)^2 / 2) * (ln region's size - ln size)
    """
    log_size = np.full((lat.size, lon.size), np.log(_USUAL_SIZE_KM))
    for region in _REGIONS.values():
        apart_km = distance_km(region.lat, region.lon, lat[:, None], lon)
        nearness = np.exp(-0.5 * (apart_km / region.radius_km) ** 2)
        log_size += nearness * (np.log(region.size_km) - log_size)
    return np.exp(log_size)


class RandomWeather:
    """The fields on a grid of ascending ``lat`` and ``lon``, where weather of ``size_km`` [row, column] dominates.

    The kernel is a south-north Gaussian times a west-east one, so the sum over knots is two matrix products: from rows
    of knots to rows of cells, and then, for each row, from columns of knots to columns of cells. The second product
    also applies the weights and adds up the layers.
    """

    def __init__(self, lat: np.ndarray, lon: np.ndarray, size_km: np.ndarray, step_hours: int, seed: int) -> None:
        weights = _layer_weights(size_km)
        self._layers = []
        weighted_kernels = []
        for number, scale in enumerate(_SCALES):
            # With a generator for each layer, the weather does not depend on how many steps are made at once.
            layer = _Layer(lat, lon, scale, step_hours, np.random.default_rng([seed, number]))
            self._layers.append(layer)
            weighted_kernels.append(layer.west_east_kernels(lon) * weights[number][:, None, :])
        #: [row, knot column of any layer, column]
        self._west_east_kernels = np.concatenate(weighted_kernels, axis=1)
        #: The size of one step's largest array, by which a caller can choose how many steps to make at once.
        self.values_per_step = max(size_km.size, sum(layer.noise_size for layer in self._layers))

    def advance(self, steps: int) -> WeatherFields:
        """The next steps, which continue from the last call."""
        # [step, field, row, knot column of any layer]
        on_rows = np.concatenate([layer.advance(steps) for layer in self._layers], axis=-1)
        by_row = on_rows.transpose(2, 1, 0, 3)
        rows = []
        for knot_values, kernel in zip(by_row, self._west_east_kernels):
            rows.append(product(knot_values.reshape(_FIELD_COUNT * steps, -1), kernel))
        wind, cloud = np.stack(rows, axis=1).reshape(_FIELD_COUNT, steps, len(rows), -1)
        return WeatherFields(wind=wind, cloud=cloud)


class _Layer:
    """The noise of one scale on its knots, and the kernels that spread it."""

    def __init__(
        self, lat: np.ndarray, lon: np.ndarray, scale: _Scale, step_hours: int, rng: np.random.Generator
    ) -> None:
        size_degrees = scale.size_km / _KM_PER_DEGREE
        height_degrees = size_degrees / _STRETCH
        cos_lat = np.maximum(np.cos(np.radians(lat)), _LEAST_COS_LAT)
        #: The kernel's width in degrees of longitude, for each row.
        self._widths_degrees = size_degrees * _STRETCH / cos_lat
        self._lon_knots = _knots(lon, self._widths_degrees.min(), self._widths_degrees.max())
        lat_knots = _knots(lat, height_degrees, height_degrees)
        #: [row, knot row]
        self._south_north_kernel = _kernel(lat, lat_knots, height_degrees).T

        self._rng = rng
        #: r, the correlation of the noise from one step to the next.
        self._persistence = float(np.exp(-step_hours / scale.memory_hours))
        #: [field, knot row, knot column], at the latest step.
        self._noise = rng.standard_normal((_FIELD_COUNT, lat_knots.size, self._lon_knots.size), dtype=np.float32)

    @property
    def noise_size(self) -> int:
        return self._noise.size

    def west_east_kernels(self, lon: np.ndarray) -> np.ndarray:
        """[row, knot column, column]"""
        return np.stack([_kernel(lon, self._lon_knots, width) for width in self._widths_degrees])

    def advance(self, steps: int) -> np.ndarray:
        """The noise of the next steps, spread from south to north only: [step, field, row, knot column]."""
        shocks = self._rng.standard_normal((steps, *self._noise.shape), dtype=np.float32)
        renewal = (1 - self._persistence**2) ** 0.5
        on_rows = []
        for shock in shocks:
            self._noise = self._persistence * self._noise + renewal * shock
            on_rows.append([product(self._south_north_kernel, field) for field in self._noise])
        return np.array(on_rows)


def _layer_weights(size_km: np.ndarray) -> np.ndarray:
    """The weights as [layer, row, column], for the dominant size of each cell.

    Their squares sum to 1 over the layers, and are proportional to::

        exp(-(ln(layer's size / dominant size) / spread)^2 / 2)
    """
    layer_sizes_km = np.array([scale.size_km for scale in _SCALES])
    mismatch = np.log(layer_sizes_km[:, None, None] / size_km) / _LOG_SIZE_SPREAD
    weights = np.exp(-0.25 * mismatch**2)
    return (weights / np.linalg.norm(weights, axis=0)).astype(np.float32)


def _knots(axis: np.ndarray, least_width: float, most_width: float) -> np.ndarray:
    """Evenly spaced knots along an axis, for kernels of these widths. All are in degrees."""
    start = axis[0] - _KNOT_MARGIN_BEFORE * most_width
    stop = axis[-1] + _KNOT_MARGIN_AFTER * most_width
    return np.arange(start, stop, _KNOT_SPACING * least_width)


def _kernel(axis: np.ndarray, knots: np.ndarray, width: float) -> np.ndarray:
    """exp(-((knot - place) / width)^2 / 2) as [knot, place], scaled so that its squares sum to 1 at each place."""
    widths_apart = (knots[:, None] - axis) / width
    weights = np.where(np.abs(widths_apart) < _KERNEL_REACH, np.exp(-0.5 * widths_apart**2), 0.0)
    return (weights / np.linalg.norm(weights, axis=0)).astype(np.float32)
