"""Every value lies where ecCodes puts it, whatever the grid, the order of its points and the packing."""

import itertools
import struct

import numpy as np
import pytest
from grib_messages import NO_VALUE, SMALL_GRID, SPEEDS, by_eccodes, grib_file, message
from sources import QUIET, read_all

from chd_toolbox.core import ChdError, read_series
from chd_toolbox.core.space.geodesy import distance_km

EDITIONS = [1, 2]


def assert_matches_eccodes(folder, octets, within_km=0.1, **options):
    expected = by_eccodes(octets)
    places = np.column_stack([expected.lat, expected.lon])
    series = read_series(grib_file(folder, octets), places, progress=QUIET, **options)
    np.testing.assert_allclose(series.values[0], expected.values, rtol=2e-7)
    assert distance_km(series.lat, series.lon, expected.lat, expected.lon).max() < within_km


@pytest.mark.parametrize("edition", EDITIONS)
@pytest.mark.parametrize("bits", [1, 7, 8, 12, 16, 24, 29, 32])
def test_any_number_of_bits(tmp_path, edition, bits):
    assert_matches_eccodes(tmp_path, message(edition, SPEEDS - 9, bitsPerValue=bits))


@pytest.mark.parametrize("edition", EDITIONS)
@pytest.mark.parametrize("keys", [{"decimalPrecision": 2}, {"decimalPrecision": -1}, {}])
@pytest.mark.parametrize("values", [1e5 + 300 * SPEEDS, np.full(35, -3.25), 1e-7 * SPEEDS])
def test_decimal_scales_large_and_small_values_and_constants(tmp_path, edition, keys, values):
    assert_matches_eccodes(tmp_path, message(edition, values, **keys))


@pytest.mark.parametrize("edition", EDITIONS)
@pytest.mark.parametrize("bits", [11, 16])
def test_a_window_is_the_same_part_of_the_whole(tmp_path, edition, bits):
    path = grib_file(tmp_path, message(edition, bitsPerValue=bits))
    whole = read_all(path)
    for row, col in itertools.product(range(5), (0, 3, 6)):
        alone = read_series(path, (whole.lat[row, col], whole.lon[row, col]))
        assert alone.item() == whole.values[0, row, col]


@pytest.mark.parametrize("edition", EDITIONS)
@pytest.mark.parametrize("lowest_kept", [10, 99])
def test_a_bitmap_marks_missing_values(tmp_path, edition, lowest_kept):
    octets = message(edition, np.where(lowest_kept < SPEEDS, SPEEDS, NO_VALUE), bitmapPresent=1)
    assert np.isnan(by_eccodes(octets).values).any()
    assert_matches_eccodes(tmp_path, octets)


@pytest.mark.parametrize("edition", EDITIONS)
@pytest.mark.parametrize(("westward", "northward", "by_columns"), list(itertools.product([0, 1], repeat=3)))
def test_any_order_of_points(tmp_path, edition, westward, northward, by_columns):
    grid = {**SMALL_GRID, "iScansNegatively": westward, "jScansPositively": northward}
    if westward:
        grid.update(longitudeOfFirstGridPointInDegrees=4, longitudeOfLastGridPointInDegrees=358)
    if northward:
        grid.update(latitudeOfFirstGridPointInDegrees=52, latitudeOfLastGridPointInDegrees=56)
    assert_matches_eccodes(tmp_path, message(edition, grid=grid, jPointsAreConsecutive=by_columns))


def test_rows_that_alternate_in_direction(tmp_path):
    path = grib_file(tmp_path, message(2, np.arange(35), alternativeRowScanning=1))
    assert read_all(path).values[0, -2:, 0].tolist() == [13, 0]
    assert read_series(path, (55, -2)).item() == 13


def test_a_grid_without_increments_and_finer_than_edition_1_can_state(tmp_path):
    grid = {**SMALL_GRID, "Ni": 1280, "Nj": 2, "ijDirectionIncrementGiven": 0, "iDirectionIncrement": 65535}
    grid.update(longitudeOfFirstGridPointInDegrees=0, longitudeOfLastGridPointInDegrees=359.719)
    path = grib_file(tmp_path, message(1, np.arange(2560) % 1280, grid=grid))
    assert read_series(path, [(56, 0.28125 * 10), (56, 0.28125 * 1279)]).values.tolist() == [[10, 1279]]


@pytest.mark.parametrize("edition", EDITIONS)
def test_a_gaussian_grid(tmp_path, edition):
    values = np.random.default_rng(1).random(128 * 64)
    assert_matches_eccodes(tmp_path, message(edition, values, "regular_gg_sfc", grid={}))


@pytest.mark.parametrize("edition", EDITIONS)
def test_a_rotated_grid(tmp_path, edition):
    grid = {**SMALL_GRID, "latitudeOfFirstGridPointInDegrees": 2, "latitudeOfLastGridPointInDegrees": -2}
    grid.update(latitudeOfSouthernPoleInDegrees=-40, longitudeOfSouthernPoleInDegrees=10)
    assert_matches_eccodes(tmp_path, message(edition, sample="rotated_ll_sfc", grid=grid))


