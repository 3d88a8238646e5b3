"""The yardstick, the data, and timing whole processes."""

from __future__ import annotations

import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable

import numpy as np

from chd_toolbox.core import write_demo
from chd_toolbox.core.writing.demo_weather import THESIS_EXTENT
from chd_toolbox.scripts.headless import ROOT, QgisProcess

FOLDER = ROOT / ".build" / "bench"
BOX_CELLS = 21_014
THESIS_STEPS = 8_784
#: Where /proc/stat counts the time that the host took, among the ticks of _cpu_ticks.
_STOLEN = 7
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


def verdict(is_met: bool, target: str) -> str:
    return f"target {target}: {'met' if is_met else 'MISSED'}"


@dataclass(frozen=True)
class WholeRun:
    seconds: float
    peak_mb: float
    #: The share of the CPU that the host of a virtual machine took for others.
    stolen_share: float


class Bench:
    """Prints each time in seconds and in Y, and judges it against its target.

    The yardstick Y is the time that one float32 product of all pairs in the Europe box would take:
    2 × 21,014² × 8,784 operations, at the rate of a 4,000³ product. A shared machine's speed drifts,
    so Y is measured again beside each whole run.
    """

    def __init__(self) -> None:
        self.qgis = QgisProcess(FOLDER / "profile")
        self.flops = float(np.median(self._rates()))
        print("Y is the time for all pairs of the Europe box's cells over a year of hours, as one float32 product.")
        self.show(f"Y at this machine's {self.flops / 1e9:.0f} GFLOPS", self.yardstick)

    @staticmethod
    def _rates() -> list[float]:
        """Three measurements of the operations a second."""
        square = np.random.default_rng(0).random((4000, 4000), dtype=np.float32)
        return [2 * 4000**3 / seconds(lambda: square @ square) for _ in range(3)]

    @property
    def yardstick(self) -> float:
        return 2 * BOX_CELLS**2 * THESIS_STEPS / self.flops

    def show(self, label: str, taken: float, note: str = "") -> None:
        print(f"{label:<50}{taken:>10.2f} s{taken / self.yardstick:>9.3f} Y  {note}", flush=True)

    def whole_run(self, label: str, algorithm: str, target_y: float | None = None, **parameters: object) -> float:
        """The seconds of the faster of two qgis_process runs, so that the input is in the system's cache."""
        runs = []
        rates = []
        for _ in range(2):
            runs.append(self._run_once(algorithm, parameters))
            rates += self._rates()
        self.flops = float(np.median(rates))
        fastest = min(runs, key=lambda run: run.seconds)
        notes = [
            f"peak {max(run.peak_mb for run in runs):,.0f} MB",
            f"Y {self.yardstick:.0f} s",
            f"host took {fastest.stolen_share:.0%} of the CPU",
        ]
        if target_y is not None:
            notes.insert(0, verdict(fastest.seconds <= target_y * self.yardstick, f"{target_y:g} Y"))
        self.show(label, fastest.seconds, "; ".join(notes))
        return fastest.seconds

    def _run_once(self, algorithm: str, parameters: dict[str, object]) -> WholeRun:
        command = [sys.executable, "-c", _LAUNCHER, *self.qgis.command(algorithm, **parameters)]
        ticks_before = _cpu_ticks()
        done = subprocess.run(command, env=self.qgis.environment, capture_output=True, text=True)
        if done.returncode:
            sys.exit(done.stderr)
        ticks = _cpu_ticks() - ticks_before
        taken, peak_mb = map(float, done.stdout.split())
        return WholeRun(taken, peak_mb, stolen_share=ticks[_STOLEN] / ticks.sum())
