"""Unpacking the data files of a zip archive."""

from __future__ import annotations

import shutil
import zipfile
import zlib
from pathlib import Path, PurePosixPath
from typing import Callable

from ..errors import ChdError
from ..progress import Progress
from ..series.limits import require_within
from .backends.store import damaged

#: How much is unpacked between two checks for a cancel.
_BLOCK_BYTES = 8 * 2**20


def open_archive(path: Path) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(path)
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError) as error:
        raise damaged(path.name, error) from error


def unpack_archive(
    path: Path, folder: Path, choose: Callable[[list[Path]], list[Path]], progress: Progress
) -> dict[Path, tuple[str, ...]]:
    """Unpack some of an archive's files under ``folder``. Returns their paths, each with the parts of its name there.

    ``choose`` is given the path that each file would get, and returns those that are wanted.
    """
    with open_archive(path) as archive:
        require_within(path.name, len(archive.infolist()), "files")
        members = _members_by_target(archive, folder)
        targets = choose(list(members))
        _require_room(path.name, folder, sum(members[target].file_size for target in targets))
        try:
            for target in targets:
                _unpack_member(archive, members[target], target, progress)
        except (zipfile.BadZipFile, zlib.error, EOFError) as error:
            raise damaged(path.name, error) from error
        except (OSError, RuntimeError) as error:
            raise ChdError(f"Cannot unpack {path.name} ({error}); unpack it yourself.") from error
    return {target: PurePosixPath(_posix_name(members[target])).parts for target in targets}


def _members_by_target(archive: zipfile.ZipFile, folder: Path) -> dict[Path, zipfile.ZipInfo]:
    """The archive's files in order of name, each under the path that it would be unpacked to.

    Only the last part of a name is kept, so that nothing can land outside ``folder``. Those parts may repeat, so each
    file gets a numbered subfolder.
    """
    members = {}
    in_order = sorted(archive.infolist(), key=lambda member: member.filename)
    for number, member in enumerate(in_order):
        if not member.is_dir():
            members[folder / str(number) / PurePosixPath(_posix_name(member)).name] = member
    return members


def _posix_name(member: zipfile.ZipInfo) -> str:
    return member.filename.replace("\\", "/").replace(":", "_")


def _require_room(archive_name: str, folder: Path, size_bytes: int) -> None:
    require_within(archive_name, size_bytes, "bytes when unpacked")
    if size_bytes > shutil.disk_usage(folder).free:
        raise ChdError(f"{archive_name} needs {size_bytes / 1e9:.1f} GB in the temporary folder; unpack it elsewhere.")


def _unpack_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo, target: Path, progress: Progress) -> None:
    target.parent.mkdir()
    with archive.open(member) as packed, target.open("wb") as unpacked:
        while block := packed.read(_BLOCK_BYTES):
            progress.check()
            unpacked.write(block)
