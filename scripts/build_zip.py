"""Builds the plugin's zip: python -m scripts.build_zip FOLDER"""

from __future__ import annotations

import sys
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


def build_zip(folder: Path) -> Path:
    metadata = ConfigParser(interpolation=None)
    metadata.read(ROOT / "metadata.txt", encoding="utf-8")
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"chd_toolbox-{metadata['general']['version']}.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in sorted(file for pattern in _SHIPPED for file in ROOT.glob(pattern)):
            archive.write(file, Path("chd_toolbox") / file.relative_to(ROOT))
    return path


if __name__ == "__main__":
    print(f"Built {build_zip(Path(sys.argv[1]))}")
