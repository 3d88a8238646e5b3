"""From INPUT, which is a file, folder, pattern or archive, to files of known kinds."""

from __future__ import annotations

import glob
import tempfile
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path

from ..errors import ChdError
from ..progress import Progress
from ..series.limits import require_within
from ..wording import listing
from .archives import open_archive, unpack_archive
from .backends.classic_netcdf import CLASSIC_SIGNATURES
from .file_names import is_named_as_description, is_named_as_places

_GRID_SUFFIXES = (".nc", ".nc4", ".cdf", ".netcdf", ".grib", ".grb", ".grib1", ".grib2", ".grb2", ".zarr")
#: A folder's tables are read only if it has no grids or archives, and its texts only if it has no tables of data.
_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")
_TEXT_SUFFIXES = (".txt",)
#: Hidden files, and the lock file of a workbook that is open in Excel.
_IGNORED_PREFIXES = (".", "~$")
#: A folder that holds one of these is a Zarr store.
_ZARR_INDEX_FILES = (".zgroup", ".zmetadata", "zarr.json")

_HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
#: HDF5, which NetCDF-4 is stored in, may follow a user's block of one of these sizes.
_HDF5_OFFSETS = (0, 512, 1024, 2048, 4096)
_HEAD_BYTES = max(_HDF5_OFFSETS) + len(_HDF5_SIGNATURE)
_ZIP_SIGNATURE = b"PK\x03\x04"
_OLD_EXCEL_SIGNATURE = b"\xd0\xcf\x11\xe0"
_HDF4_SIGNATURE = b"\x0e\x03\x13\x01"
#: gzip, TIFF, GeoPackage, PDF and PNG: often given by mistake, and not to be parsed as text.
_FOREIGN_SIGNATURES = (b"\x1f\x8b", b"II*\0", b"SQLite", b"%PDF", b"\x89PNG")
#: A bulletin's heading, shorter than this, may precede the first GRIB message.
_GRIB_HEADING_BYTES = 100
#: Where a GRIB message states its edition, counted from its first byte.
_GRIB_EDITION_OFFSET = 7


@dataclass(frozen=True)
class InputFile:
    path: Path
    #: netcdf, grib, zarr, text, xlsx or zip
    kind: str
    #: For a file out of an archive, the parts of the archive's path and then of its own name there.
    archive_route: tuple[str, ...] = ()

    @property
    def route(self) -> tuple[str, ...]:
        """The folders and archives that lead to the file as the user knows it, and its name."""
        return self.archive_route or self.path.parts

    @property
    def is_table(self) -> bool:
        return self.kind in ("text", "xlsx")


def find_files(text: str, cleanup: ExitStack, progress: Progress) -> list[InputFile]:
    """The files that INPUT names, which are all grids or all tables.

    An archive stands for the files in it. They are unpacked into a temporary folder that ``cleanup`` removes.
    """
    files = []
    paths = _require_paths(text)
    folder = Path(text).expanduser().absolute()
    if folder.is_dir() and not _is_zarr(folder):
        _report_descriptions(sorted(folder.iterdir()), paths, progress)
    for path in paths:
        progress.check()
        file = recognise(path)
        if file.kind == "zip":
            files += _files_in_archive(path, cleanup, progress)
        else:
            files.append(file)
    tables = [file for file in files if file.is_table]
    if 0 < len(tables) < len(files):
        raise ChdError(f"{text} mixes grids and tables; give a pattern that matches one kind.")
    return files


def _report_descriptions(paths: list[Path], chosen: list[Path], progress: Progress) -> None:
    """Log the READMEs and lists of sites that are not even opened."""
    others = sorted(set(_visible(paths)).difference(chosen))
    names = [path.name for path in others if _may_accompany(path)]
    if names:
        progress.info(f"Files that describe the data are passed over: {listing(names)}.")


def _require_paths(text: str) -> list[Path]:
    if not text.strip():
        raise ChdError("The input is empty; set `INPUT` to a file, a folder or a pattern.")
    paths = matching_paths(text)
    if not paths:
        is_folder = Path(text).expanduser().is_dir()
        problem = "holds no NetCDF, GRIB or table files" if is_folder else "does not exist"
        raise ChdError(f"{text} {problem}; give a file, a folder, or a pattern such as era5_*.nc.")
    require_within(text, len(paths), "files")
    return paths


def _files_in_archive(path: Path, cleanup: ExitStack, progress: Progress) -> list[InputFile]:
    folder = Path(cleanup.enter_context(tempfile.TemporaryDirectory(prefix="chd-")))

    def choose(paths: list[Path]) -> list[Path]:
        chosen = _data_files(paths)
        _report_descriptions(paths, chosen, progress)
        return chosen

    members = unpack_archive(path, folder, choose, progress)
    files = [replace(recognise(member), archive_route=path.parts + parts) for member, parts in members.items()]
    if not files or any(file.kind == "zip" for file in files):
        raise ChdError(
            f"{path.name} holds no NetCDF, GRIB or table files, or holds further archives; "
            "unpack it and give the data files."
        )
    return files


