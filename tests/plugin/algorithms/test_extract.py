import numpy as np
import pandas as pd
from gis import memory_layer, run
from weather import real

from chd_toolbox.core import read_series


def test_extracted_series_are_input_again_and_names_stay_text(field, field_file, tmp_path):
    places = [
        ("POINT(8 55)", "=1+1"),
        ("POINT(4 52)", "Ærø, north"),
        ("POINT(12 52)", "Ærø, north"),
        ("POINT(80 5)", "time"),
    ]
    origins = memory_layer("Point?crs=EPSG:4326&field=name:string", *places)
    path = run(
        "chd:extract",
        INPUT=field_file,
        ORIGINS=origins,
        NAME_FIELD="name",
        START="2020-01-02",
        OUTPUT=str(tmp_path / "a.csv"),
    )["OUTPUT"]
    table = pd.read_csv(path, index_col="time", parse_dates=True)
    assert list(table) == ["'=1+1", "Ærø, north", "Ærø, north_2", "time_2"]
    expected = field.sel(lat=55, lon=8, time=slice("2020-01-02", None))
    np.testing.assert_allclose(table["'=1+1"], expected, rtol=1e-10)
    assert (table.index == expected.time).all() and table.time_2.isna().all()
    np.testing.assert_allclose(read_series(path, variable='=1+1,"Ærø, north"'), table.iloc[:, :2])
    assert "start: 2020-01-02" in (tmp_path / "a.qmd").read_text()
    run(
        "chd:points",
        INPUT=path,
        SITES=memory_layer("Point?crs=EPSG:4326&field=name:string", *places[:2]),
        OUTPUT=str(tmp_path / "b.csv"),
    )
    assert pd.read_csv(tmp_path / "b.csv").site[0] == "'=1+1"


def test_a_360_day_series_table_is_input_again():
    path = real("grids/cmip6_360day_temperature.nc")
    table = run("chd:extract", INPUT=path, ORIGIN="0,20")["OUTPUT"]
    assert read_series(table).time.values[59] == "2015-02-30 12:00:00"
