"""Where an output goes on disk: a whole file with its sidecars, or one table in a GeoPackage."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path

from ...core.files import RASTER_SIDECARS

#: SQLite would replay these into a new database of the same name.
_SQLITE_JOURNALS = ("-wal", "-shm", "-journal")
#: By a format's suffix, the suffixes of the files that hold more of it, or its indices or column types.
_PARTS = {
    ".shp": (".shx", ".dbf", ".prj", ".cpg", ".qpj", ".qix", ".sbn", ".sbx"),
    ".csv": (".csvt",),
    ".gml": (".gfs",),
}


@dataclass(frozen=True)
class Target:
    """A whole file, or one table in a database file."""

    #: As the user spelled it.
    path: Path
    table: str = ""

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower()

    @property
    def real_path(self) -> Path:
        """With links followed, so that two spellings of one path compare equal."""
        return Path(os.path.realpath(self.path))

    @property
    def source(self) -> str:
        """As QGIS opens it."""
        return f"{self.path}|layername={self.table}" if self.table else str(self.path)

    def overlaps(self, other: Target) -> bool:
        """Whether writing one would destroy the other. Different tables can share a GeoPackage."""
        if not self.is_in_same_file(other):
            return False
        if self.table and other.table:
            return self.table.lower() == other.table.lower()
        return True

    def is_in_same_file(self, other: Target) -> bool:
        try:
            # This also sees through hard links, and file systems that ignore letter case.
            return self.path.samefile(other.path)
        except (OSError, ValueError):
            return self.real_path == other.real_path

    def existing_files(self) -> list[Path]:
        """The file, and those beside it that would misdescribe a new one of its name."""
        parts = [self.path.with_suffix(suffix) for suffix in _PARTS.get(self.suffix, ())]
        sidecars = [Path(f"{self.path}{ending}") for ending in (*RASTER_SIDECARS, *_SQLITE_JOURNALS)]
        return [path for path in (self.path, *parts, *sidecars) if os.path.lexists(path)]
