"""One run's parameter values, as plain Python values for the core."""

from __future__ import annotations

from dataclasses import dataclass, fields
from numbers import Real
from typing import Any, TypeVar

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
from .parameters import short_names

Options = TypeVar("Options")


@dataclass(frozen=True)
class Arguments:
    algorithm: QgsProcessingAlgorithm
    values: dict[str, Any]
    context: QgsProcessingContext

    def plain(self, name: str) -> Any:
        """Without the wrappers of the dialogs. Batch mode, for one, wraps an output that was left empty."""
        value = self.values.get(name)
        if isinstance(value, QgsProcessingOutputLayerDefinition):
            value = value.sink
        elif isinstance(value, QgsProcessingFeatureSourceDefinition):
            value = value.source
        return value.value(self.context.expressionContext())[0] if isinstance(value, QgsProperty) else value

    def is_given(self, name: str) -> bool:
        value = self.plain(name)
        is_null = isinstance(value, QVariant) and value.isNull()
        return not (value is None or is_null or (isinstance(value, str) and not value.strip()))

    def read(self, kind: str, name: str, *more: Any) -> Any:
        """QGIS's ``parameterAs<kind>``."""
        return getattr(self.algorithm, f"parameterAs{kind}")(self.values, name, self.context, *more)

    def __getitem__(self, name: str) -> Any:
        """A number, flag, text, path or a choice's short name. An empty optional number is None."""
        definition = self.algorithm.parameterDefinition(name)
        kind = definition.type()
        if kind == "enum":
            return short_names(definition)[self.choice_index(name)]
        if kind == "number":
            if not self.is_given(name):
                return definition.defaultValue()
            raw = self.plain(name)
            value = float(raw) if isinstance(raw, Real) else self.read("Double", name)  # QGIS ignores numpy's numbers
            is_whole = definition.dataType() == definition.Type.Integer and value.is_integer()
            return int(value) if is_whole else value
        if kind != "boolean" and not self.is_given(name):
            return definition.defaultValue() or ""
        if isinstance(value := self.values.get(name), (list, tuple)):  # as scripts give VARIABLE or MONTHS
            return ",".join(map(str, value))
        return self.read({"boolean": "Boolean", "file": "File"}.get(kind, "String"), name)

    def choice_index(self, name: str) -> int:
        if not self.is_given(name):
            return int(self.algorithm.parameterDefinition(name).defaultValue())
        # QGIS itself would quietly take the default for a value that it does not know.
        value, names = self.plain(name), short_names(self.algorithm.parameterDefinition(name))
        word = str(value).strip().lower().removesuffix(".0")
        if word.isdecimal() and int(word) < len(names):
            return int(word)
        require_choice(name, word, names)
        return names.index(word)

    def options(self, kind: type[Options], **given: Any) -> Options:
        """A core dataclass, each field from the parameter of the same name where the algorithm has one."""
        names = [field.name for field in fields(kind) if field.name not in given]  # type: ignore[arg-type]
        own = {name: self[name.upper()] for name in names if self.algorithm.parameterDefinition(name.upper())}
        return kind(**own, **given)

    def features(self, name: str) -> QgsProcessingFeatureSource | None:
        if not self.is_given(name):
            return None
        source = self.read("Source", name)
        if source is None:
            raise ChdError(f"{name} cannot be opened as a vector layer; check its path or choose another.")
        return source
