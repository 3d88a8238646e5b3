"""Synthetic correlations with a known CHD (Majid 2023, section 4.3.1).

At a distance d, the correlation is::

    ρ = 2^(-d/D) + ε

where ε is normal with mean 0, so ρ can exceed 1. To compare samplers fairly, all must meet the same noise. The thesis
therefore draws a hundred lists for each run, with one ε for every whole kilometre. A run's first visit to a kilometre
reads the first list, its second visit the second, and its 101st the first again.

Those lists would take 3 MB a run. We store none: each entry has a serial number, and a hash of that number gives its ε.
"""

from __future__ import annotations

import numpy as np

from .loop import FARTHEST_KM

_LISTS_PER_RUN = 100
#: One entry for each kilometre, from zero on.
_LIST_LENGTH = int(FARTHEST_KM) + 1
#: How many bits of a hash make a probability. With more, adding a half to them would round in float64.
_PROBABILITY_BITS = 52


class SyntheticProbe:
    """Gives 2^(-d / ``true_km``), plus noise whose standard deviation is ``noise``.

    ``run_numbers`` are the numbers of this probe's runs within the whole experiment. The noise depends only on the
    seed, that number, the kilometre, and how often the run has been there.
    """

    def __init__(self, run_numbers: np.ndarray, *, true_km: float, noise: float, seed: int) -> None:
        self._run_numbers = run_numbers
        self._true_km = true_km
        self._noise = noise
        self._hash_seed = np.random.SeedSequence(int(seed)).generate_state(1, np.uint64)
        #: [run, kilometre]
        self._visits = np.zeros((run_numbers.size, _LIST_LENGTH), dtype=np.int64)

    def measure(self, runs: np.ndarray, wanted_km: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The distances as they were wanted, and the correlations there, as [run, sample]."""
        kilometres = np.round(wanted_km).astype(np.int64)
        list_in_run = self._count_visits(runs, kilometres) % _LISTS_PER_RUN
        list_number = self._run_numbers[runs, None] * _LISTS_PER_RUN + list_in_run
        serial_number = list_number * _LIST_LENGTH + kilometres
        deviates = _standard_normal(_splitmix64(self._hash_seed, serial_number))
        return wanted_km, 2 ** (-wanted_km / self._true_km) + self._noise * deviates

    def _count_visits(self, runs: np.ndarray, kilometres: np.ndarray) -> np.ndarray:
        """Note these visits, and return how many to the same kilometre came before each, as [run, sample]."""
        earlier_visits = np.empty_like(kilometres)
        # One sample at a time, since two of the same iteration can share a kilometre.
        for sample in range(kilometres.shape[1]):
            visited = kilometres[:, sample]
            earlier_visits[:, sample] = self._visits[runs, visited]
            self._visits[runs, visited] += 1
        return earlier_visits


def _splitmix64(seed: np.ndarray, index: np.ndarray) -> np.ndarray:
    """64 random bits for each index: that output of the generator SplitMix64, which needs none of the earlier ones.

    The constants are the generator's own, and the arithmetic wraps at 2^64.
    """
    bits = seed + index.astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


def _standard_normal(bits: np.ndarray) -> np.ndarray:
    """The normal quantile of p = (k + 1/2) / 2^52, where k is the top 52 of 64 random bits. p is never 0 or 1."""
    from scipy.special import ndtri  # late, since scipy is slow to import

    top_bits = bits >> np.uint64(64 - _PROBABILITY_BITS)
    return ndtri((top_bits.astype(float) + 0.5) / 2.0**_PROBABILITY_BITS)
