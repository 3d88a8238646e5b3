"""CF grid mappings (CF conventions, appendix F) as PROJ strings, and where on Earth a projected grid's cells are."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...space.curved_grid import Plane, Projection, metres_per_unit
from ...space.geodesy import angles, unit_vectors
from ..backends.file_store import choose_reader

#: The sphere that many weather models take for the Earth.
MODEL_EARTH_RADIUS_M = 6_371_229.0

_PROJ_NAMES = {
    "lambert_conformal_conic": "lcc",
    "albers_conical_equal_area": "aea",
    "lambert_azimuthal_equal_area": "laea",
    "azimuthal_equidistant": "aeqd",
    "polar_stereographic": "stere",
    "stereographic": "stere",
    "mercator": "merc",
    "transverse_mercator": "tmerc",
}
#: These take two standard parallels, and the others one latitude of true scale.
_CONIC_PROJ_NAMES = ("lcc", "aea")
_PROJ_PARAMETERS = {
    "latitude_of_projection_origin": "lat_0",
    "longitude_of_projection_origin": "lon_0",
    "longitude_of_central_meridian": "lon_0",
    "straight_vertical_longitude_from_pole": "lon_0",
    "scale_factor_at_projection_origin": "k_0",
    "scale_factor_at_central_meridian": "k_0",
    "false_easting": "x_0",
    "false_northing": "y_0",
    "earth_radius": "R",
    "semi_major_axis": "a",
    "semi_minor_axis": "b",
    "inverse_flattening": "rf",
}
#: Where a rotated grid's north pole is, and at which of its longitudes the true north pole lies.
_POLE_LAT = "grid_north_pole_latitude"
_POLE_LON = "grid_north_pole_longitude"
_TRUE_POLE_LON = "north_pole_grid_longitude"
_NUMERIC_ATTRIBUTES = (*_PROJ_PARAMETERS, _POLE_LAT, _POLE_LON, _TRUE_POLE_LON, "standard_parallel")
#: No false origin is larger: Gauss-Krüger's last zone has 60,500 km.
_MOST_FALSE_ORIGIN_M = 6.1e7
#: A unit and its size in WKT. In a projected CRS the last one is that of the axes, in metres.
_WKT_UNIT = re.compile(r'UNIT\["[^"]*",\s*([\d.]+)')


def projection_of(attrs: Mapping[str, Any], y_units: str = "m", x_units: str = "m") -> Projection:
    """The projection that a grid mapping describes, for axes in these units. Raises ``ValueError`` if it is unknown."""
    name = str(attrs.get("grid_mapping_name", ""))
    numbers = {key: np.ravel(attrs[key]).astype(float).tolist() for key in _NUMERIC_ATTRIBUTES if key in attrs}
    if name == "rotated_latitude_longitude" and _POLE_LAT in numbers:
        return _rotated_projection(_cf_attributes(name, numbers))

    for key, units in (("false_northing", y_units), ("false_easting", x_units)):
        if any(numbers.get(key, ())):
            numbers[key] = [_false_origin_m(numbers[key][0], units)]
    cf_attrs = _cf_attributes(name, numbers)
    wkt = str(attrs.get("crs_wkt") or attrs.get("spatial_ref") or "")
    # Axes that state their units are turned into metres, which a CRS in other units would misplace.
    has_unit_clash = bool(x_units) and _is_in_other_units(wkt)
    if wkt.startswith(("PROJ", "GEOG")) and not has_unit_clash:
        return Projection(wkt, {**cf_attrs, "crs_wkt": wkt})
    if name in _PROJ_NAMES:
        return Projection(_proj_string(_PROJ_NAMES[name], numbers), cf_attrs)
    raise ValueError("its CRS is not in metres" if has_unit_clash else f"its grid mapping '{name}' is unknown")


def _cf_attributes(name: str, numbers: Mapping[str, list[float]]) -> dict[str, Any]:
    cf_attrs: dict[str, Any] = {key: values[0] if len(values) == 1 else values for key, values in numbers.items()}
    if name:
        cf_attrs["grid_mapping_name"] = name
    return cf_attrs


def _false_origin_m(stated: float, axis_units: str) -> float:
    """CF gives it in the axis's unit. Some producers keep metres, which shows in its being larger than the Earth."""
    metres = stated * metres_per_unit(axis_units)
    return metres if abs(metres) <= _MOST_FALSE_ORIGIN_M else stated


def _is_in_other_units(wkt: str) -> bool:
    """Whether it is a projected CRS whose axes are not in metres."""
    sizes = _WKT_UNIT.findall(wkt)
    return wkt.startswith("PROJ") and bool(sizes) and float(sizes[-1]) != 1.0


