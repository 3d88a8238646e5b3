"""Numbers as people and spreadsheets write them.

A decimal mark is "point", as in 1,234.5, or "comma", as in 1.234,5.
"""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

_MISSING_WORDS = {"na", "n/a", "n.a.", "n/e", "nan", "-nan", "null", "none", "nil", "missing", "<na>", "\\n"}
_MISSING_SIGNS = {"", "-", "--", "---", "\N{EN DASH}", "\N{EM DASH}", ".", "?", "***", "////"}
_SPREADSHEET_ERRORS = {"#n/a", "#nv", "#div/0!", "#value!", "#num!"}
_MISSING = frozenset(_MISSING_WORDS | _MISSING_SIGNS | _SPREADSHEET_ERRORS)
#: Only in this letter case, since "m" and "mm" are units.
_MISSING_CODES = frozenset({"M", "MM", "mq"})

#: What may surround or divide a number without changing it.
_DECORATION = re.compile(
    r"""
      ^'                                    # a spreadsheet's mark for text: '12
    | ^=" | "$                              # a formula that gives text: ="12"
    | \s*%$                                 # 12 %
    | (?<=\d) [\s'\u2019] (?=\d{3}(?!\d))   # between thousands: 12 000, 12'000
    """,
    re.VERBOSE,
)
#: A negative number as accountants write it: (12.5) or 12.5-
_ACCOUNTING_NEGATIVE = re.compile(r"^\((?P<bracketed>.+)\)$|^(?P<before_minus>[\d.,]+)-$")
#: Digits with any points and commas among them: -1.234,5 or .5e-3, but also 1.2.3
_NUMBER_SHAPE = re.compile(r"[+-]?(?=[.,]?\d)[\d.,]+(e[+-]?\d+)?", re.ASCII)
#: Longer text is not tried as a number, which bounds the time that the patterns take.
_LONGEST_NUMBER = 59

#: A proper number for each mark. "point" also takes the Indian grouping, 12,34,567.8.
_NUMBER_WITH_MARK = {
    "point": re.compile(r"[+-]?([1-9]\d{0,2}(,\d\d)*(,\d{3})+|\d*)(\.\d*)?(e[+-]?\d+)?", re.ASCII),
    "comma": re.compile(r"[+-]?([1-9]\d{0,2}(\.\d{3})+|\d*)(,\d*)?(e[+-]?\d+)?", re.ASCII),
}
_THOUSANDS_MARK = {"point": ",", "comma": "."}
#: A number whose point could also divide thousands: 1.234
_DOUBTFUL_POINT = re.compile(r"-?\d{1,3}\.\d{3}")
#: An exponent that changes no value. A number that ends in it has a decimal point, whatever the others have.
_POINT_SUFFIX = "e0"


class NotANumber(ValueError):
    """A cell is neither a number nor a sign that one is missing."""

    def __init__(self, row: int) -> None:
        super().__init__(row)
        self.row = row


@dataclass(frozen=True)
class MarkEvidence:
    """What some cells tell about their decimal mark."""

    #: "point" or "comma"; empty if no number tells.
    mark: str = ""
    #: If no number tells, the first that could be read either way, such as 1,234; else empty.
    doubtful_number: str = ""


def is_missing(text: str) -> bool:
    """Whether the cell is empty or says that there is no value, as NA, M and #N/A do."""
    return text.lower() in _MISSING or text in _MISSING_CODES


def looks_numeric(text: str) -> bool:
    """Whether the text has the shape of a number, with either decimal mark."""
    return len(text) <= _LONGEST_NUMBER and bool(_NUMBER_SHAPE.fullmatch(_bare(text)))


def with_certain_point(number: str) -> str:
    """The text of a stored number, spelled so that its point cannot be taken to divide thousands."""
    if _DOUBTFUL_POINT.fullmatch(number):
        return number + _POINT_SUFFIX
    return number


def find_decimal_mark(texts: Iterable[str]) -> MarkEvidence:
    """The first number that is proper with only one mark decides: 1,5 does, and 1,234 does not."""
    doubtful_number = ""
    for text in texts:
        has_mark = "," in text or "." in text
        if not (has_mark and looks_numeric(text)):
            continue
        fitting = [mark for mark, pattern in _NUMBER_WITH_MARK.items() if pattern.fullmatch(_bare(text))]
        if len(fitting) == 1:
            return MarkEvidence(mark=fitting[0])
        if fitting and not doubtful_number:
            doubtful_number = text
    return MarkEvidence(doubtful_number=doubtful_number)


def parse_numbers(texts: Sequence[str], mark: str) -> np.ndarray:
    """The cells as float64, with NaN for what is missing. Raises ``NotANumber`` for any other text, or infinity."""
    if mark == "point":
        values = _parse_plain_numbers(texts)
        if values is not None:
            return values
    value_of: dict[str, float] = {}
    for row, text in enumerate(texts):
        if text in value_of:
            continue
        value = _parse_number(text, mark)
        if value is None:
            raise NotANumber(row)
        value_of[text] = value
    return np.array([value_of[text] for text in texts], dtype=float)


def _parse_plain_numbers(texts: Sequence[str]) -> np.ndarray | None:
    """The quick way, for the usual column that numpy can read by itself; None for any other."""
    if "_" in "".join(texts):  # Python would read 1_0 as ten
        return None
    try:
        values = np.array([text or "nan" for text in texts], dtype=float)
    except ValueError:
        return None
    return None if np.isinf(values).any() else values


def _parse_number(text: str, mark: str) -> float | None:
    """NaN if the cell is missing, and None if it is no finite number with this mark."""
    if is_missing(text):
        return math.nan
    bare = _bare(text)
    if bare.endswith(_POINT_SUFFIX):
        mark = "point"
    if not (looks_numeric(text) and _NUMBER_WITH_MARK[mark].fullmatch(bare)):
        return None
    ungrouped = bare.replace(_THOUSANDS_MARK[mark], "")
    value = float(ungrouped.replace(",", "."))
    return None if math.isinf(value) else value


def _bare(text: str) -> str:
    """The text in plain lower-case characters, without decoration, and with any minus in front."""
    text = unicodedata.normalize("NFKC", text).lower()
    text = _DECORATION.sub("", text)
    text = text.replace("\N{MINUS SIGN}", "-")
    negative = _ACCOUNTING_NEGATIVE.match(text)
    if negative:
        return "-" + (negative["bracketed"] or negative["before_minus"])
    return text
