"""The one place where large matrix products are made.

Inside QGIS, numpy's product can be a hundred times slower than outside: its Windows build may lack a BLAS,
and on Linux GSL's plain loops take the place of the CBLAS functions. scipy calls the Fortran ones instead.
Both routes are timed once, and the better one serves the whole process.
"""

from __future__ import annotations

import time
from dataclasses import dataclass
from functools import cache
from typing import Callable

import numpy as np

from .progress import Progress

#: Operations a second. Plain loops reach about 2 billion, and a tuned BLAS well over 20.
_SLOW_FLOPS = 8e9
#: The trial product is so small that it runs on one thread, which a busy machine cannot stall.
_TRIAL_SIZE = 60
_TRIALS = 30
#: A shorter wait is not worth a warning.
_LONG_WAIT_SECONDS = 10

#: Does ``total += left @ right``.
_Adder = Callable[[np.ndarray, np.ndarray, np.ndarray], None]


@dataclass(frozen=True)
class _Route:
    add: _Adder
    flops: float


def _with_numpy(total: np.ndarray, left: np.ndarray, right: np.ndarray) -> None:
    total += left @ right


def _with_scipy(total: np.ndarray, left: np.ndarray, right: np.ndarray) -> None:
    """BLAS stores matrices by columns, so it is given totalᵀ += rightᵀ leftᵀ, for which nothing needs copying."""
    from scipy.linalg import blas

    gemm = blas.sgemm if total.dtype == np.float32 else blas.dgemm
    first, transpose_first = _transposed_for_blas(right)
    second, transpose_second = _transposed_for_blas(left)
    result = gemm(
        alpha=1.0,
        a=first,
        b=second,
        beta=1.0,
        c=total.T,
        trans_a=transpose_first,
        trans_b=transpose_second,
        overwrite_c=True,
    )
    if not np.may_share_memory(result, total):  # a total that is not contiguous was copied
        total[...] = result.T


def _transposed_for_blas(matrix: np.ndarray) -> tuple[np.ndarray, bool]:
    """An array that is stored by columns, and whether BLAS must still transpose it to get matrixᵀ."""
    if matrix.flags.f_contiguous:
        return matrix, True
    return matrix.T, False


def _flops(add: _Adder) -> float:
    """The route's operations a second: 2n³ over the shortest time for a product of two n × n matrices."""
    total = np.zeros((_TRIAL_SIZE, _TRIAL_SIZE), dtype=np.float32)
    square = np.ones_like(total)
    shortest_seconds = np.inf
    for _ in range(_TRIALS):
        start = time.perf_counter()
        add(total, square, square)
        shortest_seconds = min(shortest_seconds, time.perf_counter() - start)
    return 2 * _TRIAL_SIZE**3 / shortest_seconds


@cache
def _best_route() -> _Route:
    """scipy adds in place, so it wins unless its BLAS is slow and numpy's is clearly faster."""
    by_scipy = _Route(_with_scipy, _flops(_with_scipy))
    by_numpy = _Route(_with_numpy, _flops(_with_numpy))
    if by_scipy.flops < _SLOW_FLOPS and by_numpy.flops > 2 * by_scipy.flops:
        return by_numpy
    return by_scipy


def add_product(total: np.ndarray, left: np.ndarray, right: np.ndarray) -> None:
    """``total += left @ right``, for matrices of one float type. It is fastest when each is contiguous."""
    if total.size and right.size:
        _best_route().add(total, left, right)


def product(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """``left @ right``, for two matrices."""
    total = np.zeros((left.shape[0], right.shape[1]), dtype=np.result_type(left, right))
    add_product(total, left, right)
    return total


def warn_if_slow(operations: float, progress: Progress) -> None:
    """Warn when the lack of a BLAS will make this many floating-point operations take long."""
    flops = _best_route().flops
    seconds = operations / flops
    if flops < _SLOW_FLOPS and seconds > _LONG_WAIT_SECONDS:
        progress.warn(
            f"Neither numpy nor scipy has a fast BLAS here ({flops / 1e9:.1f} GFLOPS), so this may take "
            f"{seconds / 60:.1f} minutes; install OpenBLAS (libopenblas0-pthread on Debian)."
        )
