"""The base class of every algorithm: it answers QGIS's questions, and carries a run from values to outputs."""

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
from .about import ICON, tr
from .inputs.arguments import Arguments
from .inputs.parameters import Parameter, short_names
from .inputs.points_input import with_origin_hint
from .outputs.attributes import plain_value
from .outputs.run_outputs import Outputs
from .required_packages import package_fault


@dataclass(frozen=True)
class About:
    """How an algorithm presents itself in the Toolbox."""

    #: The "points" of chd:points.
    name: str
    title: str
    #: One of distance, siting, scenarios and data.
    group: str
    #: Words that the Toolbox's search finds, with commas between.
    tags: str
    #: Paragraphs: when to use it, and how to read the result.
    help: tuple[str, ...]


class ChdAlgorithm(QgsProcessingAlgorithm):
    """An algorithm supplies ``about``, ``parameters``, ``compute`` and perhaps ``returns``.

    The methods after those four override QGIS's, and so have its spelling.
    """

    def about(self) -> About:
        """The name, title and help."""
        raise NotImplementedError

    def parameters(self) -> list[Parameter]:
        """The inputs, and the files and layers to write, in the order of the dialog."""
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
        titles = {
            "distance": tr("Correlation distance"),
            "siting": tr("Siting"),
            "scenarios": tr("Scenarios"),
            "data": tr("Data"),
        }
        return titles[self.groupId()]

    def tags(self) -> list[str]:
        return self.about().tags.split(",")

    def shortHelpString(self) -> str:
        return "\n".join(self.about().help)

    def icon(self) -> QIcon:
        return QIcon(self.svgIconPath())

    def svgIconPath(self) -> str:
        return str(ICON)

    def createInstance(self) -> ChdAlgorithm:
        return type(self)()

    def initAlgorithm(self, config: object = None) -> None:
        for parameter in self.parameters():
            self.addParameter(parameter)
        for output in self.returns():
            self.addOutput(output)

    def checkParameterValues(self, values: dict[str, Any], context: QgsProcessingContext) -> tuple[bool, str]:
        """QGIS's own check, after turning each choice's short name into the index that QGIS expects."""
        arguments = Arguments(self, values, context)
        choices = [parameter.name() for parameter in self.parameterDefinitions() if short_names(parameter)]
        try:
            indices = {name: arguments.choice_index(name) for name in choices}
        except ChdError as error:
            return False, _worded_for_qgis(error, arguments)
        return super().checkParameterValues({**values, **indices}, context)

    def processAlgorithm(
        self, values: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback | None
    ) -> dict[str, Any]:
        """Run ``compute``, often in a worker thread. Returns where each output went, and the returned values."""
        arguments = Arguments(self, values, context)
        progress = _progress_to(feedback or QgsProcessingFeedback())
        with _errors_without_traceback(arguments), Outputs(arguments, progress) as outputs:
            returned = self.compute(arguments, outputs, progress)

        # Keeping ``outputs`` itself would make a cycle that keeps the context alive, and its input layers open.
        self._dressings = outputs.dressings
        results = dict(outputs.results)
        for name, value in returned.items():
            results[name] = plain_value(value)
        return results

    def postProcessAlgorithm(self, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> dict[str, Any]:
        """Runs in the thread that owns the context, where its layers may be styled."""
        for destination, dressing in self._dressings.items():
            dressing.apply_to_output(destination, context)
        return {}


def _progress_to(feedback: QgsProcessingFeedback) -> Progress:
    """Connects the core's progress to QGIS's bar, log and Cancel button."""
    progress = Progress(
        on_fraction=lambda fraction: feedback.setProgress(100.0 * fraction),
        info=feedback.pushInfo,
        warn=feedback.pushWarning,
        is_cancelled=feedback.isCanceled,
    )
    return respelling(progress, spelled_for_processing)


@contextmanager
def _errors_without_traceback(arguments: Arguments) -> Iterator[None]:
    """Turns faults that the user can mend into QGIS's own exception, the only one that it shows as plain text."""
    try:
        yield
    except ChdError as error:
        raise QgsProcessingException(_worded_for_qgis(error, arguments)) from None
    except MemoryError:
        raise QgsProcessingException(tr("Out of memory; lower MEMORY_MB or close other programs.")) from None
    except Exception as error:
        # Most of scipy is imported only when it is needed.
        fault = package_fault(error)
        if fault is None:
            raise
        raise QgsProcessingException(fault) from None


def _worded_for_qgis(error: ChdError, arguments: Arguments) -> str:
    """The error with options as Processing spells them, and with any remedy that only QGIS offers."""
    return spelled_for_processing(with_origin_hint(error.message, arguments))
