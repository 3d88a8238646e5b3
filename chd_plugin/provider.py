"""The Processing provider, which puts the algorithms in the Toolbox."""

from __future__ import annotations

from typing import Any

import qgis.core
from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from .about import ICON, version
from .algorithms.bootstrap import Bootstrap
from .algorithms.compare import Compare
from .algorithms.correlation import Correlation
from .algorithms.correlogram import Correlogram
from .algorithms.curtailment import Curtailment
from .algorithms.demo import Demo
from .algorithms.displace import Displace
from .algorithms.estimate import Estimate
from .algorithms.extract import Extract
from .algorithms.inspect import Inspect
from .algorithms.interpolate import Interpolate
from .algorithms.map import Map
from .algorithms.network import Network
from .algorithms.points import ChosenOrigins
from .algorithms.portfolio import Portfolio
from .algorithms.random import RandomOrigins
from .algorithms.simulate import Simulate
from .algorithms.supplymix import SupplyMix
from .algorithms.windstats import WindStats

#: The "chd" of chd:points.
PROVIDER_ID = "chd"
#: The extension for each of GDAL's drivers that we write, the default first.
_RASTER_FORMATS = {"GTiff": "tif", "netCDF": "nc"}

#: Group by group, in the order of the manual's reference.
ALGORITHMS = (
    ChosenOrigins,
    RandomOrigins,
    Map,
    Correlation,
    Correlogram,
    Interpolate,
    Compare,
    Estimate,
    Network,
    Portfolio,
    WindStats,
    Simulate,
    Curtailment,
    Bootstrap,
    Displace,
    SupplyMix,
    Demo,
    Inspect,
    Extract,
)


class ChdProvider(QgsProcessingProvider):
    """Every method here overrides one of QGIS's, and so has its spelling."""

    def id(self) -> str:
        return PROVIDER_ID

    def name(self) -> str:
        return "CHD Toolbox"

    def versionInfo(self) -> str:
        return version()

    def icon(self) -> QIcon:
        return QIcon(self.svgIconPath())

    def svgIconPath(self) -> str:
        return str(ICON)

    def supportedOutputRasterLayerExtensions(self) -> list[str]:
        return list(_RASTER_FORMATS.values())

    def supportedOutputRasterLayerFormatAndExtensions(self) -> list[Any]:
        """QGIS 4 asks this instead. Its first releases take tuples, and later ones a class of their own."""
        pair_class = getattr(qgis.core, "QgsProcessingFormatExtensionPair", None)
        if pair_class is None:
            return list(_RASTER_FORMATS.items())
        return [pair_class(driver, extension) for driver, extension in _RASTER_FORMATS.items()]

    def loadAlgorithms(self) -> None:
        for algorithm_class in ALGORITHMS:
            self.addAlgorithm(algorithm_class())
