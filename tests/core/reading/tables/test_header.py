import pytest

from chd_toolbox.core import ChdError, Progress, read_series


def read_with_first_row(folder, first_row):
    path = folder / "a.csv"
    path.write_text(f"time,a,b\n{first_row}\n2020-01-01 01:00,3,4\n2020-01-01 02:00,5,6\n")
    lines, warnings = [], []
    series = read_series(path, progress=Progress(info=lines.append, warn=warnings.append))
    assert series.values.tolist() == [[3, 4], [5, 6]]
    return "\n".join(lines), "\n".join(warnings)


def test_a_first_row_with_a_garbled_time_is_an_error(tmp_path):
    with pytest.raises(ChdError, match="line 2: 'about 2020-01-01' is not a date"):
        read_with_first_row(tmp_path, "about 2020-01-01,1,2")


@pytest.mark.parametrize("time", ["", "n/a"])
def test_a_first_row_without_its_time_is_warned_of(tmp_path, time):
    _, warnings = read_with_first_row(tmp_path, f"{time},1,2")
    assert "line 2, has numbers but no time" in warnings


def test_a_row_of_heights_is_a_note_and_the_log_says_so(tmp_path):
    log, warnings = read_with_first_row(tmp_path, "height,80,100")
    assert "line 2 (height), is taken for a note" in log
    assert not warnings


def test_what_holds_for_every_file_of_a_folder_is_said_once(tmp_path):
    for day in (1, 2, 3):
        (tmp_path / f"wind_2020010{day}.csv").write_text(f"time,a\n2020-01-0{day} 01:00,1\n2020-01-0{day} 02:00,2\n")
    lines = []
    read_series(tmp_path, progress=Progress(info=lines.append))
    (on_zones,) = [line for line in lines if "time zone" in line]
    assert on_zones.endswith("The same goes for wind_20200102.csv, wind_20200103.csv.")


@pytest.mark.parametrize(
    ("top", "row"),
    [
        ("#YY  MM DD hh mm WSPD\n#yr  mo dy hr mn m/s", "2021 07 02 0{} 50 6.5"),
        ("Year,m,d,Time,Time zone,Wind speed (m/s)", "2021,7,2,0{}:50,UTC,6.5"),
    ],
)
def test_parts_of_a_time_under_short_names(tmp_path, top, row):
    path = tmp_path / "a.txt"
    path.write_text("\n".join([top, *map(row.format, range(3)), ""]))
    found = read_series(path)
    assert (found.shape, found.units) == ((3, 1), "m/s")
    assert str(found.time.values[1]).startswith("2021-07-02T01:50")


def test_years_without_their_century_are_refused(tmp_path):
    path = tmp_path / "a.txt"
    path.write_text("YY MM DD hh WSPD\n96 07 02 00 6.5\n96 07 02 01 6.6\n")
    with pytest.raises(ChdError, match="lack their century"):
        read_series(path)
