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
            # GDAL keeps a CRS that the format cannot hold in this sidecar, and would trust a stale one.
            Path(f"{target}.aux.xml").unlink(missing_ok=True)
            if Path(f"{scratch}.aux.xml").exists():
                os.replace(f"{scratch}.aux.xml", f"{target}.aux.xml")
    except OSError as error:
        raise ChdError(
            f"Cannot write {target} ({error.strerror or error}); choose a writable folder with free space."
        ) from error
