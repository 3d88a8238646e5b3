"""The one place where large matrix products are made.

Inside QGIS, numpy's product can be a hundred times slower than outside: its Windows build may lack a BLAS,
and on Linux GSL's plain loops take the place of the CBLAS functions. scipy calls the Fortran ones instead.
"""

from __future__ import annotations

import time
from functools import cache
from typing import Callable

import numpy as np

from .progress import Progress

_SLOW_FLOPS = 8e9
_Adder = Callable[[np.ndarray, np.ndarray, np.ndarray], None]


def _with_numpy(total: np.ndarray, left: np.ndarray, right: np.ndarray) -> None:
    total += left @ right


def _with_scipy(total: np.ndarray, left: np.ndarray, right: np.ndarray) -> None:
    from scipy.linalg import blas

    gemm = blas.sgemm if total.dtype == np.float32 else blas.dgemm
    # BLAS stores by columns, so it is given the transposed problem, and nothing needs copying.
    (a, flip_a), (b, flip_b) = ((m, True) if m.flags.f_contiguous else (m.T, False) for m in (right, left))
    result = gemm(1.0, a, b, 1.0, total.T, flip_a, flip_b, overwrite_c=True)
    if not np.may_share_memory(result, total):
        total[...] = result.T


def _flops(add: _Adder) -> float:
    # So small that it runs on one thread, which a busy machine cannot stall.
    size, fastest = 60, np.inf
    total, square = np.zeros((size, size), dtype=np.float32), np.ones((size, size), dtype=np.float32)
    for _ in range(30):
        start = time.perf_counter()
        add(total, square, square)
        fastest = min(fastest, time.perf_counter() - start)
    return 2 * size**3 / fastest


@cache
def _fastest() -> tuple[_Adder, float]:
    by_scipy, by_numpy = _flops(_with_scipy), _flops(_with_numpy)
    # scipy adds in place, so it wins unless its BLAS is clearly the poorer.
    if by_scipy < _SLOW_FLOPS and by_numpy > 2 * by_scipy:
        return _with_numpy, by_numpy
    return _with_scipy, by_scipy


def add_product(total: np.ndarray, left: np.ndarray, right: np.ndarray) -> None:
    """``total += left @ right``, for matrices of one float type. Fastest when each is contiguous."""
    if total.size and right.size:
        _fastest()[0](total, left, right)


def product(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    total = np.zeros((left.shape[0], right.shape[1]), dtype=np.result_type(left, right))
    add_product(total, left, right)
    return total


def warn_if_slow(operations: float, progress: Progress) -> None:
    """Say so when the lack of a BLAS will make this many operations take long."""
    flops = _fastest()[1]
    if flops < _SLOW_FLOPS and operations / flops > 10:
        progress.warn(
            f"Neither numpy nor scipy has a fast BLAS here ({flops / 1e9:.1f} GFLOPS), so this may take "
            f"{operations / flops / 60:.1f} minutes; install OpenBLAS (libopenblas0-pthread on Debian)."
        )
