"""Arrays that wait in a temporary file, for want of memory."""

from __future__ import annotations

from typing import IO

import numpy as np

from ..errors import ChdError


class Spooled:
    """An array that waits on disk, and gives back runs of its steps."""

    def __init__(self, file: IO[bytes], values: np.ndarray) -> None:
        self._file, self._offset = file, file.seek(0, 2)
        self._dtype, self._step_shape, self._step_bytes = values.dtype, values.shape[1:], values[0].nbytes
        try:
            file.write(np.ascontiguousarray(values).data.cast("B"))
            file.flush()
        except OSError as error:
            raise ChdError(
                f"The temporary folder cannot hold the unpacked data ({error.strerror}); "
                "free space or raise `MEMORY_MB`."
            ) from error

    def __getitem__(self, steps: slice) -> np.ndarray:
        self._file.seek(self._offset + steps.start * self._step_bytes)
        raw = self._file.read((steps.stop - steps.start) * self._step_bytes)
        return np.frombuffer(raw, self._dtype).reshape(-1, *self._step_shape)