def matching_paths(text: str) -> list[Path]:
    """What INPUT names, without opening any file. A name that exists is never taken for a pattern."""
    path = Path(text).expanduser().absolute()
    try:
        if not path.exists():
            return _matches_of_pattern(str(path))
        if path.is_dir() and not _is_zarr(path):
            return _data_files(sorted(path.iterdir()))
        return [path]
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise ChdError(f"Cannot read {path} ({reason}); check the path.") from error


def _matches_of_pattern(pattern: str) -> list[Path]:
    """The data files that match, or else all the files that do."""
    # Brackets are more often part of a folder's name than a character class, so that reading is tried first.
    with_literal_brackets = pattern.replace("[", "[[]")
    names = glob.glob(with_literal_brackets, recursive=True) or glob.glob(pattern, recursive=True)
    paths = sorted(Path(name) for name in names)
    return _data_files(paths) or [path for path in paths if path.is_file()]


def _data_files(paths: list[Path]) -> list[Path]:
    """The grids among these paths if there are any, else the tables. No file is opened."""
    grids = _with_suffix(paths, (*_GRID_SUFFIXES, ".zip"))
    if grids:
        return grids
    tables = _with_suffix(paths, _TABLE_SUFFIXES)
    texts = _with_suffix(paths, _TEXT_SUFFIXES)
    # The only CSV file may be the list of sites for data in text files. Then the content must decide.
    return tables + texts if all(map(_may_accompany, tables)) else tables


def _visible(paths: list[Path]) -> list[Path]:
    return [path for path in paths if not path.name.startswith(_IGNORED_PREFIXES)]


def _with_suffix(paths: list[Path], suffixes: tuple[str, ...]) -> list[Path]:
    return [path for path in _visible(paths) if path.suffix.lower() in suffixes]


def _may_accompany(path: Path) -> bool:
    return is_named_as_description(path) or is_named_as_places(path)


def recognise(path: Path) -> InputFile:
    """Tell a file's kind from its first bytes. Its name can mislead: the Climate Data Store calls zips .nc."""
    if path.is_dir() and _is_zarr(path):
        return InputFile(path, "zarr")
    head = _read_head(path)
    if _is_netcdf(head):
        return InputFile(path, "netcdf")
    if head.startswith(_ZIP_SIGNATURE):
        return InputFile(path, "xlsx" if _is_workbook(path) else "zip")
    if _is_grib(head):
        return InputFile(path, "grib")
    _require_text(path, head)
    return InputFile(path, "text")


def _read_head(path: Path) -> bytes:
    if not path.is_file():
        problem = "is not a file" if path.exists() else "does not exist"
        raise ChdError(f"{path} {problem}; check the path.")
    try:
        with path.open("rb") as file:
            return file.read(_HEAD_BYTES)
    except OSError as error:
        raise ChdError(f"Cannot read {path} ({error.strerror}); check its permissions.") from error


def _is_zarr(folder: Path) -> bool:
    return any((folder / name).is_file() for name in _ZARR_INDEX_FILES)


def _is_netcdf(head: bytes) -> bool:
    is_hdf5 = any(head.startswith(_HDF5_SIGNATURE, offset) for offset in _HDF5_OFFSETS)
    return is_hdf5 or head.startswith(CLASSIC_SIGNATURES)


def _is_workbook(zip_path: Path) -> bool:
    with open_archive(zip_path) as archive:
        return "xl/workbook.xml" in archive.namelist()


def _is_grib(head: bytes) -> bool:
    """Whether the word GRIB stands near the start, followed by edition 1 or 2 as it would not be in a text."""
    start = head.find(b"GRIB")
    if not 0 <= start < _GRIB_HEADING_BYTES:
        return False
    return head.startswith((b"\x01", b"\x02"), start + _GRIB_EDITION_OFFSET)


def _require_text(path: Path, head: bytes) -> None:
    """Refuse a file of no known format that cannot be a text table either."""
    # An empty README is passed over later, as any other is.
    is_description = is_named_as_description(path) and path.suffix.lower() in _TEXT_SUFFIXES
    if not head and not is_description:
        raise ChdError(f"{path.name} is empty; download or save it again.")
    if head.startswith(_OLD_EXCEL_SIGNATURE):
        raise ChdError(f"{path.name} is an old or protected Excel file; save it as xlsx or CSV.")
    if head.startswith(_HDF4_SIGNATURE):
        raise ChdError(f"{path.name} is in HDF4, which is not read; convert it to NetCDF.")
    if path.suffix.lower() in _GRID_SUFFIXES or head.startswith(_FOREIGN_SIGNATURES):
        raise ChdError(f"{path.name} is not a NetCDF, GRIB, CSV or xlsx file; download it again or convert it.")
