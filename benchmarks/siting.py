"""Networks at the paper's size and the thesis's, and a portfolio from all cells in the box."""

from __future__ import annotations

from chd_toolbox.core import Extent

from .measure import FOLDER, Bench, weather


def siting(bench: Bench) -> None:
    paper = weather("network", extent=Extent(40, 64.75, 0, 24.75), steps=731, step_hours=24)
    job = {"VARIABLE": "windCF_on", "OUTPUT": FOLDER / "sites.gpkg", "REPORT": FOLDER / "siting.html"}
    for label, path, target_y in (("10,000 cells, 731 days", paper, 1.0), ("thesis-size", weather(), None)):
        for method in ("quadtree", "kmeans"):
            bench.whole_run(
                f"{method}, {label}",
                "chd:network",
                target_y,
                INPUT=path,
                METHOD=method,
                STRATA=FOLDER / "strata.gpkg",
                **job,
            )
    bench.whole_run("Ten sites from 21,014 cells", "chd:portfolio", target_y=1.0, INPUT=weather(), COUNT=10, **job)
