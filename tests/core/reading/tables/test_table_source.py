import numpy as np
import pandas as pd
import pytest
from formats import write_xlsx
from numpy.testing import assert_allclose, assert_array_equal
from sources import QUIET

from chd_toolbox.core import ChdError, Progress, read_series
from chd_toolbox.core.series import limits

TIMES = pd.date_range("2021-03-11", periods=30, freq="420min", name="time")
CLEAN = pd.DataFrame(np.random.default_rng(0).uniform(-50, 3000, (30, 2)).round(2), TIMES, ["Århus", "B"])
CLEAN.iloc[4, 1] = np.nan
TEXT = CLEAN.to_csv()
LONG = CLEAN.reset_index().melt("time", var_name="station", value_name="speed")
SITES = {"Århus": (56.2, 10.2), "B": (-3.5, -170.0)}


def dated(form, **options):
    return CLEAN.to_csv(date_format=form, **options)


def parts(**columns):
    return CLEAN.assign(**columns).to_csv(index=False)


SPELLINGS = {
    "bom": TEXT.encode("utf-8-sig"),
    "utf-16": CLEAN.to_csv(sep="\t").encode("utf-16"),
    "utf-16 without a mark": TEXT.encode("utf-16-be"),
    "windows": TEXT.replace("\n", "\r\n").encode("cp1252"),
    "old mac": TEXT.replace("\n", "\r"),
    "decomposed accents": TEXT.replace("Å", "A\u030a"),
    "german": dated("%d.%m.%Y %H:%M", sep=";", decimal=","),
    "quoted decimal commas": CLEAN.to_csv(decimal=","),
    "thousands": CLEAN.to_csv(float_format="{:,.2f}".format),
    "spaced thousands": CLEAN.to_csv(
        sep=";", float_format=lambda v: f"{v:,.2f}".replace(",", "\u00a0").replace(".", ",")
    ),
    "sep line": "sep=|\n" + CLEAN.to_csv(sep="|"),
    "spaces": dated("%Y-%m-%dT%H:%M", sep=" ", na_rep="NA").replace(" ", "   "),
    "american": dated("%m/%d/%Y %I:%M:%S %p"),
    "month names": dated("%a, %d %b %Y %H:%M"),
    "short years": dated("%d/%m/%y %H:%M"),
    "compact": dated("%Y%m%d%H"),
    "pvgis": dated("%Y%m%d:%H%M"),
    "offsets": CLEAN.tz_localize("UTC").tz_convert("America/New_York").to_csv(),
    "local time first": CLEAN.reset_index(names="time_utc").set_index(TIMES + pd.Timedelta(hours=2)).to_csv(),
    "date and clock": parts(Date=TIMES.strftime("%d/%m/%Y"), Time=TIMES.strftime("%H:%M")),
    "date and hour": parts(YYYYMMDD=TIMES.strftime("%Y%m%d"), HH=TIMES.hour),
    "year month day hour": parts(YEAR=TIMES.year, MO=TIMES.month, DY=TIMES.day, HR=TIMES.hour),
    "parts and a clock": parts(YYYY=TIMES.year, MM=TIMES.month, Date=TIMES.day, Time=TIMES.strftime("%H:%M")),
    "a clock of four digits": parts(date=TIMES.strftime("%Y-%m-%d"), time=TIMES.strftime("%H%M")),
    "an offset in the header": CLEAN.set_index((TIMES + pd.Timedelta(minutes=330)).rename("Time (UTC+5:30)")).to_csv(),
    "zone names": CLEAN.tz_localize("UTC").tz_convert("America/New_York").to_csv(date_format="%Y-%m-%d %H:%M %Z"),
    "periods": dated("%d.%m.%Y %H:%M - 31.12.2021 23:00"),
    "an odd corner and units": TEXT.replace("time", "Day").replace("\n", "\n,kn,kn\n", 1),
    "unix": parts(timestamp=TIMES.values.astype("M8[s]").astype(int)),
    "serial": parts(date=(TIMES - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1)),
    "newest first": CLEAN[::-1].to_csv(na_rep="#N/A"),
    "row numbers": CLEAN.reset_index().to_csv(),
    "notes": 'Wind\n# a 5" pole\nExported,2024-01-01,\n\n' + TEXT.replace("\n", "\n,,\n", 3) + "Total,5,6\nend data\n",
    "units row": TEXT.replace("\n", "\nUTC,kW,kW\n", 1),
    "joined with an overlap": CLEAN[:20].to_csv() + CLEAN[10:].to_csv(),
    "long": LONG.to_csv(index=False),
    "long with a slip": LONG.to_csv(index=False).replace(",B,", ",b.,", 1),
}


