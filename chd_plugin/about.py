"""The plugin's own files, version and translations."""

from __future__ import annotations

from configparser import ConfigParser
from pathlib import Path

from qgis.PyQt.QtCore import QCoreApplication

_ROOT = Path(__file__).parent.parent
RESOURCES = _ROOT / "resources"
ICON = RESOURCES / "icon.svg"


def version() -> str:
    """The version in metadata.txt, which is the one place where it is written."""
    metadata = ConfigParser(interpolation=None)
    metadata.read(_ROOT / "metadata.txt", encoding="utf-8")
    return metadata["general"]["version"]


def tr(text: str) -> str:
    """The text in the user's language, or unchanged if there is no translation."""
    # Qt's tools file a plain tr() call under this context.
    return QCoreApplication.translate("@default", text.encode())
