"""One run's parameter values, as plain Python values for the core."""

from __future__ import annotations

from collections.abc import Set
from dataclasses import dataclass, fields
from numbers import Real
from typing import Any, TypeVar

import numpy as np
from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSource,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingOutputLayerDefinition,
    QgsProperty,
)
from qgis.PyQt.QtCore import QVariant

from ...core.errors import ChdError, require_choice
from .parameters import Parameter, short_names

Options = TypeVar("Options")

_FLAG_WORDS = {
    **dict.fromkeys(["true", "t", "yes", "y", "on", "1"], True),
    **dict.fromkeys(["false", "f", "no", "n", "off", "0"], False),
}


@dataclass(frozen=True)
class Arguments:
    """The values that a dialog, a model, a script or ``qgis_process`` gave. ``arguments["SEED"]`` reads one."""

    algorithm: QgsProcessingAlgorithm
    #: By parameter name, as QGIS passed them.
    values: dict[str, Any]
    context: QgsProcessingContext

    def __getitem__(self, name: str) -> Any:
        """A number, flag, text, path or a choice's short name, with the default for what was left empty."""
        definition = self.algorithm.parameterDefinition(name)
        if definition.type() == "enum":
            return short_names(definition)[self.choice_index(name)]
        if definition.type() == "number":
            return self._number(definition)
        if definition.type() == "boolean":
            return self._flag(definition)
        return self._text(definition)

    def options(self, kind: type[Options], **given: Any) -> Options:
        """One of the core's settings dataclasses, filled in from the parameters.

        The field ``hub_height`` comes from ``given`` if it is there, else from the parameter HUB_HEIGHT if the
        algorithm has one, else from the dataclass's own default.
        """
        settings = dict(given)
        for field in fields(kind):  # type: ignore[arg-type]
            name = field.name.upper()
            if field.name not in given and self.has_parameter(name):
                settings[field.name] = self[name]
        return kind(**settings)

    def features(self, name: str) -> QgsProcessingFeatureSource | None:
        """The features of a vector parameter, or None if it was left empty."""
        if not self.is_given(name):
            return None
        source = self.read("Source", name)
        if source is None:
            raise ChdError(f"{name} cannot be opened as a vector layer; check its path or choose another.")
        return source

    def choice_index(self, name: str) -> int:
        """The position of what was chosen, whether it was given as an index or as a short name."""
        definition = self.algorithm.parameterDefinition(name)
        if not self.is_given(name):
            return int(definition.defaultValue())
        choices = short_names(definition)
        # An index may arrive as the float 1.0.
        word = str(self.plain(name)).strip().lower().removesuffix(".0")
        if word.isdecimal() and int(word) < len(choices):
            return int(word)
        # QGIS itself would quietly take the default for a value that it does not know.
        require_choice(name, word, choices)
        return choices.index(word)

    def has_parameter(self, name: str) -> bool:
        return self.algorithm.parameterDefinition(name) is not None

    def is_given(self, name: str) -> bool:
        """False for each of the ways in which a parameter is left empty: None, NULL and blank text."""
        value = self.plain(name)
        if isinstance(value, QVariant):
            return not value.isNull()
        if isinstance(value, str):
            return bool(value.strip())
        return value is not None

    def plain(self, name: str) -> Any:
        """The value without the dialogs' wrappers. Batch mode, for one, wraps even an output that was left empty."""
        value = self.values.get(name)
        if isinstance(value, QgsProcessingOutputLayerDefinition):
            value = value.sink
        elif isinstance(value, QgsProcessingFeatureSourceDefinition):
            value = value.source
        if isinstance(value, QgsProperty):
            value, _ = value.value(self.context.expressionContext())
        return _as_builtin(value)

    def read(self, kind: str, name: str, *more: Any) -> Any:
        """QGIS's own reading of a value: ``read("Extent", name, crs)`` calls ``parameterAsExtent``."""
        parameter_as = getattr(self.algorithm, f"parameterAs{kind}")
        return parameter_as(self.values, name, self.context, *more)

    def _number(self, definition: Parameter) -> float | None:
        """A fraction given for a whole number stays a fraction, so that the core can refuse it."""
        name = definition.name()
        if not self.is_given(name):
            return definition.defaultValue()
        given = self.plain(name)
        number = float(given) if isinstance(given, Real) else self.read("Double", name)
        if definition.dataType() == definition.Type.Integer and number.is_integer():
            return int(number)
        return number

    def _text(self, definition: Parameter) -> str:
        """Text, a field's name or a path. A list, as scripts give VARIABLE or MONTHS, is joined with commas."""
        name = definition.name()
        if not self.is_given(name):
            return definition.defaultValue() or ""
        given = self.plain(name)
        if isinstance(given, list):
            return ",".join(str(item) for item in given)
        text = self.read("File" if definition.type() == "file" else "String", name)
        # QGIS reads an object that it does not know, such as a date, as empty.
        return text or str(given)

    def _flag(self, definition: Parameter) -> bool:
        """QGIS itself would take any word but "false" for true, and "no" among them."""
        name = definition.name()
        if not self.is_given(name):
            return bool(definition.defaultValue())
        word = str(self.plain(name)).strip().lower().removesuffix(".0")
        if word not in _FLAG_WORDS:
            raise ChdError(f"'{self.plain(name)}' is not a choice for {name}; choose true or false.")
        return _FLAG_WORDS[word]


def _as_builtin(value: Any) -> Any:
    """A script's numpy number as Python's own, and its array, range or set as a list. QGIS reads those as empty."""
    if isinstance(value, (np.number, np.bool_)):
        return value.item()
    if isinstance(value, (tuple, range, Set)):
        return list(value)
    if hasattr(value, "__array__") and np.ndim(value) == 1:
        return np.asarray(value).tolist()
    return value
