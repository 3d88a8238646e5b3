"""The layers that QGIS has open on an output: closing them while it is replaced, and opening them on the new one.

An open layer keeps the old pixels, columns and statistics, and on Windows it locks its file. Apart from ``target_of``,
all of this is for the main thread.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from qgis.core import (
    QgsDataProvider,
    QgsMapLayer,
    QgsProcessingContext,
    QgsProviderRegistry,
    QgsRasterLayer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QThread

from ...core.errors import ChdError
from .targets import Target

#: One variable of a NetCDF file, as GDAL and the mesh reader name it.
_NETCDF_VARIABLE = re.compile(r'NETCDF:"?(?P<path>.+?)"?(:(?P<variable>\w+))?', re.IGNORECASE)


@dataclass(frozen=True)
class LoadedLayer:
    """A layer, and the output that would replace what it shows."""

    layer: QgsMapLayer
    output: Target
    #: What to open afterwards.
    source: str

    def close(self) -> None:
        if self.layer.isValid():
            # Only this closes the spare connections that QGIS keeps for drawing.
            self.layer.dataProvider().reloadData()
        self._set_source("")

    def open(self, fresh_style: bool = False) -> None:
        self._set_source(self.source, fresh_style)
        self.layer.triggerRepaint()

    def _set_source(self, source: str, fresh_style: bool = False) -> None:
        options = QgsDataProvider.ProviderOptions()
        options.transformContext = self.layer.transformContext()
        self.layer.setDataSource(source, self.layer.name(), self.layer.providerType(), options, fresh_style)


def target_of(layer: QgsMapLayer) -> Target | None:
    """The file or table that the layer shows, if it shows one."""
    in_netcdf = _NETCDF_VARIABLE.fullmatch(layer.source())
    if in_netcdf:
        return Target(Path(in_netcdf["path"]))
    uri = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    if not uri.get("path"):
        return None
    return Target(Path(uri["path"]), uri.get("layerName") or "")


def netcdf_variable_of(layer: QgsMapLayer) -> str:
    """The variable that a layer on a NetCDF file names, if it names one."""
    in_netcdf = _NETCDF_VARIABLE.fullmatch(layer.source())
    return (in_netcdf["variable"] or "") if in_netcdf else ""


def layers_on(outputs: Iterable[Target], context: QgsProcessingContext) -> list[LoadedLayer]:
    """The layers that show any of these. Refuses one that is being edited, since its edits would be lost."""
    layers = _open_layers(context)
    found = []
    for output in outputs:
        for layer in layers:
            loaded = _as_loaded_on(output, layer)
            if loaded is None:
                continue
            if layer.isEditable():
                raise ChdError(
                    f"The layer {layer.name()} is being edited, so {output.path.name} cannot be replaced; "
                    "stop editing it, or choose another file."
                )
            found.append(loaded)
    return found


@contextmanager
def closed(layers: Sequence[LoadedLayer]) -> Iterator[None]:
    """Close the layers for the length of the block. They keep their ids, names, filters and places in the project."""
    for loaded in layers:
        loaded.close()
    try:
        yield
    finally:
        for loaded in layers:
            loaded.open()


def forget_old_data(loaded: LoadedLayer) -> None:
    """Drop what was chosen for the earlier values: a selection of features, or the range of a raster's colours."""
    if isinstance(loaded.layer, QgsVectorLayer):
        loaded.layer.removeSelection()
    elif isinstance(loaded.layer, QgsRasterLayer):
        loaded.open(fresh_style=True)


def _open_layers(context: QgsProcessingContext) -> list[QgsMapLayer]:
    """Those of the project, and those that earlier runs with the same context have opened."""
    stores = [context.temporaryLayerStore()]
    if context.project() is not None:
        stores.append(context.project().layerStore())
    in_this_thread = [store for store in stores if store.thread() == QThread.currentThread()]
    return [layer for store in in_this_thread for layer in store.mapLayers().values()]


def _as_loaded_on(output: Target, layer: QgsMapLayer) -> LoadedLayer | None:
    shown = target_of(layer)
    if shown is None or not shown.is_in_same_file(output):
        return None
    if shown.table or not output.table:
        return LoadedLayer(layer, output, layer.source()) if shown.overlaps(output) else None
    if layer.providerType() != "ogr":  # such as a raster in the same GeoPackage
        return None
    # The layer counts its way to its table, and replacing that changes their order.
    source, table = _with_table_named(layer)
    return LoadedLayer(layer, output, source) if table.lower() == output.table.lower() else None


def _with_table_named(layer: QgsMapLayer) -> tuple[str, str]:
    """The source of a layer on a GeoPackage with its table given by name, and that name."""
    ogr = QgsProviderRegistry.instance().providerMetadata("ogr")
    uri = ogr.decodeUri(layer.source())
    number = uri.pop("layerId", None) or 0
    names = {table.layerNumber(): table.name() for table in ogr.querySublayers(uri["path"])}
    uri["layerName"] = names.get(number, "")
    return ogr.encodeUri(uri), uri["layerName"]
