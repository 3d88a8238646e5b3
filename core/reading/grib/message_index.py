"""Walking through a GRIB file from message to message, without reading any values."""

from __future__ import annotations

from typing import BinaryIO

from . import edition1, edition2
from .headers import Field
from .octets import Malformed, read_exactly

_START = b"GRIB"
_END = b"7777"
_EDITION_OCTET = 8
_READERS = {1: edition1.read_message, 2: edition2.read_message}
#: Producers fill up blocks with zeros, and end a bulletin with a line break and ETX.
_PADDING = b"\0\r\n\x03"
#: A bulletin's heading may stand before a message. Anything longer is what is left of a message.
_LONGEST_HEADING = 100
#: Most gaps are empty or short, so the search for the next message reads little at a time.
_SEARCH_BYTES = 256


def index_fields(file: BinaryIO) -> list[Field]:
    """Every field in the file, in order. Raises ``Malformed`` rather than pass over a broken message."""
    size = file.seek(0, 2)
    fields: list[Field] = []
    offset = _next_message(file, 0)
    while offset is not None:
        edition = read_exactly(file, offset, _EDITION_OCTET)[-1]
        if edition not in _READERS:
            raise Malformed(f"a message is of the unknown edition {edition}")
        fields += _READERS[edition](file, offset)
        end = fields[-1].message.end
        if end > size:
            raise Malformed("its last message is incomplete")
        if read_exactly(file, end - len(_END), len(_END)) != _END:
            raise Malformed(f"the message at byte {offset:,} does not end where it should")
        offset = _next_message(file, end)
    return fields


def _next_message(file: BinaryIO, offset: int) -> int | None:
    """Where the next message starts, past padding and a heading; None if only padding is left."""
    while True:
        file.seek(offset)
        block = file.read(_SEARCH_BYTES)
        if not block:
            return None
        padding = len(block) - len(block.lstrip(_PADDING))
        if not padding:
            break
        offset += padding
    heading, start, _ = block.partition(_START)
    if not start or len(heading) > _LONGEST_HEADING or _END in heading:
        raise Malformed(f"what stands at byte {offset:,} is not a whole message")
    return offset + len(heading)
