"""A GRIB file, presented as CF variables of [time, level, member, row, column], each on its own grid."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from ...errors import ChdError
from ...series.limits import require_within
from ..backends.store import Store, Variable, damaged
from .field_stack import NO_FIELD, FieldStack, sort_fields
from .grid_axes import GridAxes, angular_axes, projected_axes
from .headers import TO_NETCDF, TO_SIMPLE_PACKING, Field, GridHeader, Packing, Unsupported
from .message_index import index_fields
from .octets import Malformed, read_exactly
from .unpacking import is_left_to_gdal, is_read_in_parts, read_field

_SECONDS_SINCE_1970 = "seconds since 1970-01-01"
_INSTALL_GDAL = "run it in QGIS, install GDAL's Python package"


class GribStore(Store):
    """It holds the file's index, and opens the file only while it reads."""

    reader = "grib"

    def __init__(self, path: Path) -> None:
        self.name = path.name
        self.attrs = {}
        self.variables: dict[str, Variable] = {}
        self.unreadable: dict[str, str] = {}
        self._path = path
        self._coordinates: dict[str, np.ndarray] = {}
        self._stacks: dict[str, FieldStack] = {}
        #: For each grid, the names of its rows' and columns' dimensions and of its grid mapping.
        self._grid_names: dict[GridHeader, tuple[str, str, str]] = {}
        with self._opened() as file:
            found = sort_fields(self.name, index_fields(file))
            for name, unsupported in found.unsupported.items():
                self.unreadable[name] = self._refusal(name, unsupported)
            for name, stack in found.stacks.items():
                self._add_stack(name, stack, file)

    @contextmanager
    def _opened(self) -> Iterator[BinaryIO]:
        try:
            with self._path.open("rb") as file:
                yield file
        except Malformed as error:
            raise damaged(self.name, error) from error
        except OSError as error:
            raise ChdError(f"Cannot read {self._path} ({error.strerror}); check that it is still there.") from error

    def _refusal(self, variable: str, unsupported: Unsupported) -> str:
        return f"In {self.name}, {variable} is {unsupported.what}, which cannot be read here; {unsupported.remedy}."

    def _add_stack(self, name: str, stack: FieldStack, file: BinaryIO) -> None:
        grid = stack.grid
        require_within(self.name, grid.rows * grid.cols, "grid cells")
        if not grid.rows or not grid.cols:
            raise Malformed("a grid has no points")
        if grid not in self._grid_names:
            axes = _axes_of(grid, stack.fields[0].field, file)
            if isinstance(axes, Unsupported):
                self.unreadable[name] = self._refusal(name, axes)
                return
            self._grid_names[grid] = self._add_grid(axes)
        row_dim, col_dim, mapping = self._grid_names[grid]
        space_dims = (col_dim, row_dim) if grid.scan.by_columns else (row_dim, col_dim)
        time_dim = self._add_times(stack)
        level_dim = self._add_coordinate("level", stack.levels, {})
        member_dim = self._add_coordinate("number", stack.members, {})

        attrs = {"units": stack.parameter.units, "long_name": stack.parameter.long_name, "grid_mapping": mapping}
        if stack.statistic:
            attrs["cell_methods"] = f"{time_dim}: {stack.statistic}"
        has_parts = all(is_read_in_parts(usable.packing) for usable in stack.fields)
        self._stacks[name] = stack
        self.variables[name] = Variable(
            name=name,
            dims=(time_dim, level_dim, member_dim, *space_dims),
            shape=(*stack.positions.shape, *grid.shape),
            is_numeric=True,
            attrs=attrs,
            chunks=(1, 1, 1, 1, 1) if has_parts else (1, 1, 1, *grid.shape),
        )

    def _add_grid(self, axes: GridAxes) -> tuple[str, str, str]:
        row_dim = self._add_coordinate(axes.rows.name, axes.rows.values, axes.rows.attrs)
        col_dim = self._add_coordinate(axes.cols.name, axes.cols.values, axes.cols.attrs)
        if not axes.mapping:
            return row_dim, col_dim, ""
        mapping = self._free_name("crs")
        self.variables[mapping] = Variable(mapping, dims=(), shape=(), is_numeric=True, attrs=axes.mapping, chunks=())
        return row_dim, col_dim, mapping

    def _add_times(self, stack: FieldStack) -> str:
        """Add the valid times, with the periods as their CF bounds, and return the dimension's name."""
        ends = np.array([timing.valid for timing in stack.steps])
        attrs = {"standard_name": "time", "units": _SECONDS_SINCE_1970}
        starts = stack.period_starts
        if starts is None:
            return self._add_coordinate("time", ends, attrs)
        bounds_name = f"{stack.parameter.name}_time_bounds"
        time_dim = self._add_coordinate("time", ends, {**attrs, "bounds": bounds_name})
        self._define(bounds_name, (time_dim, "bounds"), np.column_stack([starts, ends]), {})
        return time_dim

    def _add_coordinate(self, stem: str, values: np.ndarray, attrs: Mapping[str, Any]) -> str:
        """Add a dimension with its values, unless an equal one is there, and return its name."""
        for name, known in self._coordinates.items():
            if name.startswith(stem) and self.variables[name].attrs == attrs and np.array_equal(known, values):
                return name
        name = self._free_name(stem)
        self._define(name, (name,), values, attrs)
        return name

    def _free_name(self, stem: str) -> str:
        name = stem
        number = 1
        while name in self.variables:
            number += 1
            name = f"{stem}_{number}"
        return name

    def _define(self, name: str, dims: tuple[str, ...], values: np.ndarray, attrs: Mapping[str, Any]) -> None:
        self._coordinates[name] = values.astype(float)
        chunks = (1,) * len(dims)
        self.variables[name] = Variable(name, dims, values.shape, is_numeric=True, attrs=attrs, chunks=chunks)

    def read(self, name: str, index: Sequence[slice] | None = None) -> np.ndarray:
        index = index or self.variables[name].whole
        if name in self._coordinates:
            return self._coordinates[name][tuple(index)]
        stack = self._stacks[name]
        times, levels, members, lines, along = index
        positions = stack.positions[times, levels, members]
        values = np.empty((*positions.shape, lines.stop - lines.start, along.stop - along.start), dtype=np.float32)
        with self._opened() as file:
            for place, position in np.ndenumerate(positions):
                if position == NO_FIELD:
                    values[place] = np.nan
                    continue
                packing = stack.fields[position].packing
                with self._explaining_gdal(name, packing):
                    read_field(file, stack.grid, packing, lines, along, out=values[place])
        return values

    @contextmanager
    def _explaining_gdal(self, variable: str, packing: Packing) -> Iterator[None]:
        """GDAL does not say whether it lacks a packing or the bytes are broken, so the message allows for both."""
        try:
            yield
        except ImportError as error:
            without_gdal = Unsupported(f"in {packing.kind} packing", f"{_INSTALL_GDAL}, or {TO_SIMPLE_PACKING}")
            raise ChdError(self._refusal(variable, without_gdal)) from error
        except RuntimeError as error:
            if not is_left_to_gdal(packing):
                raise
            from .by_gdal import version

            raise ChdError(
                f"In {self.name}, {variable} is in {packing.kind} packing, which this GDAL ({version()}) could not "
                f"unpack; {TO_SIMPLE_PACKING}. If ecCodes cannot either, download it again."
            ) from error

    def former_names(self) -> dict[str, str]:
        """GDAL's names, which differ between its versions. Without GDAL, there were none."""
        names: dict[str, str] = {}
        with self._opened() as file, suppress(ImportError):
            from .by_gdal import name_by_gdal

            for name, stack in self._stacks.items():
                field = stack.fields[0].field
                with suppress(RuntimeError):
                    names.setdefault(name_by_gdal(_message_of(field, file), field.position), name)
        return names

    def close(self) -> None:
        """No file is open between reads."""


def _message_of(field: Field, file: BinaryIO) -> bytes:
    return read_exactly(file, field.message.offset, field.message.length)


def _axes_of(grid: GridHeader, field: Field, file: BinaryIO) -> GridAxes | Unsupported:
    if grid.corners:
        return angular_axes(grid, grid.corners)
    try:
        return projected_axes(grid, _message_of(field, file))
    except ImportError:
        return Unsupported("on a projected grid", f"{_INSTALL_GDAL}, or convert it to NetCDF")
    except RuntimeError:
        return Unsupported("on a projected grid that this GDAL cannot place", f"use a newer GDAL, or {TO_NETCDF}")
