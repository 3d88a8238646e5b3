"""make bench, or some parts of it: make bench ARGS=origins"""

from __future__ import annotations

import sys

from . import accuracy, maps, methods, resampling, siting
from .measure import FOLDER, Bench, weather


def origins(bench: Bench) -> None:
    job = {
        "INPUT": weather(),
        "VARIABLE": "windCF_on",
        "OUTPUT": FOLDER / "points.gpkg",
        "BUFFERS": FOLDER / "buffers.gpkg",
    }
    bench.whole_run("100 origins, uncertainty", "chd:random", target_y=0.25, **job)
    bench.whole_run("100 origins, exact", "chd:random", METHOD="exact", **job)


PARTS = {
    "origins": origins,
    "map": maps.europe,
    "thesis": maps.thesis_way,
    "scaling": maps.scaling,
    "compare": methods.compare,
    "surfaces": methods.surfaces,
    "siting": siting.siting,
    "bootstrap": resampling.bootstrap,
    "accuracy": accuracy.accuracy,
}

if __name__ == "__main__":
    weather()
    started = Bench()
    for name in sys.argv[1:] or PARTS:
        PARTS[name](started)
