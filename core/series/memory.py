"""The memory budget of a run: half for sums, a quarter for decompressed chunks, and a quarter for slabs."""

from __future__ import annotations

from dataclasses import dataclass

BYTES_PER_MEGABYTE = 2**20
#: Beside its budget, a run is allowed 500 MB for QGIS and the libraries. What cannot be split may borrow this much.
OVERDRAFT_BYTES = 128 * BYTES_PER_MEGABYTE

#: Each use gets one part in so many of the budget.
_SUMS_DIVISOR = 2
_CHUNK_DIVISOR = 4
_SLAB_DIVISOR = 4
#: Larger slabs make no matrix product faster, and would slow the answer to a cancel.
_MOST_SLAB_STEPS = 1024
_MOST_SLAB_VALUES = 24_000_000
#: Four bytes, six times: a value may exist at once as two components, their speed, its conversion, a mask and a square.
_BYTES_PER_SLAB_VALUE = 24


@dataclass(frozen=True)
class Memory:
    """How the option MEMORY_MB is shared out."""

    megabytes: int

    @property
    def sums_bytes(self) -> int:
        """The room for what a pass over the record accumulates."""
        return self._bytes // _SUMS_DIVISOR

    @property
    def chunk_bytes(self) -> int:
        """The room for a file's decompressed chunks, while they wait to be handed out as slabs."""
        return self._bytes // _CHUNK_DIVISOR

    def slab_steps(self, cells: int) -> int:
        """The most steps that a slab of so many cells may have. It is never less than one."""
        values_in_budget = self._bytes // _SLAB_DIVISOR // _BYTES_PER_SLAB_VALUE
        steps = min(values_in_budget, _MOST_SLAB_VALUES) // cells
        return max(1, min(steps, _MOST_SLAB_STEPS))

    @property
    def _bytes(self) -> int:
        return self.megabytes * BYTES_PER_MEGABYTE


def megabytes_for_chunks(chunk_bytes: int) -> int:
    """The budget that leaves this much room for chunks, rounded down."""
    return chunk_bytes * _CHUNK_DIVISOR // BYTES_PER_MEGABYTE
