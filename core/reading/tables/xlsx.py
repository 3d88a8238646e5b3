"""The cells of an xlsx workbook, as text. Stock QGIS has no openpyxl, and the library need have no GDAL."""

from __future__ import annotations

import re
import zipfile
import zlib
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path
from xml.parsers import expat

from ...progress import Progress
from ...series.limits import require_within
from ..backends.store import damaged
from .sheet import Row, Sheet, collect_rows

#: The built-in number formats that show a date or a time (ECMA-376 part 1, section 18.8.30).
_DATE_FORMATS = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}
#: A closed element's name, attributes and text, and its parent's name.
_Element = tuple[str, dict[str, str], str, str]


def _elements(archive: zipfile.ZipFile, part: str) -> Iterator[_Element]:
    if part not in archive.namelist():
        return
    require_within(Path(archive.filename or "").name, archive.getinfo(part).file_size, "bytes of table")
    parser = expat.ParserCreate()
    opened: list[tuple[str, dict[str, str], list[str]]] = [("", {}, [])]
    closed: list[_Element] = []

    def close(_: str) -> None:
        name, attrs, text = opened.pop()
        closed.append((name, attrs, "".join(text), opened[-1][0]))

    def refuse(*_: object) -> None:
        raise ValueError("it declares a document type")  # whose entities could expand without bound

    parser.StartElementHandler = lambda name, attrs: opened.append((name.rpartition(":")[2], attrs, []))
    parser.CharacterDataHandler = lambda text: opened[-1][2].append(text)
    parser.EndElementHandler, parser.StartDoctypeDeclHandler = close, refuse
    with archive.open(part) as file:
        while block := file.read(2**16):
            parser.Parse(block, False)
            yield from closed
            closed.clear()
        parser.Parse(b"", True)
        yield from closed


class _Workbook:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        targets = {a["Id"]: a["Target"] for _, a, _, _ in _elements(archive, "xl/_rels/workbook.xml.rels") if "Id" in a}
        self.parts, self._epoch = {}, datetime(1899, 12, 30)
        for name, attrs, _, _ in _elements(archive, "xl/workbook.xml"):
            if name == "sheet" and attrs.get("state", "visible") == "visible":
                target = targets[next(value for key, value in attrs.items() if key.endswith(":id"))]
                self.parts[attrs["name"]] = target[1:] if target.startswith("/") else f"xl/{target}"
            elif name == "workbookPr" and attrs.get("date1904") in ("1", "true"):
                self._epoch = datetime(1904, 1, 1)

        self._strings, pieces = [], []
        for name, _, text, parent in _elements(archive, "xl/sharedStrings.xml"):
            if name == "t" and parent != "rPh":
                pieces.append(text)
            elif name == "si":
                self._strings.append("".join(pieces))
                pieces = []

        self._shows_date, date_formats = [], set(_DATE_FORMATS)
        for name, attrs, _, parent in _elements(archive, "xl/styles.xml"):
            if name == "numFmt" and re.search(
                "[dmyhs]", re.sub(r'"[^"]*"|\[[^]]*]|\\.', "", attrs["formatCode"].lower())
            ):
                date_formats.add(int(attrs["numFmtId"]))
            elif name == "xf" and parent == "cellXfs":
                self._shows_date.append(int(attrs.get("numFmtId", 0)) in date_formats)

    def _cell(self, attrs: dict[str, str], value: str) -> str:
        kind, style = attrs.get("t", "n"), int(attrs.get("s", 0))
        if not value or kind not in ("s", "n", "b"):
            return value
        if kind != "n":
            return self._strings[int(value)] if kind == "s" else str(value == "1")
        if style < len(self._shows_date) and self._shows_date[style]:
            moment = self._epoch + timedelta(seconds=round(float(value) * 86_400))
            return moment.strftime("%H:%M:%S") if 0 <= float(value) < 1 else moment.isoformat(" ")
        # The exponent marks the point as a decimal point, whatever the text cells use.
        return f"{value}e0" if re.fullmatch(r"-?\d{1,3}\.\d{3}", value) else value

    def rows(self, part: str) -> Iterator[Row]:
        cells: list[str] = []
        value, number = "", 0
        for name, attrs, text, parent in _elements(self._archive, part):
            if name in ("v", "t") and parent != "rPh":
                value += text
            elif name == "c":
                letters = attrs.get("r", "").rstrip("0123456789")[:3]
                column = sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters)))
                if value or not letters:
                    cells += [""] * (min(column, 16_384) - 1 - len(cells)) + [self._cell(attrs, value).strip()]
                value = ""
            elif name == "row":
                number = int(attrs.get("r", number + 1))
                if any(cells):
                    yield Row(number, cells)
                cells = []


def read_workbook(path: Path, progress: Progress) -> dict[str, Sheet]:
    try:
        with zipfile.ZipFile(path) as archive:
            book = _Workbook(archive)
            return {
                name: Sheet(path.name, collect_rows(path.name, book.rows(part), progress))
                for name, part in book.parts.items()
            }
    except (
        zipfile.BadZipFile,
        zlib.error,
        expat.ExpatError,
        EOFError,
        LookupError,
        ValueError,
        OverflowError,
        RuntimeError,
        StopIteration,
    ) as error:
        raise damaged(path.name, error) from error
