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
_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1d2429; max-width: 62rem; margin: 2rem auto; padding: 0 1rem }
h1, h2 { color: #14506b; line-height: 1.2 } h2 { margin-top: 2rem }
div { overflow-x: auto }
table { border-collapse: collapse; margin: .8rem 0; font-size: 14px; font-variant-numeric: tabular-nums }
th, td { padding: .2rem .55rem; border-bottom: 1px solid #d9e1e5; text-align: left; vertical-align: top }
th { background: #eef4f7 } .number { text-align: right } img { max-width: 100% }
"""


def shown(value: object) -> str:
    """A number to four significant digits, but with all those before the point."""
    if value is None or (isinstance(value, Real) and not math.isfinite(value)):
        return "\u2013"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Real):
        return (
            f"{float(value):,.0f}"
            if isinstance(value, Integral) or abs(float(value)) >= 1000
            else f"{float(value):.4g}"
        )
    return str(value)


class Report:
    def __init__(self, title: str) -> None:
        self._title, self._parts = title, [f"<h1>{escape(title)}</h1>"]

    def heading(self, text: str) -> None:
        self._parts.append(f"<h2>{escape(text)}</h2>")

    def text(self, text: str) -> None:
        self._parts.append(f"<p>{escape(text)}</p>")

    def lines(self, lines: Iterable[str]) -> None:
        self._parts.append("<ul>" + "".join(f"<li>{escape(line.strip())}</li>" for line in lines) + "</ul>")

    def table(self, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        body = [list(row) for row in rows]
        kinds = ["" if isinstance(value, str) else " class=number" for value in (body[0] if body else header)]

        def line(tag: str, values: Sequence[object]) -> str:
            return "".join(f"<{tag}{kind}>{escape(shown(value))}</{tag}>" for kind, value in zip(kinds, values))

        lines = [line("th", header), *(line("td", row) for row in body)]
        self._parts.append(
            "<div><table>" + "\n".join(f"<tr>{cells}</tr>" for cells in lines if cells) + "</table></div>"
        )

    def facts(self, heading: str, facts: Mapping[str, object]) -> None:
        self.heading(heading)
        self.table((), ((name, shown(value)) for name, value in facts.items()))

    def figure(self, figure: Any, description: str) -> None:
        """A matplotlib Figure."""
        image = io.BytesIO()
        with _DRAWING:
            figure.tight_layout()
            figure.savefig(image, format="png", dpi=110)
        source = "data:image/png;base64," + base64.b64encode(image.getvalue()).decode()
        self._parts.append(f'<img alt="{escape(description)}" src="{source}">')
        self.text(description)

    def write(self, path: str | os.PathLike[str]) -> None:
        head = f'<!DOCTYPE html>\n<html lang="en"><meta charset="utf-8"><title>{escape(self._title)}</title>'
        with finished_file(path) as scratch:
            scratch.write_text(
                "\n".join([head, f"<style>{_STYLE}</style>", *self._parts, "</html>\n"]), encoding="utf-8"
            )
