"""Writing a file so that it appears whole or not at all."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .errors import ChdError


@contextmanager
def finished_file(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch path beside ``path``, and move it into place only if the block succeeds."""
    target = Path(path)
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".unfinished-", dir=target.parent) as folder:
            scratch = Path(folder) / "part"
            yield scratch
            os.replace(scratch, target)
            _replace_sidecar(scratch, target)
    except OSError as error:
        reason = error.strerror or error
        raise ChdError(f"Cannot write {target} ({reason}); choose a writable folder with free space.") from error


def _replace_sidecar(scratch: Path, target: Path) -> None:
    """GDAL keeps a CRS that the format cannot hold in an .aux.xml file, and would trust a stale one."""
    new_sidecar = Path(f"{scratch}.aux.xml")
    old_sidecar = Path(f"{target}.aux.xml")
    old_sidecar.unlink(missing_ok=True)
    if new_sidecar.exists():
        os.replace(new_sidecar, old_sidecar)
