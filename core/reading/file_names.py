"""What a file's name tells: whether it only describes data, and which station it is about."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path, PurePosixPath

#: Found in the name of a file that describes data: "Metadaten_Geographie_00044", "README", "crosby_capability".
_DESCRIPTION = re.compile(
    r"""
      read[ _-]?me | liesmich | lisez[ _-]?moi | leesmij | licen[cs]e | changelog | citation | copyright
    | metadat | beschreibung | description | capability | inventory | dictionary | codebook | legend
    | (?<![a-z]) (meta|about|notes|info|docs?|documentation|terms|disclaimer) (?![a-z])
    | ^(sources|elements|parameters|variables)$
    """,
    re.IGNORECASE | re.VERBOSE,
)
#: Found in the name of a list of places, though also in that of a table with several stations' series.
_PLACES = re.compile(r"sites|stations|stationen|places|locations|points|coord|(station|site)[ _-]?(list|info)", re.I)

#: The part of a name that tells which stretch of a record a file holds.
_PERIOD = re.compile(
    r"""
      (?<!\d) (19|20)\d\d ( [-_.]? [01]\d ( [-_.]? [0-3]\d (t?\d\d(\d\d){0,2})? )? )? (?!\d)   # 2019, 2019-01-31
    | \(\d+\)                                                                                   # a second download
    | (?<![a-z]) (part|teil|q|h|week) [ _-]? \d\d? (?![a-z\d])
    | (?<![a-z]) (
          hist(orical|ory)? | recent | akt(uell)? | now | latest | current | archive | old | new
        | jan(uary)? | feb(ruary)? | mar(ch)? | apr(il)? | may | june? | july? | aug(ust)? | sep(t|tember)?
        | oct(ober)? | nov(ember)? | dec(ember)?
      ) (?![a-z])
    """,
    re.IGNORECASE | re.VERBOSE,
)
#: What is left of the name of a folder for a year, a month or a day: "01", "month_01", "year".
_PERIOD_FOLDER = re.compile(r"(year|month|day|date|y|fy)?_?\d{0,2}", re.IGNORECASE)
_WORD = re.compile(r"[^\W_]+")


def is_named_as_description(path: Path) -> bool:
    return bool(_DESCRIPTION.search(path.stem))


def is_named_as_metadata(path: Path) -> bool:
    """Whether the name starts by saying so, which leaves no doubt."""
    return path.stem.lower().startswith("metadat")


def is_named_as_places(path: Path) -> bool:
    return bool(_PLACES.search(path.stem))


def distinguishing_names(routes: Sequence[tuple[str, ...]]) -> list[str]:
    """For each file its stem, with the folders and archives before it where stems repeat. See ``InputFile.route``."""
    stems = [PurePosixPath(route[-1]).stem for route in routes]
    if len(set(stems)) == len(set(routes)):
        return stems
    shared = set.intersection(*(set(route) for route in routes))
    return ["_".join(_without_suffix(part) for part in route if part not in shared) for route in routes]


def distinguishing_folders(routes: Sequence[tuple[str, ...]]) -> list[str]:
    """For each file the folders that not all files are in, without periods: "cork" of data/cork/2022/01/wind.csv."""
    folders = [[_folder_without_period(part) for part in route[:-1]] for route in routes]
    shared = set.intersection(*map(set, folders)) if folders else set()
    return ["_".join(part for part in own if part and part not in shared) for own in folders]


def _folder_without_period(name: str) -> str:
    """An archive's name is often that of a download, and so tells as little as a period."""
    if name.lower().endswith(".zip"):
        return ""
    rest = without_period(name)
    return "" if _PERIOD_FOLDER.fullmatch(rest) else rest


def without_period(name: str) -> str:
    """What stays the same through a station's files: "dublin" of dublin_2019 and of dublin_recent."""
    return "_".join(_WORD.findall(_PERIOD.sub("_", name)))


def _without_suffix(name: str) -> str:
    return re.sub(r"\.[a-z]{3,4}$", "", name, flags=re.IGNORECASE)
