"""What QGIS loads and unloads."""

from __future__ import annotations

from qgis.core import QgsApplication

from .provider import PROVIDER_ID, ChdProvider


class ChdPlugin:
    """Adds the provider to Processing when the plugin is switched on, and removes it when it is switched off."""

    def __init__(self) -> None:
        self._provider: ChdProvider | None = None

    def initProcessing(self) -> None:
        """``qgis_process`` calls this alone; the desktop calls ``initGui``."""
        if self._provider is None:
            self._provider = ChdProvider()
            QgsApplication.processingRegistry().addProvider(self._provider)

    def initGui(self) -> None:
        self.initProcessing()

    def unload(self) -> None:
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider(PROVIDER_ID)
            self._provider = None
