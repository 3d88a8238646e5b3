"""From INPUT, which is a file, folder, pattern or archive, to files of known kinds."""

from __future__ import annotations

import glob
import shutil
import tempfile
import zipfile
import zlib
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from ..errors import ChdError
from ..progress import Progress
from ..series.limits import require_within
from .backends.file_store import CLASSIC_NETCDF
from .backends.store import damaged

_GRID_SUFFIXES = (".nc", ".nc4", ".cdf", ".netcdf", ".grib", ".grb", ".grib1", ".grib2", ".grb2", ".zarr")
_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".txt")
_HDF5 = b"\x89HDF\r\n\x1a\n"
_ZARR_MARKS = (".zgroup", ".zmetadata", "zarr.json")


@dataclass(frozen=True)
class InputFile:
    path: Path
    #: netcdf, grib, zarr, text, xlsx or zip
    kind: str

    @property
    def is_table(self) -> bool:
        return self.kind in ("text", "xlsx")


def matching_paths(text: str) -> list[Path]:
    """What INPUT names, without looking inside. A name that exists is never taken for a pattern."""
    path = Path(text).expanduser().absolute()
    try:
        if path.exists():
            is_folder = path.is_dir() and not _is_zarr(path)
            return _data_files(sorted(path.iterdir())) if is_folder else [path]
        # Brackets are more often part of a folder's name than a character class.
        for pattern in (str(path).replace("[", "[[]"), str(path)):
            if found := sorted(map(Path, glob.glob(pattern, recursive=True))):
                return _data_files(found) or [one for one in found if one.is_file()]
    except (OSError, ValueError) as error:
        raise ChdError(f"Cannot read {path} ({getattr(error, 'strerror', error)}); check the path.") from error
    return []


def _is_zarr(path: Path) -> bool:
    return any((path / mark).is_file() for mark in _ZARR_MARKS)


def _data_files(paths: list[Path]) -> list[Path]:
    """The grids if there are any, else the tables; notes and sidecar files lie among both."""
    visible = [path for path in paths if not path.name.startswith((".", "~$"))]
    for suffixes in ((*_GRID_SUFFIXES, ".zip"), _TABLE_SUFFIXES[:-1], _TABLE_SUFFIXES):
        if chosen := [path for path in visible if path.suffix.lower() in suffixes]:
            return chosen
    return []


def recognise(path: Path) -> InputFile:
    """By content, since the CDS gives zips the name .nc."""
    if path.is_dir() and _is_zarr(path):
        return InputFile(path, "zarr")
    if not path.is_file():
        raise ChdError(f"{path} {'is not a file' if path.exists() else 'does not exist'}; check the path.")
    try:
        with path.open("rb") as file:
            head = file.read(4096 + len(_HDF5))
    except OSError as error:
        raise ChdError(f"Cannot read {path} ({error.strerror}); check its permissions.") from error
    suffix = path.suffix.lower()
    if head[:4] in CLASSIC_NETCDF or any(head.startswith(_HDF5, offset) for offset in (0, 512, 1024, 2048, 4096)):
        return InputFile(path, "netcdf")
    if head.startswith(b"PK\x03\x04"):
        with _archive(path) as archive:
            return InputFile(path, "xlsx" if "xl/workbook.xml" in archive.namelist() else "zip")
    if 0 <= (start := head.find(b"GRIB")) < 100 and head[start + 7 : start + 8] in (b"\x01", b"\x02"):
        return InputFile(path, "grib")
    if not head:
        raise ChdError(f"{path.name} is empty; download or save it again.")
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        raise ChdError(f"{path.name} is an old or protected Excel file; save it as xlsx or CSV.")
    if suffix in _GRID_SUFFIXES or head.startswith((b"\x1f\x8b", b"II*\0", b"SQLite", b"%PDF", b"\x89PNG")):
        raise ChdError(f"{path.name} is not a NetCDF, GRIB, CSV or xlsx file; download it again or convert it.")
    return InputFile(path, "text")


def find_files(text: str, cleanup: ExitStack, progress: Progress) -> list[InputFile]:
    """Archives are unpacked into temporary folders that ``cleanup`` removes."""
    if not text.strip():
        raise ChdError("`INPUT` is empty; give a file, a folder or a pattern.")
    paths = matching_paths(text)
    if not paths:
        problem = "holds no NetCDF, GRIB or table files" if Path(text).expanduser().is_dir() else "does not exist"
        raise ChdError(f"{text} {problem}; give a file, a folder, or a pattern such as era5_*.nc.")
    require_within(text, len(paths), "files")
    files = []
    for path in paths:
        progress.check()
        file = recognise(path)
        if file.kind != "zip":
            files.append(file)
            continue
        folder = Path(cleanup.enter_context(tempfile.TemporaryDirectory(prefix="chd-")))
        inside = [recognise(member) for member in _unpack(path, folder, progress)]
        if not inside or any(member.kind == "zip" for member in inside):
            raise ChdError(f"{path.name} holds no NetCDF, GRIB or table files of its own; unpack it and look.")
        files += inside
    if len({file.is_table for file in files}) > 1:
        raise ChdError(f"{text} mixes grids and tables; give a pattern that matches one kind.")
    return files


def _archive(path: Path) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(path)
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError) as error:
        raise damaged(path.name, error) from error


def _unpack(path: Path, folder: Path, progress: Progress) -> list[Path]:
    with _archive(path) as archive:
        require_within(path.name, len(archive.infolist()), "files")
        # Only a member's last name is used, so nothing can land outside the folder.
        targets = {
            folder / str(number) / PurePosixPath(member.filename.replace("\\", "/").replace(":", "_")).name: member
            for number, member in enumerate(sorted(archive.infolist(), key=lambda member: member.filename))
            if not member.is_dir()
        }
        wanted = _data_files(list(targets))
        size = sum(targets[target].file_size for target in wanted)
        require_within(path.name, size, "bytes when unpacked")
        if size > shutil.disk_usage(folder).free:
            raise ChdError(f"{path.name} needs {size / 1e9:.1f} GB in the temporary folder; unpack it elsewhere.")
        try:
            for target in wanted:
                target.parent.mkdir()
                with archive.open(targets[target]) as packed, target.open("wb") as unpacked:
                    while block := packed.read(2**23):
                        progress.check()
                        unpacked.write(block)
        except (zipfile.BadZipFile, zlib.error, EOFError) as error:
            raise damaged(path.name, error) from error
        except (OSError, RuntimeError) as error:
            raise ChdError(f"Cannot unpack {path.name} ({error}); unpack it yourself.") from error
    return wanted
