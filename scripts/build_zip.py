"""Builds the plugin's zip: python -m scripts.build_zip FOLDER"""

from __future__ import annotations

import re
import subprocess
import sys
import tempfile
import zipfile
from configparser import ConfigParser
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
_SHIPPED = (
    "__init__.py",
    "metadata.txt",
    "LICENSE",
    "README.md",
    "core/**/*.py",
    "chd_plugin/**/*.py",
    "resources/**/*.*",
)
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
    """What the QGIS plugin repository would refuse this zip for, apart from Bandit's findings."""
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
    found += [f"{folder} is not a Python identifier"] * (not folder.isidentifier())
    return found + ["it is over 25 MB"] * (path.stat().st_size > 25_000_000)


def bandit_findings(path: Path) -> str:
    with zipfile.ZipFile(path) as archive, tempfile.TemporaryDirectory() as folder:
        archive.extractall(folder)
        done = subprocess.run(
            [sys.executable, "-m", "bandit", "--quiet", "--recursive", folder], capture_output=True, text=True
        )
    return done.stdout + done.stderr if done.returncode else ""


if __name__ == "__main__":
    built = build_zip(Path(sys.argv[1]))
    if problems := "\n".join(breaches(built)) + bandit_findings(built):
        built.unlink()
        sys.exit(f"The plugin repository would refuse the zip:\n{problems}")
    print(f"Built {built}; it passes the plugin repository's rules and Bandit.")
