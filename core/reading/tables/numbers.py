"""Numbers as people and spreadsheets write them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence

import numpy as np

MISSING = frozenset(
    {
        "",
        "na",
        "n/a",
        "n.a.",
        "n/e",
        "nan",
        "-nan",
        "null",
        "none",
        "nil",
        "missing",
        "<na>",
        "\\n",
        "-",
        "--",
        "---",
        ".",
        "?",
    }
    | {"\u2013", "\u2014", "#n/a", "#nv", "#div/0!", "#value!", "#num!"}
)
_SHAPE = re.compile(r"[+-]?(?=[.,]?\d)[\d.,]+(e[+-]?\d+)?", re.ASCII)
_FORMS = {
    "point": re.compile(r"[+-]?([1-9]\d{0,2}(,\d\d)*(,\d{3})+|\d*)(\.\d*)?(e[+-]?\d+)?", re.ASCII),
    "comma": re.compile(r"[+-]?([1-9]\d{0,2}(\.\d{3})+|\d*)(,\d*)?(e[+-]?\d+)?", re.ASCII),
}
_TO_POINT = {"point": str.maketrans("", "", ","), "comma": str.maketrans(",", ".", ".")}


def is_missing(text: str) -> bool:
    return text.lower() in MISSING


def _bare(text: str) -> str:
    """Without a spreadsheet's text marks, a percent sign, or spaces between thousands; and with a plain minus."""
    text = unicodedata.normalize("NFKC", text)
    text = re.sub(r"""^'|^="|"$|\s*%$|(?<=\d)[\s'\u2019](?=\d{3}(?!\d))""", "", text.lower()).replace("\u2212", "-")
    return re.sub(r"^\((.+)\)$|^([\d.,]+)-$", lambda match: f"-{match[1] or match[2]}", text)


def looks_numeric(text: str) -> bool:
    return len(text) < 60 and bool(_SHAPE.fullmatch(_bare(text)))


def decimal_marks(texts: Iterable[str]) -> tuple[str, str]:
    """The mark that the first telling number uses (or ""), and a number that could be read either way (or "")."""
    doubtful = ""
    for text in texts:
        if ("," in text or "." in text) and looks_numeric(text):
            fitting = [mark for mark, form in _FORMS.items() if form.fullmatch(_bare(text))]
            if len(fitting) == 1:
                return fitting[0], ""
            doubtful = doubtful or (text if fitting else "")
    return "", doubtful


def parse_numbers(texts: Sequence[str], mark: str) -> np.ndarray:
    """NaN for what is missing. Raises ``ValueError`` with the index of a text that is no number."""
    if mark == "point" and "_" not in "".join(texts):
        try:
            values = np.array([text or "nan" for text in texts], dtype=float)
            if not np.isinf(values).any():
                return values
        except ValueError:
            pass  # the slow way finds the place
    known: dict[str, float] = {}
    for index, text in enumerate(texts):
        if text in known:
            continue
        if is_missing(text):
            known[text] = np.nan
            continue
        bare = _bare(text)
        own = "point" if bare.endswith("e0") else mark  # a workbook's own numbers
        if not (looks_numeric(text) and _FORMS[own].fullmatch(bare)) or np.isinf(
            value := float(bare.translate(_TO_POINT[own]))
        ):
            raise ValueError(index)
        known[text] = value
    return np.array([known[text] for text in texts], dtype=float)
