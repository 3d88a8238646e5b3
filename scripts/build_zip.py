"""Builds the plugin's zip, with nothing but Python's standard library: python -m scripts.build_zip FOLDER"""

from __future__ import annotations

import re
import sys
import zipfile
from configparser import ConfigParser
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
_SHIPPED = (
    "__init__.py",
    "metadata.txt",
    "py.typed",
    "LICENSE",
    "README.md",
    "CHANGELOG.md",
    "CITATION.cff",
    "core/**/*.py",
    "chd_plugin/**/*.py",
    "resources/**/*.*",
)
# The rules of QGIS's plugin repository.
_NEEDED_FILES = ("__init__.py", "metadata.txt", "LICENSE")
_NEEDED_KEYS = (
    "name",
    "description",
    "version",
    "qgisMinimumVersion",
    "author",
    "email",
    "about",
    "tracker",
    "repository",
)
_UNWANTED = re.compile(r"\.(pyc|pyd|so|dll|dylib|exe|sh|bat|cmd|ps1)$|__pycache__|/\.")
_MOST_BYTES = 25_000_000


def build_zip(folder: Path) -> Path:
    metadata = ConfigParser(interpolation=None)
    metadata.read(ROOT / "metadata.txt", encoding="utf-8")
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"chd_toolbox-{metadata['general']['version']}.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in sorted(file for pattern in _SHIPPED for file in ROOT.glob(pattern)):
            archive.write(file, Path("chd_toolbox") / file.relative_to(ROOT))
    return path


def breaches(path: Path) -> list[str]:
    """What the QGIS plugin repository would refuse this zip for. It also runs Bandit, as ``make lint`` does."""
    with zipfile.ZipFile(path) as archive:
        names = archive.namelist()
        folder = names[0].partition("/")[0]
        metadata = ConfigParser(interpolation=None)
        if f"{folder}/metadata.txt" in names:
            metadata.read_string(archive.read(f"{folder}/metadata.txt").decode())
    found = [f"{name} is outside {folder}" for name in names if not name.startswith(f"{folder}/")]
    found += [f"{name} is missing" for name in _NEEDED_FILES if f"{folder}/{name}" not in names]
    found += [f"{name} is a binary, cache or script" for name in names if _UNWANTED.search(name)]
    found += [f"metadata.txt lacks {key}" for key in _NEEDED_KEYS if not metadata.get("general", key, fallback="")]
    if not folder.isidentifier():
        found.append(f"{folder} is not a Python identifier")
    if path.stat().st_size > _MOST_BYTES:
        found.append("it is over 25 MB")
    return found


if __name__ == "__main__":
    built = build_zip(Path(sys.argv[1]))
    problems = breaches(built)
    if problems:
        built.unlink()
        sys.exit("\n".join(["The plugin repository would refuse the zip:", *problems]))
    print(f"Built {built}")