def _rotated_projection(cf_attrs: Mapping[str, Any]) -> Projection:
    # PROJ takes the meridian opposite the pole's, from -180 to 180.
    central_lon = (cf_attrs.get(_POLE_LON, 0.0) + 360) % 360 - 180
    crs = (
        f"+proj=ob_tran +o_proj=longlat +o_lat_p={cf_attrs[_POLE_LAT]} +o_lon_p={cf_attrs.get(_TRUE_POLE_LON, 0.0)} "
        f"+lon_0={central_lon} +R={MODEL_EARTH_RADIUS_M:.0f} +no_defs"
    )
    keys = ("grid_mapping_name", _POLE_LAT, _POLE_LON, _TRUE_POLE_LON)
    rotation_attrs = {key: cf_attrs[key] for key in keys if key in cf_attrs}
    # Any radius gives the same angles, but GDAL does not georeference a NetCDF file that has none.
    return Projection(crs, {**rotation_attrs, "earth_radius": MODEL_EARTH_RADIUS_M})


def _proj_string(proj_name: str, numbers: Mapping[str, list[float]]) -> str:
    """From the grid mapping's numeric attributes. Without a size of the Earth among them, it is WGS84."""
    terms = {_PROJ_PARAMETERS[key]: values[0] for key, values in numbers.items() if key in _PROJ_PARAMETERS}
    parallels = numbers.get("standard_parallel")
    if parallels and proj_name in _CONIC_PROJ_NAMES:
        terms["lat_1"] = parallels[0]
        terms["lat_2"] = parallels[-1]
    elif parallels:
        terms["lat_ts"] = parallels[0]
    # The minor axis makes the inverse flattening needless, and a sphere is often given one of zero.
    if "b" in terms or not terms.get("rf"):
        terms.pop("rf", None)
    ellipsoid = "" if "R" in terms or "a" in terms else " +ellps=WGS84"
    parameters = " ".join(f"+{key}={value}" for key, value in terms.items())
    return f"+proj={proj_name} {parameters}{ellipsoid} +units=m +no_defs"


def rotation(pole_lat: float, pole_lon: float) -> np.ndarray:
    """The 3 × 3 matrix R of the frame whose north pole is at this place, in degrees. For unit vectors as rows:

        true = rotated @ R        rotated = true @ R.T

    Its rows are that frame's x, y and z axes. The true north pole lies on its zero meridian.
    """
    x_axis = unit_vectors(90.0 - pole_lat, pole_lon + 180.0)
    z_axis = unit_vectors(pole_lat, pole_lon)
    y_axis = np.cross(z_axis, x_axis)
    return np.array([x_axis, y_axis, z_axis])


def to_lat_lon(plane: Plane) -> tuple[np.ndarray, np.ndarray]:
    """The latitude and longitude of each cell, in degrees, as [row, column]. Raises ``ValueError`` with the reason."""
    x, y = np.meshgrid(plane.x, plane.y)
    if plane.projection.is_rotated:
        return _unrotate(plane.projection.attrs, x, y)
    # pyproj's transformers can crash QGIS's worker threads, so there GDAL does it.
    unproject = _unproject_with_gdal if choose_reader("auto") == "gdal" else _unproject_with_pyproj
    try:
        lat, lon = unproject(plane.projection.crs, x, y)
    except RuntimeError as error:
        raise ValueError("its grid mapping is not valid") from error
    if not (np.isfinite(lat) & np.isfinite(lon)).all():
        raise ValueError("some of its cells are off the globe")
    return lat, lon


def _unrotate(attrs: Mapping[str, Any], x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """True latitudes and longitudes from rotated longitudes ``x`` and rotated latitudes ``y``."""
    rotated = unit_vectors(y, x - attrs.get(_TRUE_POLE_LON, 0.0))
    return angles(rotated @ rotation(attrs.get(_POLE_LAT, 0.0), attrs.get(_POLE_LON, 0.0)))


def _unproject_with_gdal(crs: str, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    from osgeo import osr

    from ..backends.gdal_store import gdal_calls, spatial_reference

    with gdal_calls():
        projected = spatial_reference(crs)
        if projected.IsProjected():
            geographic = projected.CloneGeogCS()
        else:
            geographic = spatial_reference("+proj=longlat +datum=WGS84")
        geographic.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
        transform = osr.CoordinateTransformation(projected, geographic)
        rows = np.stack([x, y], axis=-1)
        points = np.array([transform.TransformPoints(row.tolist()) for row in rows])
    lon = points[..., 0]
    lat = points[..., 1]
    return lat, lon


def _unproject_with_pyproj(crs: str, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    from pyproj import CRS, Transformer

    projected = CRS.from_proj4(crs) if crs.startswith("+") else CRS.from_wkt(crs)
    geographic = projected.geodetic_crs if projected.is_projected else CRS.from_epsg(4326)
    lon, lat = Transformer.from_crs(projected, geographic, always_xy=True).transform(x, y)
    return lat, lon
