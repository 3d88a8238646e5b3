"""Dressing an output: giving its layer a style, field aliases and metadata, both in its file and when it is loaded."""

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

#: Sets the renderer and labels of the layer that it is given.
Style = Callable[[Any], None]

#: Far more outputs than wait to be loaded at one time; the bound keeps a long session from collecting them for ever.
_MOST_WAITING_OUTPUTS = 1000
#: QGIS holds no Python reference to a post-processor. Without one here it is collected, and the style is lost.
_post_processors: deque[_DressOnLoad] = deque(maxlen=_MOST_WAITING_OUTPUTS)


@dataclass(frozen=True)
class Dressing:
    """All that one output gets beside its data."""

    title: str
    algorithm_id: str
    #: What was read and run, for the abstract in the metadata.
    record: Mapping[str, str]
    style: Style | None
    #: By field name.
    aliases: Mapping[str, str]
    #: For a raster, the band to show. Empty for a vector layer.
    band: str = ""

    def apply_to_output(self, destination: str, context: QgsProcessingContext) -> None:
        """Dress the temporary layer or the file at ``destination``, and the layer that QGIS may load from it."""
        temporary_layer = context.temporaryLayerStore().mapLayer(destination)
        if temporary_layer is not None:
            self.apply(temporary_layer)
        else:
            self._save_with_file(destination)
        # Asking for the details of loading without this test would itself register the layer for loading.
        if context.willLoadLayerOnCompletion(destination):
            self._apply_when_loaded(destination, context)

    def apply(self, layer: QgsMapLayer) -> None:
        """Dress a layer that is open."""
        for name, alias in self.aliases.items():
            index = layer.fields().lookupField(name)
            if alias and index >= 0:
                layer.setFieldAlias(index, alias)
        layer.setMetadata(self._metadata_for(layer))
        if self.style and layer.isSpatial():
            self.style(layer)

    def _metadata_for(self, layer: QgsMapLayer) -> QgsLayerMetadata:
        metadata = QgsLayerMetadata()
        metadata.setTitle(self.title)
        metadata.setType("dataset")
        metadata.setCrs(layer.crs())
        metadata.setAbstract("\n".join(f"{key}: {value}" for key, value in self.record.items()))
        metadata.setHistory([f"Made by {self.algorithm_id}, CHD Toolbox {version()}"])
        return metadata

    def _apply_when_loaded(self, destination: str, context: QgsProcessingContext) -> None:
        if self.band and _is_netcdf(destination):
            # QGIS opens one variable of a NetCDF file at a time, and Processing cannot name one.
            layer = self._open(destination)
            _load_instead(layer, destination, context)
            destination = layer.id()
        post_processor = _DressOnLoad(self)
        _post_processors.append(post_processor)
        context.layerToLoadOnCompletionDetails(destination).setPostProcessor(post_processor)

    def _save_with_file(self, destination: str) -> None:
        """Store the dressing in or beside the file, so that it opens dressed in any project."""
        file_name, _, layer_options = destination.partition("|")
        path = Path(file_name)
        if not path.is_file():
            return
        is_package = path.suffix.lower() == ".gpkg"
        if is_package and not layer_options:
            # A GeoPackage stores metadata only for a table that is opened by name.
            destination += f"|layername={_only_table(destination)}"
        layer = self._open(destination)
        if not layer.isValid():
            return
        self.apply(layer)
        if is_package:
            # QGIS 3.44 deprecates the first version.
            save_style = getattr(layer, "saveStyleToDatabaseV2", layer.saveStyleToDatabase)
            save_style(self.title, description="", useAsDefault=True, uiFileContent="")
            layer.saveDefaultMetadata()
        else:
            _save_sidecars(layer, path)

    def _open(self, destination: str) -> QgsMapLayer:
        """The output as a layer, without any style that an earlier run left beside it."""
        if not self.band:
            return QgsVectorLayer(destination, self.title, "ogr", QgsVectorLayer.LayerOptions(loadDefaultStyle=False))
        if _is_netcdf(destination):
            destination = f'NETCDF:"{destination}":{self.band}'
        return QgsRasterLayer(destination, self.title, "gdal", QgsRasterLayer.LayerOptions(loadDefaultStyle=False))


class _DressOnLoad(QgsProcessingLayerPostProcessorInterface):
    """QGIS calls this with the layer that it has added to the project."""

    def __init__(self, dressing: Dressing) -> None:
        super().__init__()
        self._dressing = dressing

    def postProcessLayer(self, layer: QgsMapLayer, context: object, feedback: object) -> None:
        self._dressing.apply(layer)
        layer.triggerRepaint()


def _is_netcdf(path: str) -> bool:
    return path.lower().endswith(".nc")


def _only_table(package: str) -> str:
    """The name of the table in a GeoPackage that has just been written as a whole."""
    tables = QgsProviderRegistry.instance().providerMetadata("ogr").querySublayers(package)
    return tables[0].name()


def _load_instead(layer: QgsMapLayer, destination: str, context: QgsProcessingContext) -> None:
    """Have Processing add this layer to the project, where it would have opened ``destination``."""
    to_load = context.layersToLoadOnCompletion()
    to_load[layer.id()] = to_load.pop(destination)
    context.temporaryLayerStore().addMapLayer(layer)
    context.setLayersToLoadOnCompletion(to_load)


def _save_sidecars(layer: QgsMapLayer, path: Path) -> None:
    """Write the style (.qml) and metadata (.qmd) that QGIS looks for beside a file."""
    if layer.isSpatial():
        layer.saveNamedStyle(str(path.with_suffix(".qml")))
    layer.saveNamedMetadata(str(path.with_suffix(".qmd")))
