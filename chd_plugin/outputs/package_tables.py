"""Replacing tables in a GeoPackage that holds others, each with its style and metadata, in one transaction.

QGIS's own calls will not do. They drop the old table before the new one is written, and older ones ask in a dialog
whether to overwrite a style, even where there is no screen.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from osgeo import gdal, ogr

from ...core.reading.backends.gdal_store import gdal_calls

#: The description of each style that we store, by which a later run tells it from the user's own.
STYLE_MARK = "Made by CHD Toolbox"
_STYLES = "layer_styles"
#: The name of a new table until it is complete.
_INCOMING = "chd_toolbox_unfinished"
#: How QGIS marks its own rows in gpkg_metadata.
_QGIS_METADATA = "http://mrcc.com/qgis.dtd"


class Package:
    """A GeoPackage that is open through GDAL. Its methods raise ``OSError``."""

    def __init__(self, path: Path, for_update: bool) -> None:
        flags = gdal.OF_VECTOR | (gdal.OF_UPDATE if for_update else gdal.OF_READONLY)
        with _checked():
            self._dataset = gdal.OpenEx(str(path), flags, allowed_drivers=["GPKG"])
        if self._dataset is None:
            raise OSError("it is not a GeoPackage")

    def close(self) -> None:
        """GDAL closes the file once nothing refers to it. All that matters is committed or undone by then."""
        with suppress(OSError), _checked():
            self._dataset = None

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """What the block changes is kept only if all of it succeeds."""
        with _checked():
            _require_done(self._dataset.StartTransaction())
        try:
            yield
            with _checked():
                _require_done(self._dataset.CommitTransaction())
        except BaseException:
            with suppress(OSError), _checked():
                self._dataset.RollbackTransaction()
            raise

    def take_table(self, table: str, source: Package) -> None:
        """Put the table of ``source`` in place of any of that name here, with its style and metadata."""
        # After a full disk SQLite undoes the transaction itself, yet GDAL goes on to store the new table's extent
        # and count. Under another name, those cannot reach the earlier table.
        self._append_rows(table, source, into=_INCOMING)
        self._drop(table)
        self._execute(f'ALTER TABLE "{_INCOMING}" RENAME TO {_quoted_name(table)}')
        self._take_style(table, source)
        self._take_metadata(table, source)

    def _drop(self, table: str) -> None:
        if self._has(table):
            self._execute(f"DELLAYER:{table}")

    def _append_rows(self, table: str, source: Package, into: str) -> None:
        """Add the rows of a table in ``source`` to one here. If that has to be made, they keep their keys."""
        is_new = not self._has(into)
        with _checked():
            original = source._dataset.GetLayerByName(table)
            copy = self._new_table(into, like=original) if is_new else self._dataset.GetLayerByName(into)
            for row in original:
                new_row = ogr.Feature(copy.GetLayerDefn())
                new_row.SetFrom(row)
                if is_new:
                    new_row.SetFID(row.GetFID())
                _require_done(copy.CreateFeature(new_row))
            _require_done(copy.SyncToDisk())

    def _new_table(self, name: str, like: Any) -> Any:
        options = [f"FID={like.GetFIDColumn()}"]
        table = self._dataset.CreateLayer(name, like.GetSpatialRef(), like.GetGeomType(), options)
        for field in like.schema:
            _require_done(table.CreateField(field))
        return table

    def _take_style(self, table: str, source: Package) -> None:
        """Make the source's style the table's default, replacing ours and keeping any that the user saved."""
        if self._has(_STYLES):
            name = source._first_value("SELECT styleName FROM layer_styles")
            self._execute(
                "DELETE FROM layer_styles WHERE lower(f_table_name) = lower({}) "
                "AND (styleName = {} OR description = {})",
                table,
                name,
                STYLE_MARK,
            )
            self._execute("UPDATE layer_styles SET useAsDefault = 0 WHERE lower(f_table_name) = lower({})", table)
        self._append_rows(_STYLES, source, into=_STYLES)

    def _take_metadata(self, table: str, source: Package) -> None:
        """The old table's metadata was dropped with it."""
        document = source._first_value("SELECT metadata FROM gpkg_metadata WHERE md_standard_uri = {}", _QGIS_METADATA)
        with _checked():
            # GDAL makes the two tables for metadata only when it has some of its own to store.
            version = source._dataset.GetLayerByName(table).GetMetadataItem("QGIS_VERSION")
            self._dataset.GetLayerByName(table).SetMetadataItem("QGIS_VERSION", version or "unknown")
        self._execute(
            "INSERT INTO gpkg_metadata (md_scope, md_standard_uri, mime_type, metadata) "
            "VALUES ('dataset', {}, 'text/xml', {})",
            _QGIS_METADATA,
            document,
        )
        self._execute(
            "INSERT INTO gpkg_metadata_reference (reference_scope, table_name, md_file_id) "
            "VALUES ('table', {}, last_insert_rowid())",
            table,
        )

    def _has(self, table: str) -> bool:
        return self._first_value("SELECT count(*) FROM sqlite_master WHERE lower(name) = lower({})", table) > 0

    def _execute(self, statement: str, *texts: str) -> None:
        with _checked():
            self._dataset.ExecuteSQL(_filled_in(statement, texts))

    def _first_value(self, query: str, *texts: str) -> Any:
        with _checked():
            rows = self._dataset.ExecuteSQL(_filled_in(query, texts))
            try:
                return rows.GetNextFeature().GetField(0)
            finally:
                self._dataset.ReleaseResultSet(rows)


@contextmanager
def opened_package(path: Path, for_update: bool = False) -> Iterator[Package]:
    package = Package(path, for_update)
    try:
        yield package
    finally:
        package.close()


def _quoted_name(table: str) -> str:
    escaped = table.replace('"', '""')
    return f'"{escaped}"'


def _filled_in(statement: str, texts: tuple[str, ...]) -> str:
    """The statement with the texts as SQL literals in place of each {}, since GDAL binds no parameters."""
    if not texts:
        return statement
    escaped = [text.replace("'", "''") for text in texts]
    return statement.format(*(f"'{text}'" for text in escaped))


@contextmanager
def _checked() -> Iterator[None]:
    try:
        with gdal_calls():
            yield
    except RuntimeError as error:
        raise OSError(str(error)) from None


def _require_done(error_code: int) -> None:
    if error_code:
        raise RuntimeError(gdal.GetLastErrorMsg() or "GDAL gives no reason")
