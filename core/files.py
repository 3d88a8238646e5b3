"""Writing a file so that it appears whole or not at all."""

from __future__ import annotations

import os
import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .errors import ChdError

_SCRATCH_PREFIX = ".unfinished-"
_SCRATCH_IN_PATH = re.compile(r"\.unfinished-[0-9a-f]+[/\\]")
_QUOTED_SQL = re.compile(r"sqlite3_\w+\(.*\) failed: ")
#: Enough that two runs never draw one name, and few since Windows limits the length of a path.
_SCRATCH_NAME_BYTES = 5
#: What GDAL keeps beside a raster, and would trust if it were stale: a CRS and statistics, and overviews.
RASTER_SIDECARS = (".aux.xml", ".ovr")


@contextmanager
def finished_file(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch path beside ``path``, and move it into place only if the block succeeds."""
    target = Path(path)
    with write_errors_for(target), scratch_folder(target) as folder:
        scratch = folder / "part"
        yield scratch
        require_uncut(folder)
        os.replace(scratch, target)
        _replace_sidecars(scratch, target)


@contextmanager
def scratch_folder(target: Path) -> Iterator[Path]:
    """Yield a ``new_folder_beside`` the target, and then remove it with all that is in it."""
    folder = new_folder_beside(target)
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def new_folder_beside(target: Path) -> Path:
    """A hidden, empty folder on the target's own disk, so that a file moves from it to the target in one step.

    ``tempfile`` will not do on Windows. It retries for hours in a folder that denies access, and its folders are for
    their owner only, as a file that is moved out of one remains.
    """
    target.parent.mkdir(parents=True, exist_ok=True)
    folder = target.parent / f"{_SCRATCH_PREFIX}{secrets.token_hex(_SCRATCH_NAME_BYTES)}"
    folder.mkdir()
    return folder


def require_uncut(folder: Path) -> None:
    """Raise ``OSError`` if a closed file in the folder may have been cut short, which not every writer reports.

    A file that met a full disk or a limit on size cannot take one more byte, so each is offered one.
    """
    for path in folder.iterdir():
        if path.is_file():
            with path.open("r+b", buffering=0) as file:
                size = file.seek(0, os.SEEK_END)
                file.write(b"\0")
                file.truncate(size)


@contextmanager
def write_errors_for(target: Path) -> Iterator[None]:
    """Turn the system's errors into one that names the file and the remedy."""
    try:
        yield
    except OSError as error:
        known_as = _SCRATCH_IN_PATH.sub("", str(target))
        reason = plain_reason(str(error.strerror or error))
        raise ChdError(f"Cannot write {known_as} ({reason}); choose a writable folder with free space.") from error


def plain_reason(reason: str) -> str:
    """Why a write failed, in one line, without scratch folders or the page of SQL that GDAL may quote."""
    one_line = " ".join(reason.split()).rstrip(".")
    return _QUOTED_SQL.sub("", _SCRATCH_IN_PATH.sub("", one_line))


def _replace_sidecars(scratch: Path, target: Path) -> None:
    for ending in RASTER_SIDECARS:
        new_sidecar = Path(f"{scratch}{ending}")
        old_sidecar = Path(f"{target}{ending}")
        old_sidecar.unlink(missing_ok=True)
        if new_sidecar.exists():
            os.replace(new_sidecar, old_sidecar)
