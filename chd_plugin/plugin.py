"""What QGIS loads and unloads."""

from __future__ import annotations

import sys
from typing import Any

from qgis.core import Qgis, QgsApplication, QgsMessageLog, QgsProcessingProvider

from .required_packages import package_fault

_TITLE = "CHD Toolbox"


class ChdPlugin:
    """Adds the provider to Processing when the plugin is switched on, and removes it when it is switched off."""

    def __init__(self, iface: Any) -> None:
        #: The desktop's window. None in ``qgis_process``.
        self._iface = iface
        self._provider: QgsProcessingProvider | None = None
        self._has_started = False

    def initProcessing(self) -> None:
        """``qgis_process`` calls this alone; the desktop calls ``initGui``."""
        if self._has_started:
            return
        self._has_started = True
        try:
            # Late, so that the plugin can still say which package it lacks.
            from .provider import ChdProvider
        except Exception as error:  # a broken package can raise anything
            fault = package_fault(error)
            if fault is None:
                raise
            self._tell(fault)
            return
        self._provider = ChdProvider()
        QgsApplication.processingRegistry().addProvider(self._provider)

    def initGui(self) -> None:
        self.initProcessing()

    def unload(self) -> None:
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider(self._provider.id())
        self._provider = None
        self._has_started = False

    def _tell(self, fault: str) -> None:
        if self._iface is None:
            print(fault, file=sys.stderr, flush=True)
        else:
            QgsMessageLog.logMessage(fault, _TITLE, Qgis.MessageLevel.Critical)
            self._iface.messageBar().pushMessage(_TITLE, fault, Qgis.MessageLevel.Critical, duration=0)