def written(tmp_path, content, name="a.csv"):
    (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return tmp_path / name


def assert_clean(found):
    assert found.series.values.tolist() == list(CLEAN)
    assert_array_equal(found.time, TIMES)
    assert_array_equal(found, CLEAN)


@pytest.mark.parametrize("name", SPELLINGS)
def test_every_spelling_gives_the_same_series(tmp_path, name):
    assert_clean(read_series(written(tmp_path, SPELLINGS[name]), progress=QUIET))


def test_workbooks(tmp_path):
    assert_clean(read_series(write_xlsx(tmp_path / "a.xlsx", {"About": "by,me\nx,y\n", "Data": TEXT})))
    path = write_xlsx(tmp_path / "b.xlsx", {"2020": (CLEAN * 2).to_csv(), "2021": TEXT})
    assert_clean(read_series(path, select="sheet=2021"))
    with pytest.raises(ChdError, match='sheets 2020, 2021; choose one, as select="sheet=2020"'):
        read_series(path)


def test_files_split_by_time_and_by_column(tmp_path):
    for name, part in (("1.csv", CLEAN[["Århus"]][12:]), ("2.csv", CLEAN[["B"]]), ("3.csv", CLEAN[["Århus"]][:15])):
        written(tmp_path, part.to_csv(), name)
    assert_clean(read_series(tmp_path))


def test_one_file_for_each_station(tmp_path):
    for number, (name, (lat, lon)) in enumerate(SITES.items()):
        text = f"Latitude: {lat}\nLongitude: {lon}\n" + CLEAN[name].rename("speed").to_csv()
        written(tmp_path, text, f"{number}{name}.csv")
    found = read_series(tmp_path)
    assert_array_equal(found, CLEAN)
    assert (found.series.values.tolist(), found.lon.values.tolist()) == (["0Århus", "1B"], [10.2, -170])


@pytest.mark.parametrize(
    ("text", "message", "option", "settled"),
    [
        (
            "date,a\n01/02/2020,1\n02/02/2020,2\n",
            "line 2: .* set date_order=",
            {"date_order": "month_first"},
            ("2020-01-02", 1),
        ),
        (
            "date,a\n01/02/2020,1\n02/02/2020,2\n",
            "line 2: .* set date_order=",
            {"date_order": "day_first"},
            ("2020-02-01", 1),
        ),
        (
            "date;a\n2020-01-01;1,234\n2020-01-02;5\n",
            "'1,234' .* set decimal=",
            {"decimal": "comma"},
            ("2020-01-01", 1.234),
        ),
        (
            "date;a\n2020-01-01;1.234\n2020-01-02;5\n",
            "'1.234' .* set decimal=",
            {"decimal": "comma"},
            ("2020-01-01", 1234),
        ),
    ],
)
def test_what_is_ambiguous_is_asked(tmp_path, text, message, option, settled):
    with pytest.raises(ChdError, match=message):
        read_series(written(tmp_path, text))
    first = read_series(tmp_path / "a.csv", **option)[0, 0]
    assert (str(first.time.values)[:10], first.item()) == settled


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("2020-01-03,about 5,1\n", "line 4: 'about 5' in a is not a number"),
        ("2020-01-03,inf,1\n", "line 4: 'inf' in a is not a number"),
        ("2020-01-03,1,5,2,5\n", "line 4, has more cells than the header"),
        ("2020-02-31,1,1\n", "line 4: '2020-02-31' is no real date"),
        ("soon,1,1\n2020-01-05,1,1\n", "line 4: 'soon' is not a date"),
        ("2020-01-02,9,2\n", "line 4: a has a second, different value for 2020-01-02"),
        ("2020-01-03,1", "line 4, is cut short"),
    ],
)
def test_a_faulty_line_is_named(tmp_path, rows, message):
    with pytest.raises(ChdError, match=message):
        read_series(written(tmp_path, "date,a,b\n2020-01-01,1.5,2\n2020-01-02,1,2\n" + rows))


def test_units_in_the_cells_do_not_make_a_column_vanish(tmp_path):
    with pytest.raises(ChdError, match="'4 m/s' in a is not a number"):
        read_series(written(tmp_path, "date,a,b\n2020-01-01,4 m/s,2\n2020-01-02,5 m/s,2\n"))


