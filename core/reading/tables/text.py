"""Decoding a text file and splitting it into cells."""

from __future__ import annotations

import codecs
import csv
import io
import itertools
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

from ...errors import ChdError
from ...progress import Progress
from ...series.limits import require_within

#: A line number and that line's cells.
Row = tuple[int, list[str]]
SAMPLE_ROWS = 1000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
#: Bytes that are not UTF-8 as their Windows letters, and no byte-order marks from joined files.
_STRAY_BYTES = {0xFEFF: "", **{0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}}
_SEPARATORS = ("\t", ";", "|", ",", " ")


@dataclass(frozen=True)
class Sheet:
    name: str
    #: Without blank rows.
    rows: list[Row]
    #: Empty for a workbook.
    separator: str = ""


def _decode(path: Path, progress: Progress) -> str:
    require_within(path.name, path.stat().st_size, "bytes of table")
    raw = path.read_bytes()
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), "utf-8")
    if encoding == "utf-8" and raw[:400].count(0) > len(raw[:400]) // 4:
        encoding = "utf-16-le" if raw[1:400:2].count(0) > raw[:400:2].count(0) else "utf-16-be"
    text = raw.decode(encoding, errors="surrogateescape" if encoding.startswith("utf-8") else "replace").rstrip(
        "\0\x1a"
    )
    if len(re.findall("[\0-\x08]", text[:10_000])) > 0.02 * len(text[:10_000]):
        raise ChdError(f"{path.name} is not a NetCDF, GRIB, CSV or xlsx file; download it again or convert it.")
    if not text.isascii():
        if re.search("[\udc80-\udcff]", text):
            progress.warn(
                f"{path.name} is not UTF-8, so Windows-1252 is assumed; if names look wrong, save it as UTF-8."
            )
        text = unicodedata.normalize("NFC", text.translate(_STRAY_BYTES))
    text = text.replace("\0", "")
    return text.replace("\r\r\n", "\n")


def _rows(text: str, separator: str) -> Iterator[Row]:
    # A comment may hold a lone quote, which would swallow the lines after it.
    lines = (line.replace('"', "'") if line.startswith("#") else line for line in io.StringIO(text, newline=None))
    if separator == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    for cells in reader:
        cells = [cell.strip() for cell in cells]
        if any(cells):
            yield reader.line_num, cells


def read_text(path: Path, score: Callable[[list[Row]], float], progress: Progress) -> Sheet:
    """The separator is the one whose first rows get the best score."""
    text = _decode(path, progress)
    declared = re.match(r'"?sep=(.)"?\s*[\r\n]', text)
    if declared:
        text = "\n" + text[declared.end() :]

    def trial(separator: str) -> float:
        try:
            return score(list(itertools.islice(_rows(text[:3_000_000], separator), SAMPLE_ROWS)))
        except csv.Error:
            return 0.0

    # Spaces also stand inside times and names, so they separate only when nothing else does.
    scores = {separator: trial(separator) for separator in _SEPARATORS[:-1]}
    if not any(scores.values()):
        last_lines = text[:100_000].splitlines()[-12:-1]
        scores = {one: min((line.count(one) for line in last_lines), default=0) for one in _SEPARATORS[:-1]}
    separator = declared[1] if declared else max(scores, key=lambda one: scores[one]) if any(scores.values()) else " "
    try:
        return Sheet(path.name, limited(path.name, _rows(text, separator), progress), separator)
    except (csv.Error, ValueError) as error:
        raise ChdError(
            f"Cannot split {path.name} into cells ({error}); look for a quote that is not closed."
        ) from error


def limited(name: str, rows: Iterator[Row], progress: Progress) -> list[Row]:
    kept, cells = [], 0
    for row in rows:
        progress.check()
        cells += len(row[1])
        require_within(name, len(row[1]), "columns")
        require_within(name, cells, "table cells")
        kept.append(row)
    return kept
