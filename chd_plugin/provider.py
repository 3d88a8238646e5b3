"""The Processing provider."""

from __future__ import annotations

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from .about import RESOURCES, version
from .algorithms.compare import Compare
from .algorithms.correlation import Correlation
from .algorithms.correlogram import Correlogram
from .algorithms.demo import Demo
from .algorithms.extract import Extract
from .algorithms.inspection import Inspect
from .algorithms.interpolate import Interpolate
from .algorithms.map import Map
from .algorithms.points import ChosenOrigins
from .algorithms.random_origins import RandomOrigins

ALGORITHMS = (ChosenOrigins, RandomOrigins, Map, Correlation, Correlogram, Interpolate, Compare, Demo, Inspect, Extract)


class ChdProvider(QgsProcessingProvider):
    def id(self) -> str:
        return "chd"

    def name(self) -> str:
        return "CHD Toolbox"

    def versionInfo(self) -> str:
        return version()

    def icon(self) -> QIcon:
        return QIcon(self.svgIconPath())

    def svgIconPath(self) -> str:
        return str(RESOURCES / "icon.svg")

    def supportedOutputRasterLayerExtensions(self) -> list[str]:
        return ["tif", "nc"]

    def loadAlgorithms(self) -> None:
        for algorithm in ALGORITHMS:
            self.addAlgorithm(algorithm())
