"""Decoding a text file and splitting it into cells."""

from __future__ import annotations

import codecs
import csv
import io
import itertools
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import Callable

from ...errors import ChdError
from ...progress import Progress
from ...series.limits import require_within
from .sheet import SAMPLE_ROWS, Row, Sheet, collect_rows

#: How much some rows look like the table that the caller expects; 0 if not at all.
Score = Callable[[list[Row]], float]

#: UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_ENCODING_OF_MARK = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
#: Enough bytes to tell UTF-16 without a mark by its zeros.
_ENCODING_SAMPLE_BYTES = 400
#: Zeros that pad a file, and the end-of-file character of DOS.
_END_PADDING = "\0\x1a"

#: Characters that no text holds. Random bytes have 3.5% of them, so a file with over 2% is binary.
_CONTROL_CHARACTER = re.compile("[\0-\x08]")
_MOST_CONTROL_SHARE = 0.02
_BINARY_SAMPLE_CHARACTERS = 10_000

#: Python's "surrogateescape" keeps a byte that is not UTF-8 as the character U+DC00 plus that byte.
_ESCAPED_BYTE = re.compile("[\udc80-\udcff]")
_WINDOWS_LETTERS = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_BYTE_ORDER_MARK = "\ufeff"

#: In order of preference. Spaces also stand inside times and names, so they separate only when none of these does.
_SEPARATORS = ("\t", ";", "|", ",")
#: A first line that tells Excel the separator: sep=;
_DECLARED_SEPARATOR = re.compile(r'"?sep=(?P<separator>.)"?\s*[\r\n]')
#: Each separator is tried on no more than this, which is some dozens of rows of the widest table.
_TRIAL_CHARACTERS = 3_000_000
#: If no trial succeeds, separators are counted in the last lines of the file's start, which lie past any notes.
_COUNTED_CHARACTERS = 100_000
_COUNTED_LINES = 11


def read_text(path: Path, score: Score, progress: Progress) -> Sheet:
    """The file's rows, split at the separator that it declares, or else at the one that gets the best score."""
    text = _decoded(path, progress)
    declared = _DECLARED_SEPARATOR.match(text)
    if declared:
        separator = declared["separator"]
        text = "\n" + text[declared.end() :]  # the blank line keeps the line numbers right
    else:
        separator = _likeliest_separator(text, score)
    try:
        rows = collect_rows(path.name, _split(text, separator), progress)
    except (csv.Error, ValueError) as error:
        raise ChdError(
            f"Cannot split {path.name} into cells ({error}); look for a quote that is not closed."
        ) from error
    return Sheet(path.name, rows, separator)


def _decoded(path: Path, progress: Progress) -> str:
    """The file's text, with each accented letter as one character."""
    require_within(path.name, path.stat().st_size, "bytes of table")
    content = path.read_bytes()
    encoding = _encoding_of(content)
    on_bad_bytes = "surrogateescape" if encoding.startswith("utf-8") else "replace"
    text = content.decode(encoding, on_bad_bytes).rstrip(_END_PADDING)
    if _is_binary(text):
        raise ChdError(f"{path.name} is not a NetCDF, GRIB, CSV or xlsx file; download it again or convert it.")
    if not text.isascii():
        if _ESCAPED_BYTE.search(text):
            progress.warn(
                f"{path.name} is not UTF-8, so Windows-1252 is assumed; if names look wrong, save it as UTF-8."
            )
            text = text.translate(_WINDOWS_LETTERS)
        text = text.replace(_BYTE_ORDER_MARK, "")  # files that were joined have one at each seam
        text = unicodedata.normalize("NFC", text)
    text = text.replace("\0", "")
    return text.replace("\r\r\n", "\n")  # a Windows line end that was converted twice


def _encoding_of(content: bytes) -> str:
    for mark, encoding in _ENCODING_OF_MARK.items():
        if content.startswith(mark):
            return encoding
    # In UTF-16 every other byte of Latin text is zero, and in UTF-8 none is.
    sample = content[:_ENCODING_SAMPLE_BYTES]
    if sample.count(0) <= len(sample) // 4:
        return "utf-8"
    zeros_come_second = sample[1::2].count(0) > sample[::2].count(0)
    return "utf-16-le" if zeros_come_second else "utf-16-be"


def _is_binary(text: str) -> bool:
    sample = text[:_BINARY_SAMPLE_CHARACTERS]
    return len(_CONTROL_CHARACTER.findall(sample)) > _MOST_CONTROL_SHARE * len(sample)


def _likeliest_separator(text: str, score: Score) -> str:
    """The one with the best score; else the one that every line has most of; else a space."""
    scores = {separator: _trial_score(text, separator, score) for separator in _SEPARATORS}
    if not any(scores.values()):
        scores = {separator: _least_count_in_a_line(text, separator) for separator in _SEPARATORS}
    if not any(scores.values()):
        return " "
    return max(scores, key=lambda separator: scores[separator])


def _trial_score(text: str, separator: str, score: Score) -> float:
    rows = _split(text[:_TRIAL_CHARACTERS], separator)
    try:
        return score(list(itertools.islice(rows, SAMPLE_ROWS)))
    except csv.Error:
        return 0.0


def _least_count_in_a_line(text: str, separator: str) -> int:
    whole_lines = text[:_COUNTED_CHARACTERS].splitlines()[:-1]
    return min((line.count(separator) for line in whole_lines[-_COUNTED_LINES:]), default=0)


def _split(text: str, separator: str) -> Iterator[Row]:
    """The rows that are not blank, without spaces around their cells."""
    reader = csv.reader(_lines(text, separator), delimiter=separator, skipinitialspace=True)
    for padded_cells in reader:
        cells = [cell.strip() for cell in padded_cells]
        if any(cells):
            yield Row(reader.line_num, cells)


def _lines(text: str, separator: str) -> Iterator[str]:
    """The lines, made safe for the csv module."""
    for line in io.StringIO(text, newline=None):
        if line.startswith("#"):
            # A comment may hold a lone quote, which would swallow the lines after it.
            line = line.replace('"', "'")
        if separator == " ":
            line = line.replace("\t", " ").strip()
        yield line
