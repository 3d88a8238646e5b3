import zipfile

import pytest
from formats import write_xlsx
from sources import QUIET
from table_files import CLEAN, TEXT, assert_clean

from chd_toolbox.core import ChdError, read_series
from chd_toolbox.core.reading.tables.xlsx import read_workbook


def test_the_only_sheet_with_times_is_read(tmp_path):
    path = write_xlsx(tmp_path / "a.xlsx", {"About": "by,me\nx,y\n", "Data": TEXT})
    assert_clean(read_series(path))


def test_of_several_sheets_with_times_one_must_be_chosen(tmp_path):
    path = write_xlsx(tmp_path / "a.xlsx", {"2020": (CLEAN * 2).to_csv(), "2021": TEXT})
    assert_clean(read_series(path, select="sheet=2021"))
    with pytest.raises(ChdError, match='sheets 2020, 2021; choose one, as select="sheet=2020"'):
        read_series(path)


#: Style 0 is plain, 1 a date with its time, 2 a speed, and 3 the built-in time of day.
STYLES = """<styleSheet>
<numFmts><numFmt numFmtId="164" formatCode="yyyy-mm-dd h:mm:ss"/>
<numFmt numFmtId="165" formatCode='0.0 "m/s"'/></numFmts>
<cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="165"/><xf numFmtId="20"/></cellXfs>
</styleSheet>"""


def workbook(folder, cells, properties=""):
    """A workbook with these cells in row 3, both of the sheet Data and of a hidden one."""
    sheets = '<sheet name="Data" r:id="one"/><sheet name="Old" state="hidden" r:id="one"/>'
    parts = {
        "xl/workbook.xml": f"<workbook><workbookPr {properties}/><sheets>{sheets}</sheets></workbook>",
        "xl/_rels/workbook.xml.rels": '<Relationships><Relationship Id="one" Target="sheet.xml"/></Relationships>',
        "xl/sharedStrings.xml": "<sst><si><r><t>De </t></r><r><t>Bilt</t></r><rPh><t>guide</t></rPh></si></sst>",
        "xl/styles.xml": STYLES,
        "xl/sheet.xml": f'<worksheet><sheetData><row r="3">{cells}</row></sheetData></worksheet>',
    }
    with zipfile.ZipFile(folder / "a.xlsx", "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return folder / "a.xlsx"


@pytest.mark.parametrize(
    ("cells", "texts"),
    [
        ('<c s="1"><v>43861.5416666667</v></c>', ["2020-01-31 13:00:00"]),
        ('<c s="3"><v>0.5625</v></c>', ["13:30:00"]),
        ('<c s="2"><v>4.5</v></c>', ["4.5"]),
        ('<c t="s"><v>0</v></c>', ["De Bilt"]),
        ('<c t="inlineStr"><is><t>calm</t></is></c><c t="b"><v>1</v></c>', ["calm", "True"]),
        ("<c><f>2+3</f><v>5</v></c>", ["5"]),
        ('<c r="AB3"><v>5</v></c><c r="AD3" s="2"/>', [""] * 27 + ["5"]),
    ],
)
def test_cells_of_the_visible_sheet_become_text(tmp_path, cells, texts):
    sheets = read_workbook(workbook(tmp_path, cells), QUIET)
    assert list(sheets) == ["Data"]
    (row,) = sheets["Data"].rows
    assert row.line == 3
    assert row.cells == texts


def test_dates_may_count_from_1904(tmp_path):
    path = workbook(tmp_path, '<c s="1"><v>366.5</v></c>', properties='date1904="1"')
    assert read_workbook(path, QUIET)["Data"].rows[0].cells == ["1905-01-01 12:00:00"]


@pytest.mark.parametrize("cells", ["<c><v>5</v>", '<c t="s"><v>9</v></c>', '<c s="1"><v>1e99</v></c>'])
def test_a_damaged_sheet_is_refused(tmp_path, cells):
    with pytest.raises(ChdError, match="damaged"):
        read_series(workbook(tmp_path, cells))
