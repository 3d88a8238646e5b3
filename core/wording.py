"""Small pieces of the messages that users read, and how each front end spells the options in them.

A message names an option in backticks, by its Processing name, and may give it a value::

    "Set `VARIABLE` to one of them."    "Set `CONVERT=clearness`."    "For stations, run `chd:points`."

Processing shows these as VARIABLE, CONVERT=clearness and chd:points. The library shows them as variable=,
convert="clearness" and chd_points(). The backticks keep a user's column called LEVEL from being respelled.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping

_OPTION = re.compile(r"`(?P<name>[A-Z][A-Z_]+)(?:=(?P<value>[^`]*))?`")
_ALGORITHM = re.compile(r"`chd:(?P<name>[a-z]+)`")
_NUMBER = re.compile(r"-?\d+(\.\d+)?")
#: The library's arguments that are not simply the Processing name in lower case.
_PYTHON_NAMES = {"INPUT": "data", "SCHEDULER": "client"}


def spelled_for_processing(message: str) -> str:
    """The message as QGIS's log and ``qgis_process`` show it."""

    def without_backticks(mention: re.Match[str]) -> str:
        return mention[0].strip("`")

    message = _OPTION.sub(without_backticks, message)
    return _ALGORITHM.sub(without_backticks, message)


def spelled_for_python(message: str) -> str:
    """The message as the library shows it, with options as keyword arguments and algorithms as functions."""

    def as_keyword(option: re.Match[str]) -> str:
        name = _PYTHON_NAMES.get(option["name"], option["name"].lower())
        if option["value"] is None:
            return f"{name}="
        return f"{name}={_python_literal(option['value'])}"

    message = _OPTION.sub(as_keyword, message)
    return _ALGORITHM.sub(r"chd_\g<name>()", message)


def _python_literal(value: str) -> str:
    if value in ("true", "false"):
        return value.capitalize()
    if _NUMBER.fullmatch(value):
        return value
    return f'"{value}"'


def with_options_renamed(message: str, new_names: Mapping[str, str]) -> str:
    """The message for a caller that offers these options under other names."""

    def renamed(option: re.Match[str]) -> str:
        old_name = option["name"]
        return option[0].replace(old_name, new_names.get(old_name, old_name), 1)

    return _OPTION.sub(renamed, message)


def listing(names: Iterable[object], most: int = 12) -> str:
    """The first ``most`` names with commas between, and how many more there are."""
    texts = [str(name) for name in names]
    shown = ", ".join(texts[:most])
    if len(texts) <= most:
        return shown
    return f"{shown} and {len(texts) - most:,} more"


def counted(count: int, singular: str, plural: str = "") -> str:
    """A count with its noun, as "1 pass" or "2,000 passes". By default the plural adds an s."""
    if count == 1:
        return f"1 {singular}"
    return f"{count:,} {plural or singular + 's'}"
