"""Reports: one self-contained HTML page of text, tables and figures. Everything given is escaped."""

from __future__ import annotations

import base64
import io
import math
import os
import threading
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from numbers import Integral, Real
from typing import Any

from ..files import finished_file

#: matplotlib shares its fonts between threads.
_DRAWING = threading.Lock()
_UNKNOWN = "\u2013"
_FIGURE_DPI = 110
_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1d2429; max-width: 62rem; margin: 2rem auto; padding: 0 1rem }
h1, h2 { color: #14506b; line-height: 1.2 } h2 { margin-top: 2rem }
div { overflow-x: auto }
table { border-collapse: collapse; margin: .8rem 0; font-size: 14px; font-variant-numeric: tabular-nums }
th, td { padding: .2rem .55rem; border-bottom: 1px solid #d9e1e5; text-align: left; vertical-align: top }
th { background: #eef4f7 } .number { text-align: right } img { max-width: 100% }
"""


def shown(value: object) -> str:
    """A value as a report prints it. A number gets four significant digits, or all those before the point."""
    if value is None:
        return _UNKNOWN
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, Real):
        return str(value)
    number = float(value)
    if not math.isfinite(number):
        return _UNKNOWN
    if isinstance(value, Integral) or abs(number) >= 1000:
        return f"{number:,.0f}"
    return f"{number:.4g}"


def _table_row(tag: str, values: Sequence[object], holds_numbers: Sequence[bool]) -> str:
    """One row of header (th) or data (td) cells. The columns that hold numbers are aligned to the right."""
    cells = []
    for value, is_number in zip(values, holds_numbers):
        opening = f"{tag} class=number" if is_number else tag
        cells.append(f"<{opening}>{escape(shown(value))}</{tag}>")
    return f"<tr>{''.join(cells)}</tr>"


class Report:
    """A page that grows downward: each method adds one part below the others."""

    def __init__(self, title: str) -> None:
        self._title = title
        self._parts = [f"<h1>{escape(title)}</h1>"]

    def heading(self, text: str) -> None:
        self._parts.append(f"<h2>{escape(text)}</h2>")

    def text(self, text: str) -> None:
        self._parts.append(f"<p>{escape(text)}</p>")

    def lines(self, lines: Iterable[str]) -> None:
        """A list with a bullet for each line."""
        items = "".join(f"<li>{escape(line.strip())}</li>" for line in lines)
        self._parts.append(f"<ul>{items}</ul>")

    def table(self, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        """A table, without a header row if ``header`` is empty. The first row shows which columns hold numbers."""
        body = [list(row) for row in rows]
        first_row = body[0] if body else header
        holds_numbers = [not isinstance(value, str) for value in first_row]
        lines = [_table_row("th", header, holds_numbers)] if header else []
        lines += [_table_row("td", row, holds_numbers) for row in body]
        self._parts.append("<div><table>" + "\n".join(lines) + "</table></div>")

    def facts(self, heading: str, facts: Mapping[str, object]) -> None:
        """A heading over a table of names and values."""
        self.heading(heading)
        self.table((), ((name, shown(value)) for name, value in facts.items()))

    def figure(self, figure: Any, description: str) -> None:
        """A matplotlib Figure, embedded as a PNG, with the description as its caption."""
        image = io.BytesIO()
        with _DRAWING:
            figure.tight_layout()
            figure.savefig(image, format="png", dpi=_FIGURE_DPI)
        source = "data:image/png;base64," + base64.b64encode(image.getvalue()).decode()
        self._parts.append(f'<img alt="{escape(description)}" src="{source}">')
        self.text(description)

    def write(self, path: str | os.PathLike[str]) -> None:
        head = f'<!DOCTYPE html>\n<html lang="en"><meta charset="utf-8"><title>{escape(self._title)}</title>'
        with finished_file(path) as scratch:
            scratch.write_text(
                "\n".join([head, f"<style>{_STYLE}</style>", *self._parts, "</html>\n"]), encoding="utf-8"
            )
