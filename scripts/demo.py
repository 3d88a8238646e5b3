"""Runs the main job on synthetic weather, and leaves layers, a project and a map: python -m scripts.demo FOLDER"""

from __future__ import annotations

import sys
from pathlib import Path

from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsFillSymbol,
    QgsLayoutExporter,
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsLegendStyle,
    QgsPrintLayout,
    QgsProject,
    QgsRectangle,
    QgsReferencedRectangle,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QRectF
from qgis.PyQt.QtGui import QColor, QFont

from .headless import ROOT, QgisProcess

EUROPE_LAEA = (1_450_000, 1_150_000, 6_950_000, 5_950_000)
PAGE_MM = (229, 200)


def run_main_job(folder: Path) -> Path:
    qgis = QgisProcess(ROOT / ".build" / "profile")
    weather, package = folder / "synthetic_weather.nc", folder / "chd.gpkg"
    print("Making synthetic weather with chd:demo")
    qgis.run("chd:demo", OUTPUT=weather)
    print("Running chd:random")
    package.unlink(missing_ok=True)
    tables = {
        name: f"ogr:dbname='{package}' table=\"{table}\" (geom)"
        for name, table in (("OUTPUT", "points"), ("BUFFERS", "buffers"))
    }
    print("\n".join(qgis.run("chd:random", INPUT=weather, VARIABLE="windCF_on", **tables)["log"]))
    return package


def countries() -> QgsVectorLayer:
    world = Path(QgsApplication.pkgDataPath()) / "resources" / "data" / "world_map.gpkg"
    layer = QgsVectorLayer(f"{world}|layername=countries", "Countries", "ogr")
    look = {"color": "#f5f2ea", "outline_color": "#8d8d8d", "outline_width": "0.15"}
    layer.renderer().setSymbol(QgsFillSymbol.createSimple(look))
    return layer


def map_layout(project: QgsProject, title: str) -> QgsPrintLayout:
    layout = QgsPrintLayout(project)
    layout.initializeDefaults()
    layout.setName("Map")
    layout.pageCollection().page(0).setPageSize(QgsLayoutSize(*PAGE_MM))
    view, legend, heading = QgsLayoutItemMap(layout), QgsLayoutItemLegend(layout), QgsLayoutItemLabel(layout)
    view.attemptSetSceneRect(QRectF(0, 0, *PAGE_MM))
    view.setCrs(project.crs())
    view.zoomToExtent(QgsRectangle(*EUROPE_LAEA))
    view.setBackgroundColor(QColor("#e3edf3"))
    heading.setText(title)
    heading.setFont(QFont("DejaVu Sans", 12, QFont.Weight.Bold))
    heading.setMargin(2)
    heading.setBackgroundEnabled(True)
    heading.attemptSetSceneRect(QRectF(0, 0, PAGE_MM[0], 9))
    legend.setLinkedMap(view)
    for part in (QgsLegendStyle.Style.Subgroup, QgsLegendStyle.Style.SymbolLabel):
        legend.setStyleFont(part, QFont("DejaVu Sans", 8))
    legend.attemptMove(QgsLayoutPoint(2, 11))
    for item in (view, legend, heading):
        layout.addLayoutItem(item)
    return layout


def draw(package: Path) -> None:
    project = QgsProject.instance()
    project.setCrs(QgsCoordinateReferenceSystem("EPSG:3035"))
    project.addMapLayer(countries())
    for table in ("buffers", "points"):
        layer = QgsVectorLayer(f"{package}|layername={table}", f"CHD {table}", "ogr")
        project.addMapLayer(layer, False)
        project.layerTreeRoot().insertLayer(0, layer)
    project.viewSettings().setDefaultViewExtent(QgsReferencedRectangle(QgsRectangle(*EUROPE_LAEA), project.crs()))
    layout = map_layout(project, "Correlation Halving Distance (km) at 100 random origins, synthetic wind")
    project.layoutManager().addLayout(layout)
    image = QgsLayoutExporter(layout).renderPageToImage(0, dpi=120)
    if not (image.save(str(package.with_suffix(".png"))) and project.write(str(package.with_suffix(".qgz")))):
        sys.exit(f"Cannot write the map or the project in {package.parent}")
    project.clear()


if __name__ == "__main__":
    target = Path(sys.argv[1]).resolve()
    target.mkdir(parents=True, exist_ok=True)
    layers = run_main_job(target)
    application = QgsApplication([], False, str(ROOT / ".build" / "profile"))
    application.initQgis()
    draw(layers)
    application.exitQgis()
    print(f"Done. In {target}: chd.gpkg (layers), chd.qgz (QGIS project), chd.png (map)")
