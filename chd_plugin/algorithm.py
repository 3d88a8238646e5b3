"""What all algorithms share: identity, short names for choices, errors, and the care of outputs."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
)
from qgis.PyQt.QtGui import QIcon

from ..core.errors import ChdError
from ..core.progress import Progress, respelling
from ..core.wording import spelled_for_processing
from .about import RESOURCES, tr
from .inputs.arguments import Arguments
from .inputs.parameters import Parameter, short_names
from .outputs.fields import plain_value
from .outputs.run_outputs import Outputs


@dataclass(frozen=True)
class About:
    name: str
    title: str
    group: str
    tags: str
    #: Paragraphs: when to use it, and how to read the result.
    help: tuple[str, ...]


def _group_titles() -> dict[str, str]:
    return {
        "distance": tr("Correlation distance"),
        "siting": tr("Siting"),
        "scenarios": tr("Scenarios"),
        "data": tr("Data"),
    }


@contextmanager
def _plain_errors() -> Iterator[None]:
    """QGIS shows a traceback for anything but its own exception."""
    try:
        yield
    except ChdError as error:
        raise QgsProcessingException(spelled_for_processing(error.message)) from None
    except MemoryError:
        raise QgsProcessingException(tr("Out of memory; lower MEMORY_MB or close other programs.")) from None


class ChdAlgorithm(QgsProcessingAlgorithm):
    def about(self) -> About:
        raise NotImplementedError

    def parameters(self) -> list[Parameter]:
        raise NotImplementedError

    def returns(self) -> list[Any]:
        """Outputs other than files and layers."""
        return []

    def compute(self, arguments: Arguments, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        """Do the work and write through ``outputs``. Returns the values that ``returns`` declares."""
        raise NotImplementedError

    def name(self) -> str:
        return self.about().name

    def displayName(self) -> str:
        return self.about().title

    def groupId(self) -> str:
        return self.about().group

    def group(self) -> str:
        return _group_titles()[self.groupId()]

    def tags(self) -> list[str]:
        return self.about().tags.split(",")

    def shortHelpString(self) -> str:
        return "\n".join(self.about().help)

    def icon(self) -> QIcon:
        return QIcon(self.svgIconPath())

    def svgIconPath(self) -> str:
        return str(RESOURCES / "icon.svg")

    def createInstance(self) -> ChdAlgorithm:
        return type(self)()

    def initAlgorithm(self, config: object = None) -> None:
        for parameter in self.parameters():
            self.addParameter(parameter)
        for output in self.returns():
            self.addOutput(output)

    def checkParameterValues(self, values: dict[str, Any], context: QgsProcessingContext) -> tuple[bool, str]:
        arguments = Arguments(self, values, context)
        try:
            indices = {
                p.name(): arguments.choice_index(p.name()) for p in self.parameterDefinitions() if short_names(p)
            }
        except ChdError as error:
            return False, spelled_for_processing(error.message)
        return super().checkParameterValues({**values, **indices}, context)

    def processAlgorithm(
        self, values: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback | None
    ) -> dict[str, Any]:
        listener = feedback or QgsProcessingFeedback()
        progress = Progress(
            lambda done: listener.setProgress(100.0 * done),
            listener.pushInfo,
            listener.pushWarning,
            listener.isCanceled,
        )
        progress = respelling(progress, spelled_for_processing)
        arguments = Arguments(self, values, context)
        with _plain_errors(), Outputs(arguments, progress) as self._outputs:
            numbers = self.compute(arguments, self._outputs, progress)
        return {**self._outputs.results, **{name: plain_value(value) for name, value in numbers.items()}}

    def postProcessAlgorithm(self, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> dict[str, Any]:
        """Runs in the main thread, where layers may be styled."""
        self._outputs.dress(context)
        return {}
