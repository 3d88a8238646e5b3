"""Arrays that wait in a temporary file, for want of memory."""

from __future__ import annotations

import os
from typing import IO

import numpy as np

from ..errors import ChdError


class Spooled:
    """An array of [step, ...] on disk, from which ``spooled[start:stop]`` reads a run of steps back."""

    def __init__(self, file: IO[bytes], values: np.ndarray) -> None:
        """Append the values to the file. Several arrays may share one file, which the caller closes."""
        self._file = file
        self._first_byte = file.seek(0, os.SEEK_END)
        self._dtype = values.dtype
        self._step_shape = values.shape[1:]
        self._step_bytes = values[0].nbytes
        try:
            # A view of the array's bytes, since tobytes() would copy them.
            file.write(np.ascontiguousarray(values).data.cast("B"))
            file.flush()
        except OSError as error:
            raise ChdError(
                f"The temporary folder cannot hold the unpacked data ({error.strerror}); "
                "free some space there, or raise `MEMORY_MB` so that the data stays in memory."
            ) from error

    def __getitem__(self, steps: slice) -> np.ndarray:
        """The slice needs both its ends, within the array. The result is read-only."""
        step_count = steps.stop - steps.start
        self._file.seek(self._first_byte + steps.start * self._step_bytes)
        content = self._file.read(step_count * self._step_bytes)
        return np.frombuffer(content, self._dtype).reshape(-1, *self._step_shape)
