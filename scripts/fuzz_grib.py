"""The fuzzer's part for GRIB. Its inputs are text in which each character stands for one byte."""

from __future__ import annotations

import random
import tempfile
from pathlib import Path

import eccodes
import numpy as np

from chd_toolbox.core import Progress
from chd_toolbox.core.preparation.opening import open_source
from chd_toolbox.core.reading.options import Reading

_BYTES_AS_TEXT = "latin-1"
#: Lengths, counts and codes go wrong most interestingly at their ends, and at the sign bit.
_TELLING_BYTES = [0, 1, 2, 4, 0x7F, 0x80, 0xFE, 0xFF]
#: A mutated header may claim a huge grid of one constant value, which is sound but slow to read.
_MOST_CELLS_READ = 10_000
_GRID = {"Ni": 4, "Nj": 3, "iDirectionIncrementInDegrees": 10, "jDirectionIncrementInDegrees": 30}
_VARIANTS = [
    {"bitsPerValue": 16},
    {"bitsPerValue": 11, "bitmapPresent": 1},
    {"bitsPerValue": 8, "stepType": "accum", "stepRange": "0-6"},
    {"bitsPerValue": 24, "gridType": "rotated_ll"},
]


def samples() -> list[str]:
    """Small files of two steps, in both editions."""
    files = []
    for edition in (1, 2):
        for keys in _VARIANTS:
            messages = [_message(edition, {**_GRID, **keys, "dataTime": time}) for time in (0, 1200)]
            files.append(b"".join(messages).decode(_BYTES_AS_TEXT))
    return files


def _message(edition: int, keys: dict[str, object]) -> bytes:
    handle = eccodes.codes_grib_new_from_samples(f"regular_ll_sfc_grib{edition}")
    try:
        for name, value in keys.items():
            eccodes.codes_set(handle, name, value)
        eccodes.codes_set_values(handle, np.arange(12.0))
        return eccodes.codes_get_message(handle)
    finally:
        eccodes.codes_release(handle)


def with_one_byte_changed(text: str, rng: random.Random) -> str:
    """The length stays, since any other edit is caught by the first check of a message's end."""
    position = rng.randrange(len(text))
    byte = rng.choice([rng.randrange(256), rng.choice(_TELLING_BYTES)])
    return text[:position] + chr(byte) + text[position + 1 :]


def read_grib(text: str) -> None:
    quiet = Progress(warn=lambda _: None)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "a.grib"
        path.write_bytes(text.encode(_BYTES_AS_TEXT))
        with open_source(path, Reading(), quiet) as source:
            if source.places.size <= _MOST_CELLS_READ:
                list(source.stream(source.places.whole, quiet))
