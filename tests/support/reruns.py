"""What tests of a second run share: ways to look at a folder or a GeoPackage, and to fill the disk."""

import resource
import sqlite3
from contextlib import closing, contextmanager


def table_in(package, table):
    """As the dialog's "Save to GeoPackage" spells it."""
    return f"ogr:dbname='{package}' table=\"{table}\" (geom)"


def query(package, statement):
    with closing(sqlite3.connect(package)) as database:
        return database.execute(statement).fetchall()


def contents(folder):
    """Every entry of the folder by name, hidden ones too, with a file's bytes."""
    return {path.name: path.is_file() and path.read_bytes() for path in folder.iterdir()}


@contextmanager
def files_limited_to(size):
    """A write past this size fails, just as on a full disk. Python ignores the signal that comes with that."""
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
