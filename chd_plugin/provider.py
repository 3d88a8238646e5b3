"""The Processing provider."""

from __future__ import annotations

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from .about import RESOURCES, version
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
