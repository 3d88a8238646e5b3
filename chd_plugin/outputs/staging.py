"""Staging: each output is first written in a hidden folder beside its target, and all are put in place together."""

from __future__ import annotations

import os
import shutil
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from qgis.PyQt.QtCore import QLockFile

from ...core.errors import ChdError
from ...core.files import new_folder_beside, write_errors_for
from ...core.progress import Progress
from .dressing import Dressing
from .package_tables import opened_package
from .targets import Target

#: How often a run that waits for another looks whether it has been cancelled.
_LOCK_POLL_MS = 200
#: On Windows, a virus scanner or a map that is being drawn holds a file for a moment.
_MOVE_ATTEMPTS = 10
_MOVE_PAUSE_SECONDS = 0.1


@dataclass(frozen=True)
class Stage:
    """One output that is not yet in place."""

    target: Target
    #: Holds the output under its final name, with its sidecars, and nothing else.
    folder: Path
    dressing: Dressing | None

    @property
    def draft(self) -> Target:
        """Where to write."""
        return replace(self.target, path=self.folder / self.target.path.name)


@contextmanager
def locked(targets: Iterable[Target], progress: Progress) -> Iterator[None]:
    """Wait until no other run, in this QGIS or in another, is replacing any of these files, and keep them out."""
    with ExitStack() as locks:
        # With one order for all, no two runs can each hold what the other waits for.
        for path in sorted({target.real_path for target in targets}):
            lock = QLockFile(str(path.with_name(f".{path.name}.lock")))
            while not lock.tryLock(_LOCK_POLL_MS):
                if lock.error() != QLockFile.LockError.LockFailedError:
                    with write_errors_for(path):
                        raise OSError("no file can be made beside it")
                progress.check()
            locks.callback(lock.unlock)
        yield


def put_in_place(stages: Sequence[Stage]) -> None:
    """Replace every target with its draft. After an error the earlier files are back, and the tables unchanged.

    The tables come last, since a transaction that is committed cannot be undone.
    """
    tables: dict[Path, list[Stage]] = {}
    with ExitStack() as undoable:
        for stage in stages:
            if is_in_existing_package(stage.target):
                tables.setdefault(stage.target.real_path, []).append(stage)
            else:
                undoable.enter_context(_files_swapped(stage))
        for package, its_stages in tables.items():
            undoable.enter_context(_tables_swapped(package, its_stages))


def is_in_existing_package(target: Target) -> bool:
    """Whether the target is a table in a file that may hold others, and so must itself stay."""
    return bool(target.table) and target.path.is_file() and target.path.stat().st_size > 0


def held_file(target: Target) -> Path | None:
    """A file of the target that cannot be replaced, as on Windows while any program has it open."""
    for path in target.existing_files():
        try:
            os.replace(path, path)  # which changes nothing, but needs the same rights
        except PermissionError:
            return path
        except FileNotFoundError:  # another run is replacing it
            continue
    return None


def held_error(path: Path) -> ChdError:
    return ChdError(f"{path} is open in another program or is protected; close it there, or choose another file.")


@contextmanager
def _files_swapped(stage: Stage) -> Iterator[None]:
    """Move the earlier files aside and the new ones in. If the block fails, move them all back."""
    target = stage.target
    with write_errors_for(target.path):
        new_files = {path: target.path.with_name(path.name) for path in stage.folder.iterdir()}
        in_the_way = {*target.existing_files(), *filter(os.path.lexists, new_files.values())}
        aside = new_folder_beside(target.path)
    old_files = {path: aside / path.name for path in sorted(in_the_way)}

    moved = []
    try:
        for origin, destination in [*old_files.items(), *new_files.items()]:
            _move(origin, destination, target)
            moved.append((origin, destination))
        yield
    except BaseException:
        # If this fails too, the folder aside is left, since it holds the only copy of the earlier output.
        for origin, destination in reversed(moved):
            _move(destination, origin, target)
        aside.rmdir()
        raise
    shutil.rmtree(aside, ignore_errors=True)


def _move(origin: Path, destination: Path, target: Target) -> None:
    with write_errors_for(target.path):
        for _ in range(_MOVE_ATTEMPTS):
            try:
                os.replace(origin, destination)
                return
            except PermissionError:
                time.sleep(_MOVE_PAUSE_SECONDS)
    raise held_error(target.path.with_name(origin.name))


@contextmanager
def _tables_swapped(path: Path, stages: Sequence[Stage]) -> Iterator[None]:
    """Copy the drafts into their package, and commit that once the block has succeeded."""
    with write_errors_for(path), opened_package(path, for_update=True) as package, package.transaction():
        for stage in stages:
            with opened_package(stage.draft.path) as draft:
                package.take_table(stage.target.table, draft)
        yield
