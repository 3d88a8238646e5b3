"""The yardstick, the data, and timing whole processes."""

from __future__ import annotations

import subprocess
import sys
import time
from pathlib import Path
from typing import Any, Callable

import numpy as np

from chd_toolbox.core import write_demo
from chd_toolbox.core.writing.demo_weather import THESIS_EXTENT
from chd_toolbox.scripts.headless import ROOT, QgisProcess

FOLDER = ROOT / ".build" / "bench"
BOX_CELLS, THESIS_STEPS = 21_014, 8_784
# A child's peak memory includes its parent's at the fork, so a small process starts it.
_LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)
"""


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def weather(name: str = "thesis", **changes: Any) -> Path:
    """Synthetic weather of the thesis's size, made once and kept."""
    path = FOLDER / f"{name}.nc"
    if not path.exists():
        print(f"Making {path.name} (once)", flush=True)
        write_demo(
            path, **{"extent": THESIS_EXTENT, "cell_degrees": 0.25, "steps": THESIS_STEPS, "step_hours": 1, **changes}
        )
    return path


def _cpu_ticks() -> np.ndarray:
    return np.array(Path("/proc/stat").read_text().split()[1:9], dtype=float)


class Bench:
    """A shared machine's speed drifts, so Y is measured again beside each whole run."""

    def __init__(self) -> None:
        self.qgis = QgisProcess(FOLDER / "profile")
        self.flops = float(np.median(self._rates()))
        self.show(f"Y: all pairs in the box at {self.flops / 1e9:.0f} GFLOPS", self.yardstick)

    @staticmethod
    def _rates() -> list[float]:
        square = np.random.default_rng(0).random((4000, 4000), dtype=np.float32)
        return [2 * 4000**3 / seconds(lambda: square @ square) for _ in range(3)]

    @property
    def yardstick(self) -> float:
        return 2 * BOX_CELLS**2 * THESIS_STEPS / self.flops

    def show(self, label: str, taken: float, note: str = "") -> None:
        print(f"{label:<50}{taken:>10.2f} s{taken / self.yardstick:>9.3f} Y  {note}", flush=True)

    def whole_run(self, label: str, algorithm: str, **parameters: object) -> float:
        """The faster of two qgis_process runs, so that the input is in the system's cache."""
        command = [sys.executable, "-c", _LAUNCHER, *self.qgis.command(algorithm, **parameters)]
        runs, rates = [], []
        for _ in range(2):
            before = _cpu_ticks()
            done = subprocess.run(command, env=self.qgis.environment, capture_output=True, text=True)
            if done.returncode:
                sys.exit(done.stderr)
            spent = _cpu_ticks() - before
            runs.append([*map(float, done.stdout.split()), spent[7] / spent.sum()])
            rates += self._rates()
        self.flops = float(np.median(rates))
        (taken, _, stolen), peak_mb = min(runs), max(run[1] for run in runs)
        self.show(label, taken, f"peak {peak_mb:,.0f} MB; Y {self.yardstick:.0f} s; host took {stolen:.0%} of the CPU")
        return taken
