"""The memory budget of a run."""

from __future__ import annotations

from dataclasses import dataclass

#: Longer slabs make no product faster, and would slow the answer to a cancel.
_MOST_SLAB_STEPS = 1024
_MOST_SLAB_VALUES = 24_000_000
#: A value may exist at once as two components, their speed, its conversion, a mask and its square.
_BYTES_PER_SLAB_VALUE = 24
#: What cannot be split may borrow this much of the 500 MB that a run has beside MEMORY_MB.
OVERDRAFT_BYTES = 128 * 2**20


@dataclass(frozen=True)
class Memory:
    """How MEMORY_MB is shared out."""

    megabytes: int

    @property
    def sums_bytes(self) -> int:
        """For what a pass accumulates."""
        return self.megabytes * 2**20 // 2

    @property
    def chunk_bytes(self) -> int:
        """For decompressed chunks that wait to be handed out as slabs."""
        return self.megabytes * 2**20 // 4

    def slab_steps(self, cells: int) -> int:
        values = min(self.megabytes * 2**20 // 4 // _BYTES_PER_SLAB_VALUE, _MOST_SLAB_VALUES)
        return max(1, min(values // cells, _MOST_SLAB_STEPS))
