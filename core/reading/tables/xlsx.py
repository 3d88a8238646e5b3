"""The cells of an xlsx workbook, as text. The format is ECMA-376, part 1.

This reader is ours because neither library at hand is both right and always there. As measured on workbooks that
openpyxl wrote, with the CPU time for 8,784 rows of 38 columns::

                                      this reader    openpyxl 3.1    OGR (GDAL 3.6)
    time                              4.3 s          3.0 s           0.8 s
    13:00 as yyyy-mm-dd h:mm:ss       right          right           drops the hour
    the 1904 epoch                    right          right           four years early
    a hidden sheet                    left out       left out        read as any other
    notes above, mixed columns        right          right           right, but TRUE is 1
    60 damaged files                  all refused    all refused     all refused

OGR would silently give wrong times, and the pip library has no GDAL. openpyxl would do, but Debian's QGIS does not
bring it, so it could only be a second reader beside this one, for a gain of about a second.
"""

from __future__ import annotations

import re
import zipfile
import zlib
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import lru_cache
from pathlib import Path
from xml.parsers import expat

from ...progress import Progress
from ...series.times import DAY
from ..backends.store import damaged
from .numbers import with_certain_point
from .sheet import Row, Sheet, collect_rows
from .xml_parts import Element, elements_of

#: A date is stored as the days since one of these. The second is the choice of older versions of Excel for the Mac.
_EPOCH_1900 = datetime(1899, 12, 30)
_EPOCH_1904 = datetime(1904, 1, 1)
#: The built-in number formats that show a date or a time (section 18.8.30).
_BUILT_IN_DATE_FORMATS = frozenset({*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)})
#: What a format's code shows literally or uses as a setting: "m/s" in quotes, [Red], or \h.
_FORMAT_LITERAL = re.compile(r'"[^"]*"|\[[^]]*]|\\.')
#: The letters by which the rest of a code shows a date or a time, as in dd.mm.yy hh:mm:ss.
_DATE_LETTER = re.compile("[dmyhs]")
#: A worksheet's last column is XFD.
_MOST_COLUMNS = 16_384
_MOST_COLUMN_LETTERS = 3

#: What the zip, the XML or their meaning can raise if the file is damaged.
_SIGNS_OF_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    expat.ExpatError,
    EOFError,
    LookupError,
    ValueError,
    OverflowError,
    RuntimeError,
)


def read_workbook(path: Path, progress: Progress) -> dict[str, Sheet]:
    """The sheets that are not hidden, by name. A formula gives the value that it had when the file was saved."""
    sheets = {}
    try:
        with zipfile.ZipFile(path) as archive:
            workbook = _Workbook(archive)
            for name, part in workbook.sheet_parts.items():
                rows = collect_rows(path.name, workbook.rows(part), progress)
                sheets[name] = Sheet(path.name, rows)
    except _SIGNS_OF_DAMAGE as error:
        raise damaged(path.name, error) from error
    return sheets