def test_components_give_a_speed_but_two_countries_do_not(tmp_path):
    path = written(tmp_path, "date,u10,v10,LU,LV\n2020-01-01,3,4,1,2\n2020-01-02,6,-8,1,2\n")
    assert read_series(path, variable="u10,v10").values.tolist() == [[5], [10]]
    assert read_series(path, variable="lv,lu").values.tolist() == [[2, 1], [2, 1]]


def test_every_way_to_give_places(tmp_path):
    path, frame = written(tmp_path, TEXT), pd.DataFrame(SITES, ["Latitude", "Longitude"]).T[::-1]
    sites = written(tmp_path, frame.to_csv(sep=";", decimal=",", index_label="id").encode("cp1252"), "sites.csv")
    own = written(tmp_path, LONG.join(frame, on="station").to_csv(index=False), "own.csv")
    rows = written(tmp_path, TEXT.replace("\n", "\nlat,56.2,-3.5\nlon,10.2,-170\n", 1), "rows.csv")
    for table, given in ((path, SITES), (path, frame), (path, sites), (own, None), (rows, None)):
        found = read_series(table, sites=given, progress=QUIET)
        assert_clean(found)
        assert_allclose(np.transpose([found.lat, found.lon]), list(SITES.values()))


def test_unmatched_names_and_likely_marks_are_reported(tmp_path):
    said, path = [], written(tmp_path, CLEAN.to_csv(na_rep="-999"))
    read_series(path, sites={"b": (1, 2), "C": (3, 4)}, progress=Progress(info=said.append, warn=said.append))
    for part in ("holds -999", "Sites without a series: C", "No place is known for Århus"):
        assert part in "\n".join(said)
    assert_clean(read_series(path, valid_min=-100))
    with pytest.raises(ChdError, match="No name in sites= matches"):
        read_series(path, sites={"C": (3, 4)}, progress=QUIET)


@pytest.mark.parametrize("what", ["columns", "table cells", "time steps", "bytes of table"])
def test_limits(tmp_path, monkeypatch, what):
    monkeypatch.setitem(limits.LIMITS, what, 2)
    with pytest.raises(ChdError, match=f"{what}, and the limit is 2"):
        read_series(written(tmp_path, TEXT))


@pytest.mark.parametrize(
    ("notes", "place"),
    [
        ("Latitude: 33.9 S  Longitude: 70.7 W\ntime,a", (-33.9, -70.7)),
        ("Latitude: 53,9\nLongitude: -6,9\ntime,a", (53.9, -6.9)),
        ("lat=53°30'N lon=6°15'W\ntime,a", (53.5, -6.25)),
        ("Station,a\nLatitude,53.4\nLongitude,-6.25", (53.4, -6.25)),
    ],
)
def test_places_in_the_notes(tmp_path, notes, place):
    found = read_series(written(tmp_path, notes + "\n2020-01-01,1\n2020-01-02,2\n"))
    assert (found.series.item(), found.lat.item(), found.lon.item()) == ("a", *place)


@pytest.mark.parametrize(("key", "options"), [("station", {}), ("wmo", {"site_field": "wmo"})])
def test_stations_that_never_report_at_the_same_time_stay_apart(tmp_path, key, options):
    lines = "".join(f"2020-01-01 0{hour}:2{n},{n},{hour + 10 * n}\n" for hour in range(3) for n in (1, 2))
    found = read_series(written(tmp_path, f"time,{key},ws\n{lines}"), **options)
    assert found.series.values.tolist() == ["1", "2"] and found.mean("time").values.tolist() == [11, 21]


@pytest.mark.parametrize("says_which", [True, False])
def test_a_folder_of_stations_without_places(tmp_path, says_which):
    for number, name in enumerate(CLEAN):
        own = CLEAN[name].rename("ws").to_frame()
        written(
            tmp_path,
            (own.assign(station=name) if says_which else own).to_csv(),
            f"{number if says_which else name}.csv",
        )
    assert_clean(read_series(tmp_path).sel(series=list(CLEAN)))


def test_one_columns_units_or_height_are_not_taken_for_all(tmp_path):
    path = written(tmp_path, "time,a (knots),ws10,ws100\n2020-01-01,6,6,6\n2020-01-02,7,7,7\n")
    with pytest.raises(ChdError, match="mixes the units knots, none"):
        read_series(path, convert="wind_cf")
    with pytest.raises(ChdError, match="different heights"):
        read_series(path, variable="ws10,ws100", convert="wind_cf", hub_height=100, progress=QUIET)
