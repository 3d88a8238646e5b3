"""From a text file to a table with times, however the file is written."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from sources import QUIET
from table_files import CLEAN, LONG, TEXT, TIMES, assert_clean, written

from chd_toolbox.core import ChdError, read_series


def dated(form, **options):
    """The table, with its times in this format."""
    return CLEAN.to_csv(date_format=form, **options)


def with_time_columns(**columns):
    """The table, with these columns in place of its times."""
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
    "date and clock": with_time_columns(Date=TIMES.strftime("%d/%m/%Y"), Time=TIMES.strftime("%H:%M")),
    "date and hour": with_time_columns(YYYYMMDD=TIMES.strftime("%Y%m%d"), HH=TIMES.hour),
    "year month day hour": with_time_columns(YEAR=TIMES.year, MO=TIMES.month, DY=TIMES.day, HR=TIMES.hour),
    "parts over units": with_time_columns(YEAR=TIMES.year, MO=TIMES.month, DY=TIMES.day, HR=TIMES.hour).replace(
        "\n", "\nkn,kn,-,-,-,h\n", 1
    ),
    "parts and a clock": with_time_columns(
        YYYY=TIMES.year, MM=TIMES.month, Date=TIMES.day, Time=TIMES.strftime("%H:%M")
    ),
    "a clock of four digits": with_time_columns(date=TIMES.strftime("%Y-%m-%d"), time=TIMES.strftime("%H%M")),
    "an offset in the header": CLEAN.set_index((TIMES + pd.Timedelta(minutes=330)).rename("Time (UTC+5:30)")).to_csv(),
    "zone names": CLEAN.tz_localize("UTC").tz_convert("America/New_York").to_csv(date_format="%Y-%m-%d %H:%M %Z"),
    "periods": dated("%d.%m.%Y %H:%M - 31.12.2021 23:00"),
    "an odd corner and units": TEXT.replace("time", "Day").replace("\n", "\n,kn,kn\n", 1),
    "unix": with_time_columns(timestamp=TIMES.values.astype("M8[s]").astype(int)),
    "serial": with_time_columns(date=(TIMES - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1)),
    "newest first": CLEAN[::-1].to_csv(na_rep="#N/A"),
    "row numbers": CLEAN.reset_index().to_csv(),
    "notes": 'Wind\n# a 5" pole\nExported,2024-01-01,\n\n' + TEXT.replace("\n", "\n,,\n", 3) + "Total,5,6\nend data\n",
    "units row": TEXT.replace("\n", "\nUTC,kW,kW\n", 1),
    "joined with an overlap": CLEAN[:20].to_csv() + CLEAN[10:].to_csv(),
    "long": LONG.to_csv(index=False),
    "long with a slip": LONG.to_csv(index=False).replace(",B,", ",b.,", 1),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_every_spelling_gives_the_same_series(tmp_path, name):
    assert_clean(read_series(written(tmp_path, SPELLINGS[name]), progress=QUIET))


@pytest.mark.parametrize(("order", "first_date"), [("month_first", "2020-01-02"), ("day_first", "2020-02-01")])
def test_an_ambiguous_order_of_day_and_month_is_asked(tmp_path, order, first_date):
    path = written(tmp_path, "date,a\n01/02/2020,1\n02/02/2020,2\n")
    with pytest.raises(ChdError, match=r"line 2: .* set date_order="):
        read_series(path)
    first = read_series(path, date_order=order)[0, 0]
    assert first.time.values == np.datetime64(first_date)
    assert first.item() == 1


@pytest.mark.parametrize(("text", "value"), [("1,234", 1.234), ("1.234", 1234)])
def test_an_ambiguous_decimal_mark_is_asked(tmp_path, text, value):
    path = written(tmp_path, f"date;a\n2020-01-01;{text}\n2020-01-02;5\n")
    with pytest.raises(ChdError, match=f"'{text}' .* set decimal="):
        read_series(path)
    first = read_series(path, decimal="comma")[0, 0]
    assert first.time.values == np.datetime64("2020-01-01")
    assert first.item() == value


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("2020-01-03,about 5,1\n", "line 4: 'about 5' in a is not a number"),
        ("2020-01-03,inf,1\n", "line 4: 'inf' in a is not a number"),
        ("2020-01-03,1,5,2,5\n", "line 4, has more cells than the header"),
        ("2020-02-31,1,1\n", "line 4: '2020-02-31' is no real date"),
        ("soon,1,1\n2020-01-05,1,1\n", "line 4: 'soon' is not a date"),
        (",1,1\n2020-01-05,1,1\n", "line 4: the time is missing"),
        ("2020-01-02,9,2\n", "line 4: a has a second, different value for 2020-01-02"),
        ("2020-01-03,1", "line 4, is cut short"),
    ],
)
def test_a_faulty_line_is_named(tmp_path, rows, message):
    with pytest.raises(ChdError, match=message):
        read_series(written(tmp_path, "date,a,b\n2020-01-01,1.5,2\n2020-01-02,1,2\n" + rows))


def test_a_badc_file_gives_its_values_place_and_units(tmp_path):
    """As the Met Office's MIDAS files: notes, a line "data", codes beside the readings, and "end data"."""
    notes = (
        "Conventions,G,BADC-CSV,1\n"
        "location,G,53.497,-3.058\n"
        "date_valid,G,2021-03-11 00:00:00,2021-03-19 23:59:59\n"
        "long_name,wind_direction,Wind direction,degrees\n"
        "long_name,wind_speed,Wind speed,knots\n"
        "data\n"
    )
    columns = {"id_type": "DCNN", "src_id": 17309, "wind_direction": 270, "wind_speed": CLEAN.B}
    readings = pd.DataFrame(columns).to_csv(index_label="ob_time", na_rep="NA")
    found = read_series(written(tmp_path, notes + readings + "end data\n"), variable="wind_speed")
    assert_array_equal(found.time, TIMES)
    assert_array_equal(found[:, 0], CLEAN.B)
    assert (found.lat.item(), found.lon.item()) == (53.497, -3.058)
    assert found.units == "knots"


def test_a_renewables_ninja_file_gives_utc_and_the_place_in_its_json(tmp_path):
    comments = (
        "# Renewables.ninja Wind power (Point API) - 55.578, 15.776\n"
        "# Units: time in UTC, local_time in Etc/GMT-1, electricity in kW\n"
        '# {"units": {"time": "UTC"}, "params": {"header": "true", "lat": "55.578345", "lon": "15.776367"}}\n'
    )
    readings = pd.DataFrame({"local_time": TIMES + pd.Timedelta(hours=1), "electricity": CLEAN.B})
    found = read_series(written(tmp_path, comments + readings.to_csv()))
    assert found.series.values.tolist() == ["electricity"]
    assert_array_equal(found.time, TIMES)
    assert_array_equal(found[:, 0], CLEAN.B)
    assert (found.lat.item(), found.lon.item()) == (55.578345, 15.776367)
