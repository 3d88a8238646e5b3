"""The user's points: where they are, and the attributes that the outputs carry along."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from qgis.core import QgsField

from ...core.errors import ChdError
from ...core.writing.series_table import distinct_names
from .layer_features import none_if_blank


@dataclass(frozen=True)
class Points:
    """Places in WGS84 degrees. A feature without a usable geometry keeps its row, with NaN for its place."""

    lat: list[float]
    lon: list[float]
    fields: list[QgsField]
    #: For each point, one value for each field.
    attributes: list[list[Any]]

    @classmethod
    def bare(cls, lat: Any, lon: Any) -> Points:
        """Points without attributes."""
        return cls(lat=list(lat), lon=list(lon), fields=[], attributes=[[] for _ in lat])

    def only(self, rows: list[int]) -> Points:
        """The points in these rows, in this order."""
        return Points(
            lat=[self.lat[row] for row in rows],
            lon=[self.lon[row] for row in rows],
            fields=self.fields,
            attributes=[self.attributes[row] for row in rows],
        )

    def column(self, field: str) -> list[Any]:
        """Each point's value in this field, with None where it is blank."""
        field_names = [known.name() for known in self.fields]
        if field not in field_names:
            choices = ", ".join(field_names) or "its fields"
            raise ChdError(f"The layer has no field {field}; choose one of {choices}.")
        index = field_names.index(field)
        return [none_if_blank(row[index]) for row in self.attributes]

    def names(self, field: str) -> list[str] | None:
        """A distinct name for each point from this field, such as point_3 where it is blank. None without a field."""
        if not field:
            return None
        names = []
        for number, value in enumerate(self.column(field), start=1):
            names.append(f"point_{number}" if value is None else str(value))
        return distinct_names(names)
