"""The values that a table's notes declare to stand for "missing"."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from .numbers import is_missing

_NUMBER = r"(?<![\w.-])[-+]?\d+(?:\.\d+)?(?:e[-+]?\d+)?(?![\w%-]|\.\d)"
_ABOUT_MISSING = r"(?:missing|fill[ _-]?value|no[ _-]?(?:data|value)|fehlwert|fehlkennung|ontbrekend|manquant)"
#: "Fill value: -999", "MISSING VALUE CODE IS -9999", "missing: -99 or -999".
_NUMBERS_AFTER = re.compile(
    rf"{_ABOUT_MISSING}[^\d]{{0,150}}?(?P<numbers>{_NUMBER}(?:(?:[,;/ ]|or|and){{1,6}}{_NUMBER})*)", re.IGNORECASE
)
_STANDS_FOR = r"(?:is|are|for|if|means|marks|indicates|denotes|represents) (?:an? )?"
#: "-999 = missing", "9999 indicates missing data".
_NUMBER_BEFORE = re.compile(rf"(?P<numbers>{_NUMBER})[\s=:'\"]*(?:{_STANDS_FOR})?{_ABOUT_MISSING}", re.IGNORECASE)
#: A line that only declares the value, which may then be any number or word: "_FillValue = 0", "missing_value,G,x".
_DECLARATION = re.compile(
    r"_?(?:fill|missing|no[ _-]?data)[ _-]?value(?:,G)?[\s:=,;]+['\"]?(?P<value>[^\s,;'\"]{1,12})['\"]?", re.IGNORECASE
)
#: "Missing data are coded as 88.8", which leaves no doubt whatever the number is.
_CODED_AS = re.compile(
    rf"{_ABOUT_MISSING}(?: [a-z]+){{0,3}} "
    r"(?:(?:(?:en)?coded|indicated|represented|denoted|marked|given|written|shown|stored|reported) (?:as|by|with)"
    rf"|set to):? (?:(?:the|a) value (?:of )?)?['\"]?(?P<number>{_NUMBER})(?! (?!in |and |or )[a-z])",
    re.IGNORECASE,
)
#: In a line with these words, the code is that of a flag and not of the values.
_ABOUT_FLAGS = re.compile(r"flag|quality|status|\bqc\b", re.IGNORECASE)
#: In running text a number may also count the gaps, or be a flag. Fill values are negative, a repeated digit, or huge.
_USUAL_FILL = re.compile(r"-.*|\+?(99+(\.\d+)?|777+|888+|77+\.7+|88+\.8+|32767|65535|[\d.]+e\+?\d\d)", re.IGNORECASE)


@dataclass(frozen=True)
class FillValues:
    numbers: frozenset[float] = frozenset()
    words: frozenset[str] = frozenset()

    def joined(self, other: FillValues) -> FillValues:
        return FillValues(self.numbers | other.numbers, self.words | other.words)


def noted_fill_values(note_lines: Sequence[str], header: Sequence[str], separator: str) -> dict[str, FillValues]:
    """The fill values of each column that has some. A line holds for the columns that it names, or else for all."""
    fills_of: dict[str, FillValues] = {}
    for line in note_lines:
        with_points = line if separator == "," else re.sub(r"(?<=\d),(?=\d)", ".", line)
        fills = _fills_in(with_points.strip())
        if fills == FillValues():
            continue
        named = [name for name in header if name and _is_about(line, name)]
        for name in named or header:
            fills_of[name] = fills_of.get(name, FillValues()).joined(fills)
    return fills_of


def _fills_in(line: str) -> FillValues:
    declaration = _DECLARATION.fullmatch(line)
    if declaration:
        value = declaration["value"]
        if re.fullmatch(_NUMBER, value, re.IGNORECASE):
            return FillValues(numbers=frozenset([float(value)]))
        return FillValues() if is_missing(value) else FillValues(words=frozenset([value]))
    mentions = [*_NUMBERS_AFTER.finditer(line), *_NUMBER_BEFORE.finditer(line)]
    texts = [text for mention in mentions for text in re.findall(_NUMBER, mention["numbers"], re.IGNORECASE)]
    usual = [text for text in texts if _USUAL_FILL.fullmatch(text)]
    coded = [] if _ABOUT_FLAGS.search(line) else [mention["number"] for mention in _CODED_AS.finditer(line)]
    return FillValues(numbers=frozenset(map(float, usual + coded)))


def _is_about(line: str, name: str) -> bool:
    """Whether the column is the line's subject, as in "FF: wind, -99 if missing" or "missing_value,FF,-99"."""
    return bool(re.search(rf"(^|[,;]|\b(for|of|in) ){re.escape(name)}\s*([:=,;(]|\s\s|$)", line))
