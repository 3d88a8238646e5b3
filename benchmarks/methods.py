"""The sampler experiment beside a plain loop, and interpolation beside the exact map."""

from __future__ import annotations

import numpy as np
import xarray as xr
from scipy.optimize import curve_fit

from chd_toolbox.core import Progress
from chd_toolbox.core.sampling.experiment import Experiment, run_trial

from .measure import FOLDER, Bench, seconds, verdict, weather


def _plain_run(rng: np.random.Generator, iterations: int) -> None:
    distances, rhos, wanted, halving = [], [], np.array([100.0, 4000.0, 2050.0]), 400.0
    for _ in range(iterations + 1):
        distances = np.append(distances, wanted)
        rhos = np.append(rhos, 2 ** (-wanted / 400) + rng.normal(0, 0.15, wanted.size))
        (halving,), variance = curve_fit(lambda d, D: 2 ** (-d / D), distances, rhos, p0=[np.clip(halving, 50, 2000)])
        a, b = (halving + side * np.array([1.5, 2, 2.5, 3]) * np.sqrt(variance[0, 0]) for side in (-1, 1))
        with np.errstate(invalid="ignore"):
            wanted = np.where(a > 0, a * b * np.log2(b / a) / (b - a), rng.uniform(100, 4000, 4)).clip(100, 4000)


def compare(bench: Bench) -> None:
    experiment, rng = Experiment(), np.random.default_rng(0)
    ours = seconds(lambda: run_trial(experiment, "uncertainty", Progress()))
    plain = seconds(lambda: [_plain_run(rng, experiment.iterations) for _ in range(20)]) * experiment.runs / 20
    bench.show("One sampler, 300 runs: a curve_fit loop", plain, "extrapolated from 20 runs")
    bench.show(
        "One sampler, 300 runs: vectorised",
        ours,
        f"{plain / ours:.1f} times as fast; {verdict(plain >= 10 * ours, '10')}",
    )
    taken = bench.whole_run("chd:compare", "chd:compare", OUTPUT=FOLDER / "scores.csv", REPORT=FOLDER / "scores.html")
    print(f"chd:compare: {verdict(taken <= 60, '60 s')}")


def surfaces(bench: Bench) -> None:
    data, box = {"INPUT": weather(), "VARIABLE": "windCF_on"}, "-6.75,32.5,36.25,69.25"
    exact = xr.load_dataset(bench.qgis.run("chd:map", **data, OUTPUT=FOLDER / "map.nc")["OUTPUT"]).chd_km
    print(f"RMSE against the exact map, whose own standard deviation is {float(exact.std()):.1f} km:")
    for sampler in ("uncertainty", "exact"):
        points = bench.qgis.run("chd:random", **data, METHOD=sampler, OUTPUT=FOLDER / "points.gpkg")["OUTPUT"]
        for method in ("kriging", "idw", "nearest"):
            job = {"POINTS": points, "METHOD": method, "EXTENT": box, "CELL_DEGREES": 0.25}
            result = bench.qgis.run("chd:interpolate", **job, OUTPUT=FOLDER / "surface.nc")
            error = float(np.sqrt(((xr.load_dataset(result["OUTPUT"]).chd_km - exact) ** 2).mean()))
            print(f"  100 origins by {sampler}, {method}: {error:.1f} km (leave-one-out {result['CV_RMSE']:.1f} km)")
