import pandas as pd
import pytest
from sources import QUIET
from table_files import CLEAN, LONG, TEXT, TIMES, assert_clean, written

from chd_toolbox.core import ChdError, read_series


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


@pytest.mark.parametrize("name", SPELLINGS)
def test_every_spelling_gives_the_same_series(tmp_path, name):
    assert_clean(read_series(written(tmp_path, SPELLINGS[name]), progress=QUIET))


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
