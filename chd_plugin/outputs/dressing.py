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
from qgis.PyQt import sip

from ...core.reading.backends.store import NETCDF_LOCK
from ..about import version
from .package_tables import STYLE_MARK
from .targets import Target

#: Sets the renderer and labels of the layer that it is given.
Style = Callable[[Any], None]

_NOT_STORED = "its style or metadata cannot be stored"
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
        """Dress the temporary layer at ``destination``, and the layer that QGIS may load from it."""
        temporary_layer = context.temporaryLayerStore().mapLayer(destination)
        if temporary_layer is not None:
            self.apply(temporary_layer)
        # Asking for the details of loading without this test would itself register the layer for loading.
        if context.willLoadLayerOnCompletion(destination):
            self._apply_when_loaded(destination, context)

    def fits(self, layer: QgsMapLayer, netcdf_variable: str) -> bool:
        """Whether a layer on the output's file shows what this was made for, and not another variable or a mesh."""
        kind = QgsRasterLayer if self.band else QgsVectorLayer
        return isinstance(layer, kind) and layer.isValid() and netcdf_variable in ("", self.band)

    def apply(self, layer: QgsMapLayer) -> None:
        """Dress a layer that is open."""
        for name, alias in self.aliases.items():
            index = layer.fields().lookupField(name)
            if alias and index >= 0:
                layer.setFieldAlias(index, alias)
        layer.setMetadata(self._metadata_for(layer))
        if self.style and layer.isSpatial():
            self.style(layer)

    def save_with(self, draft: Target) -> None:
        """Store the dressing in or beside a new file, so that it opens dressed in any project. Raises ``OSError``."""
        is_package = draft.suffix == ".gpkg"
        if is_package and not draft.table:
            # A GeoPackage stores metadata only for a table that is opened by name.
            draft = Target(draft.path, _only_table(draft.path))
        with NETCDF_LOCK:
            layer = self._open(draft.source)
            try:
                if not (is_package or layer.isValid()):  # QGIS writes some formats that it cannot open
                    return
                self.apply(layer)
                if is_package:
                    _save_in_package(layer)
                else:
                    _save_sidecars(layer, draft.path)
            finally:
                _close(layer)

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
            layer = _loaded_or_kept(self._open(destination), context)
            _load_instead(layer, destination, context)
            destination = layer.id()
        post_processor = _DressOnLoad(self)
        _post_processors.append(post_processor)
        context.layerToLoadOnCompletionDetails(destination).setPostProcessor(post_processor)

    def _open(self, source: str) -> QgsMapLayer:
        """The output as a layer, without a stored style, and without asking the user for a CRS that it lacks."""
        kind = QgsRasterLayer if self.band else QgsVectorLayer
        options = kind.LayerOptions(loadDefaultStyle=False)
        options.skipCrsValidation = True
        if not self.band:
            return QgsVectorLayer(source, self.title, "ogr", options)
        if _is_netcdf(source):
            source = f'NETCDF:"{source}":{self.band}'
        return QgsRasterLayer(source, self.title, "gdal", options)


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


def _only_table(package: Path) -> str:
    """The name of the table in a GeoPackage that has just been written as a whole."""
    tables = QgsProviderRegistry.instance().providerMetadata("ogr").querySublayers(str(package))
    return tables[0].name()


def _loaded_or_kept(layer: QgsMapLayer, context: QgsProcessingContext) -> QgsMapLayer:
    """The project's layer of the same source, as Processing takes for other formats, or else this one, stored."""
    in_project = [] if context.project() is None else context.project().mapLayers().values()
    for other in in_project:
        if other.source() == layer.source():
            return other
    return context.temporaryLayerStore().addMapLayer(layer)


def _load_instead(layer: QgsMapLayer, destination: str, context: QgsProcessingContext) -> None:
    """Have Processing add this layer to the project, where it would have opened ``destination``."""
    to_load = context.layersToLoadOnCompletion()
    to_load[layer.id()] = to_load.pop(destination)
    context.setLayersToLoadOnCompletion(to_load)


def _save_in_package(layer: QgsVectorLayer) -> None:
    """Only for a new GeoPackage: where a style of the same name exists, older QGIS opens a dialog."""
    # QGIS 3.44 deprecates the first version.
    save_style = getattr(layer, "saveStyleToDatabaseV2", layer.saveStyleToDatabase)
    save_style(layer.name(), description=STYLE_MARK, useAsDefault=True, uiFileContent="")
    style_count, *_ = layer.listStylesInDatabase()
    _, has_metadata = layer.saveDefaultMetadata()
    if style_count < 1 or not has_metadata:
        raise OSError(_NOT_STORED)


def _save_sidecars(layer: QgsMapLayer, path: Path) -> None:
    """Write the style (.qml) and metadata (.qmd) that QGIS looks for beside a file."""
    outcomes = [layer.saveNamedMetadata(str(path.with_suffix(".qmd")))]
    if layer.isSpatial():
        outcomes.append(layer.saveNamedStyle(str(path.with_suffix(".qml"))))
    if not all(is_saved for _, is_saved in outcomes):
        raise OSError(_NOT_STORED)


def _close(layer: QgsMapLayer) -> None:
    """Let go of the file at once, so that it can be moved."""
    if isinstance(layer, QgsVectorLayer) and layer.isValid():
        # Only this closes the spare connections that QGIS keeps.
        layer.dataProvider().reloadData()
    sip.delete(layer)
