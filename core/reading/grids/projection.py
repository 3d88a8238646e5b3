"""CF grid mappings (CF appendix F) as PROJ strings, and the latitudes and longitudes of a projected grid."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...space.curved_grid import Plane, Projection
from ...space.geodesy import angles, unit_vectors
from ..backends.file_store import choose_reader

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
_ROTATION = ("grid_north_pole_latitude", "grid_north_pole_longitude", "north_pole_grid_longitude")


def projection_of(attrs: Mapping[str, Any]) -> Projection:
    """Raises ``ValueError`` for a mapping that we do not know."""
    name = str(attrs.get("grid_mapping_name", ""))
    known = (*_PROJ_PARAMETERS, *_ROTATION, "standard_parallel")
    numbers = {key: np.ravel(attrs[key]).astype(float).tolist() for key in known if key in attrs}
    kept: dict[str, Any] = {key: value[0] if len(value) == 1 else value for key, value in numbers.items()}
    if name:
        kept["grid_mapping_name"] = name
    if name == "rotated_latitude_longitude" and _ROTATION[0] in kept:
        pole_lat, pole_lon, turn = (kept.get(key, 0.0) for key in _ROTATION)
        crs = f"+proj=ob_tran +o_proj=longlat +o_lat_p={pole_lat} +o_lon_p={turn} +lon_0={(pole_lon + 360) % 360 - 180}"
        # Any radius gives the same angles, but GDAL does not georeference a NetCDF file that has none.
        pole = {key: kept[key] for key in ("grid_mapping_name", *_ROTATION) if key in kept}
        return Projection(f"{crs} +R=6371229 +no_defs", {**pole, "earth_radius": 6371229.0})
    wkt = str(attrs.get("crs_wkt") or attrs.get("spatial_ref") or "")
    if wkt.startswith(("PROJ", "GEOG")):
        return Projection(wkt, {**kept, "crs_wkt": wkt})
    if name not in _PROJ_NAMES:
        raise ValueError(f"its grid mapping '{name}' is unknown")

    terms = {_PROJ_PARAMETERS[key]: value[0] for key, value in numbers.items() if key in _PROJ_PARAMETERS}
    parallels = numbers.get("standard_parallel", [])
    if parallels and _PROJ_NAMES[name] in ("lcc", "aea"):
        terms.update(lat_1=parallels[0], lat_2=parallels[-1])
    elif parallels:
        terms["lat_ts"] = parallels[0]
    if "b" in terms or not terms.get("rf"):  # a sphere is often given an inverse flattening of zero
        terms.pop("rf", None)
    ellipsoid = "" if {"R", "a"} & set(terms) else " +ellps=WGS84"
    listed = " ".join(f"+{key}={value}" for key, value in terms.items())
    return Projection(f"+proj={_PROJ_NAMES[name]} {listed}{ellipsoid} +units=m +no_defs", kept)


def rotation(pole_lat: float, pole_lon: float) -> np.ndarray:
    """Its rows are the rotated frame's axes. The true north pole lies on that frame's zero meridian."""
    x, z = unit_vectors(90.0 - pole_lat, pole_lon + 180.0), unit_vectors(pole_lat, pole_lon)
    return np.array([x, np.cross(z, x), z])


def to_lat_lon(plane: Plane) -> tuple[np.ndarray, np.ndarray]:
    x, y = np.meshgrid(plane.x, plane.y)
    if plane.projection.is_rotated:
        pole_lat, pole_lon, turn = (plane.projection.attrs.get(key, 0.0) for key in _ROTATION)
        return angles(unit_vectors(y, x - turn) @ rotation(pole_lat, pole_lon))
    try:
        # pyproj's transformers can crash QGIS's worker threads, so there GDAL does it.
        lon, lat = (_by_gdal if choose_reader("auto") == "gdal" else _by_pyproj)(plane.projection.crs, x, y)
    except RuntimeError as error:
        raise ValueError("its grid mapping is not valid") from error
    if not np.isfinite(lat + lon).all():
        raise ValueError("some of its cells are off the globe")
    return lat, lon


def _by_gdal(crs: str, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    from osgeo import osr

    from ..backends.gdal_store import gdal_calls, spatial_reference

    with gdal_calls():
        own = spatial_reference(crs)
        degrees = own.CloneGeogCS() if own.IsProjected() else spatial_reference("+proj=longlat +datum=WGS84")
        degrees.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
        transform = osr.CoordinateTransformation(own, degrees)
        moved = np.array([transform.TransformPoints(np.column_stack(row).tolist()) for row in zip(x, y)])
    return moved[..., 0], moved[..., 1]


def _by_pyproj(crs: str, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    from pyproj import CRS, Transformer

    own = CRS.from_proj4(crs) if crs.startswith("+") else CRS.from_wkt(crs)
    degrees = own.geodetic_crs if own.is_projected else CRS.from_epsg(4326)
    lon, lat = Transformer.from_crs(own, degrees, always_xy=True).transform(x, y)
    return lon, lat
