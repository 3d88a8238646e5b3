"""Giving an output layer its style, aliases and metadata, both when it is loaded and in its file."""

from __future__ import annotations

from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable

from qgis.core import (
    QgsLayerMetadata,
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingLayerPostProcessorInterface,
    QgsProviderRegistry,
    QgsRasterLayer,
    QgsVectorLayer,
)

from ..about import version

Style = Callable[[Any], None]


@dataclass(frozen=True)
class Dressing:
    title: str
    algorithm_id: str
    record: Mapping[str, str]
    style: Style | None
    aliases: Mapping[str, str]
    #: For a raster, the band to show.
    band: str = ""

    def apply_to_output(self, destination: str, context: QgsProcessingContext) -> None:
        temporary = context.temporaryLayerStore().mapLayer(destination)
        if temporary is not None:
            self.apply(temporary)
        else:
            self._save_with(destination)
        # Asking for the details first would register the layer for loading.
        if not context.willLoadLayerOnCompletion(destination):
            return
        if self.band and destination.lower().endswith(".nc"):
            # QGIS opens one variable of a NetCDF file at a time, and Processing cannot name one.
            layer, loads = self._open_raster(destination), context.layersToLoadOnCompletion()
            context.temporaryLayerStore().addMapLayer(layer)
            context.setLayersToLoadOnCompletion(
                {layer.id() if key == destination else key: loads[key] for key in loads}
            )
            destination = layer.id()
        _waiting.append(_OnLoad(self))
        context.layerToLoadOnCompletionDetails(destination).setPostProcessor(_waiting[-1])

    def apply(self, layer: QgsMapLayer) -> None:
        for name, alias in self.aliases.items():
            index = layer.fields().lookupField(name)
            if alias and index >= 0:
                layer.setFieldAlias(index, alias)
        metadata = QgsLayerMetadata()
        metadata.setTitle(self.title)
        metadata.setType("dataset")
        metadata.setCrs(layer.crs())
        metadata.setAbstract("\n".join(f"{key}: {value}" for key, value in self.record.items()))
        metadata.setHistory([f"Made by {self.algorithm_id}, CHD Toolbox {version()}"])
        layer.setMetadata(metadata)
        if self.style and layer.isSpatial():
            self.style(layer)

    def _open_raster(self, path: str) -> QgsRasterLayer:
        source = f'NETCDF:"{path}":{self.band}' if path.lower().endswith(".nc") else path
        return QgsRasterLayer(source, self.title, "gdal", QgsRasterLayer.LayerOptions(False))

    def _save_with(self, destination: str) -> None:
        """So that the file opens dressed in any project, also when qgis_process made it."""
        path = Path(destination.partition("|")[0])
        if not path.is_file():
            return
        is_package = path.suffix.lower() == ".gpkg"
        if is_package and "|" not in destination:  # a package stores metadata only for a named table
            destination += f"|layername={_only_table(destination)}"
        if self.band:
            layer = self._open_raster(destination)
        else:
            layer = QgsVectorLayer(destination, self.title, "ogr", QgsVectorLayer.LayerOptions(False))
        if not layer.isValid():
            return
        self.apply(layer)
        if is_package:
            layer.saveStyleToDatabase(self.title, "", True, "")
            layer.saveDefaultMetadata()
        else:
            if layer.isSpatial():
                layer.saveNamedStyle(str(path.with_suffix(".qml")))
            layer.saveNamedMetadata(str(path.with_suffix(".qmd")))


def _only_table(package: str) -> str:
    return QgsProviderRegistry.instance().providerMetadata("ogr").querySublayers(package)[0].name()


class _OnLoad(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, dressing: Dressing) -> None:
        super().__init__()
        self._dressing = dressing

    def postProcessLayer(self, layer: QgsMapLayer, context: object, feedback: object) -> None:
        self._dressing.apply(layer)
        layer.triggerRepaint()


# Without a Python reference a post-processor is collected, and the style silently vanishes.
_waiting: deque[_OnLoad] = deque(maxlen=1000)