class _Workbook:
    """An open workbook, with all that is needed to turn its cells into text."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self.sheet_parts = _visible_sheet_parts(archive)
        self._epoch = _epoch(archive)
        self._shared_strings = _shared_strings(archive)
        self._date_styles = _date_styles(archive)

    def rows(self, part: str) -> Iterator[Row]:
        """The rows of a worksheet that are not blank."""
        line = 0
        cells: list[str] = []
        stored = ""
        for element in elements_of(self._archive, part):
            if element.name == "v" or _is_visible_text(element):
                stored += element.text
            elif element.name == "c":
                self._add_cell(cells, element, stored)
                stored = ""
            elif element.name == "row":
                line = int(element.attrs.get("r", line + 1))
                if any(cells):
                    yield Row(line, cells)
                cells = []

    def _add_cell(self, cells: list[str], cell: Element, stored: str) -> None:
        """Append the cell in the column that its reference, such as C7, gives. Without one it is the next cell."""
        letters = cell.attrs.get("r", "").rstrip("0123456789")
        if letters and not stored:
            return  # formatted but empty, which must not widen the row
        skipped_count = _column_number(letters) - 1 - len(cells)
        cells.extend([""] * skipped_count)
        cells.append(self._cell_text(cell, stored).strip())

    def _cell_text(self, cell: Element, stored: str) -> str:
        if not stored:
            return ""
        cell_type = cell.attrs.get("t", "n")
        if cell_type == "s":
            return self._shared_strings[int(stored)]
        if cell_type == "b":
            return "True" if stored == "1" else "False"
        if cell_type != "n":
            return stored  # text, an ISO date, or an error such as #N/A
        if int(cell.attrs.get("s", 0)) in self._date_styles:
            return self._date_text(float(stored))
        return with_certain_point(stored)

    def _date_text(self, days: float) -> str:
        """A date with its time, to the second; or only a time of day, for less than one day."""
        moment = self._epoch + timedelta(seconds=round(days * DAY))
        if 0 <= days < 1:
            return moment.strftime("%H:%M:%S")
        return moment.isoformat(" ")


def _visible_sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """Where in the archive each sheet is stored, by the sheet's name."""
    part_of_id = {}
    for relationship in elements_of(archive, "xl/_rels/workbook.xml.rels"):
        if "Id" in relationship.attrs:
            target = relationship.attrs["Target"]
            part_of_id[relationship.attrs["Id"]] = target[1:] if target.startswith("/") else f"xl/{target}"
    parts = {}
    for element in elements_of(archive, "xl/workbook.xml"):
        if element.name == "sheet" and element.attrs.get("state", "visible") == "visible":
            parts[element.attrs["name"]] = part_of_id[_relationship_id(element)]
    return parts


def _relationship_id(sheet: Element) -> str:
    """The attribute r:id, under whatever prefix the file uses."""
    for name, value in sheet.attrs.items():
        if name.endswith(":id"):
            return value
    raise ValueError("a sheet has no id")


def _epoch(archive: zipfile.ZipFile) -> datetime:
    for element in elements_of(archive, "xl/workbook.xml"):
        if element.name == "workbookPr" and element.attrs.get("date1904") in ("1", "true"):
            return _EPOCH_1904
    return _EPOCH_1900


def _shared_strings(archive: zipfile.ZipFile) -> list[str]:
    """The texts that cells refer to by number. One with several fonts is stored in pieces."""
    strings = []
    pieces = []
    for element in elements_of(archive, "xl/sharedStrings.xml"):
        if _is_visible_text(element):
            pieces.append(element.text)
        elif element.name == "si":
            strings.append("".join(pieces))
            pieces = []
    return strings


def _is_visible_text(element: Element) -> bool:
    """Whether this is a piece of a cell's text, and not of the guide to its pronunciation."""
    return element.name == "t" and element.parent_name != "rPh"


def _date_styles(archive: zipfile.ZipFile) -> set[int]:
    """The numbers of the cell styles that show a date or a time. Nothing else tells a date from a number."""
    date_formats = set(_BUILT_IN_DATE_FORMATS)
    format_of_style = []
    for element in elements_of(archive, "xl/styles.xml"):
        if element.name == "numFmt" and _shows_date(element.attrs["formatCode"]):
            date_formats.add(int(element.attrs["numFmtId"]))
        elif element.name == "xf" and element.parent_name == "cellXfs":
            format_of_style.append(int(element.attrs.get("numFmtId", 0)))
    return {style for style, number_format in enumerate(format_of_style) if number_format in date_formats}


def _shows_date(format_code: str) -> bool:
    placeholders = _FORMAT_LITERAL.sub("", format_code.lower())
    return bool(_DATE_LETTER.search(placeholders))


@lru_cache(maxsize=_MOST_COLUMNS)
def _column_number(letters: str) -> int:
    """1 for A, 27 for AA, and 0 for no letters."""
    number = 0
    for letter in letters[:_MOST_COLUMN_LETTERS]:
        number = 26 * number + ord(letter) - ord("A") + 1
    return min(number, _MOST_COLUMNS)