@pytest.mark.parametrize("edition", EDITIONS)
def test_a_lambert_grid(tmp_path, edition):
    grid = {
        "gridType": "lambert",
        "Nx": 7,
        "Ny": 5,
        "jScansPositively": 1,
        "latitudeOfFirstGridPointInDegrees": 52,
        "longitudeOfFirstGridPointInDegrees": 3,
        "LoVInDegrees": 8,
        "Latin1InDegrees": 50,
        "Latin2InDegrees": 50,
        "DxInMetres": 30_000,
        "DyInMetres": 30_000,
    }
    if edition == 2:
        grid.update(LaDInDegrees=50, shapeOfTheEarth=6)
    assert_matches_eccodes(tmp_path, message(edition, grid=grid), within_km=1)


@pytest.mark.parametrize("packing", ["grid_ieee", "grid_jpeg"])
@pytest.mark.parametrize("has_gaps", [False, True])
def test_other_packings_keep_their_order_and_their_kelvins(tmp_path, packing, has_gaps):
    kelvins = np.where(has_gaps & (SPEEDS < 5), NO_VALUE, 270 + SPEEDS)
    assert_matches_eccodes(tmp_path, message(2, kelvins, packing=packing, paramId=167, bitmapPresent=int(has_gaps)))


@pytest.mark.parametrize(
    "encoding",
    [
        ["DATA_ENCODING=COMPLEX_PACKING", "SPATIAL_DIFFERENCING_ORDER=1"],
        ["DATA_ENCODING=COMPLEX_PACKING", "SPATIAL_DIFFERENCING_ORDER=2"],
        ["DATA_ENCODING=PNG", "NBITS=16"],
    ],
)
def test_the_packings_of_gfs_and_of_radars(tmp_path, encoding):
    from osgeo import gdal, osr

    image = gdal.GetDriverByName("MEM").Create("", 7, 5, 1, gdal.GDT_Float32)
    image.SetGeoTransform((0.5, 1, 0, 56.5, 0, -1))
    image.SetProjection(osr.SRS_WKT_WGS84_LAT_LONG)
    image.GetRasterBand(1).WriteArray(SPEEDS.reshape(5, 7))
    options = [*encoding, "DECIMAL_SCALE_FACTOR=2"]
    gdal.GetDriverByName("GRIB").CreateCopy(str(tmp_path / "complex.grib"), image, options=options)
    # The values that were written are the oracle, since ecCodes 2.41 takes GDAL's complex packing for a constant.
    read = read_all(tmp_path / "complex.grib")
    np.testing.assert_allclose(read.values[0, ::-1].ravel(), SPEEDS, atol=0.006)
    assert (read.lat[0, 0], read.lon[0, 0]) == (52, 1)


def test_ccsds_is_read_where_gdal_has_it_and_is_never_called_damaged(tmp_path):
    from osgeo import gdal

    octets = message(2, packing="grid_ccsds")
    if "AEC_SUPPORT=YES" in gdal.VersionInfo("BUILD_INFO") or int(gdal.VersionInfo()) >= 3_08_00_00:
        assert_matches_eccodes(tmp_path, octets)
    else:
        with pytest.raises(ChdError, match=r"si10 is in CCSDS packing, which this GDAL .*grid_simple"):
            read_all(grib_file(tmp_path, octets))


def test_several_fields_in_one_message_share_its_grid_and_bitmap(tmp_path):
    gappy = np.where(SPEEDS > 5, SPEEDS, NO_VALUE)
    east, north = (sections_of(message(2, gappy, paramId=code, bitmapPresent=1)) for code in (165, 166))
    as_before = struct.pack(">IBB", 6, 6, 254)
    body = b"".join([*east.values(), north[4], north[5], as_before, north[7], b"7777"])
    octets = b"GRIB\0\0\0\2" + struct.pack(">Q", 16 + len(body)) + body
    speed = read_all(grib_file(tmp_path, octets), variable="u10,v10").values[0, ::-1].ravel()
    np.testing.assert_allclose(speed, np.where(SPEEDS > 5, np.sqrt(2) * SPEEDS, np.nan), atol=1e-3)


def sections_of(octets):
    sections, position = {}, 16
    while octets[position : position + 4] != b"7777":
        length, number = struct.unpack_from(">IB", octets, position)
        sections[number] = octets[position : position + length]
        position += length
    return sections


def test_a_message_too_long_for_edition_1s_24_bits(tmp_path):
    grid = {**SMALL_GRID, "Ni": 3001, "Nj": 1401, "ijDirectionIncrementGiven": 0}
    octets = message(1, np.arange(3001 * 1401) % 4001, grid=grid, bitsPerValue=32)
    assert len(octets) > 2**24
    path = grib_file(tmp_path, octets, message(1, np.zeros(3001 * 1401), grid=grid, dataTime=1300))
    assert read_series(path, (52, 4)).values.ravel().tolist() == [(3001 * 1401 - 1) % 4001, 0]
