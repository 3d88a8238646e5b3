"""The samplers' circle checks on real files, where those are at hand."""

from __future__ import annotations

import os
from pathlib import Path

from chd_toolbox.core import Extent, Progress, chd_random

from .measure import Bench

WORLD = Extent(-90, 90, -180, 180)
HARMONIE = "harmonie_scandinavia_wind.nc"
MAIN_CASE = "DMI HARMONIE capacity factor, interior"
CASES = {
    MAIN_CASE: (
        HARMONIE,
        Extent(54.5, 62.5, 7, 15.5),
        {"variable": "u100,v100", "convert": "wind_cf"},
    ),
    "The same, speed, up to the edges": (HARMONIE, WORLD, {"variable": "u100,v100"}),
    "NOAA GFS speed, global, 65 steps": ("gfs_global_wind.nc", WORLD, {}),
    "ERA5 temperature anomalies, Morocco": ("era5_valid_time_morocco_temperature.nc", WORLD, {"deseasonalise": True}),
    "ERA5 speed, Germany, one day": ("era5_valid_time_germany_wind.nc", WORLD, {}),
}


def accuracy(_: Bench) -> None:
    folder = Path(os.environ.get("CHD_TEST_DATA", "../shared/data")) / "grids"
    quiet = Progress(warn=lambda _: None)
    for label, (name, extent, options) in CASES.items():
        if not (folder / name).exists():
            print(f"{label}: skipped, for lack of {name} in CHD_TEST_DATA")
            continue
        methods = ["exact", "uncertainty", "ring"] if label == MAIN_CASE else ["exact", "ring"]
        exact, *others = (
            chd_random(folder / name, 400, extent=extent, method=m, progress=quiet, **options) for m in methods
        )
        for result in others:
            rows = result.to_dataframe()[exact.status.values == "ok"]
            print(
                f"| {label} | `{result.attrs['method']}` | {rows.samples.mean():.0f} | "
                f"{(rows.ok_chd == 1).mean():.1%} | {(rows.ok_small + rows.ok_big == 2).mean():.0%} | "
                f"{(rows.sigma_km / rows.chd_km).median():.1%} |"
            )
