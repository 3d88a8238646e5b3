"""Running qgis_process with the plugin in a profile of its own, for the demo, tests and benchmarks."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PLUGINS = ROOT / ".build" / "plugins"


class QgisProcess:
    def __init__(self, profile: Path, plugins: Path | None = PLUGINS, **environment: str) -> None:
        # Debian 12's qgis_process wrapper passes an option that the program refuses.
        self.program = shutil.which("qgis_process.bin") or shutil.which("qgis_process") or "qgis_process"
        runtime = profile / "runtime"
        runtime.mkdir(parents=True, exist_ok=True, mode=0o700)
        self.environment = {
            **{name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "QGIS_PLUGINPATH")},
            "QT_QPA_PLATFORM": "offscreen",
            "QGIS_CUSTOM_CONFIG_PATH": str(profile),
            "XDG_RUNTIME_DIR": str(runtime),
            # QGIS's Python finds its libraries through the first python3 on PATH.
            "PATH": f"{Path(self.program).parent}{os.pathsep}{os.environ['PATH']}",
            **({"QGIS_PLUGINPATH": str(plugins)} if plugins else {}),
            **environment,
        }
        self.call("plugins", "enable", "chd_toolbox")

    def command(self, algorithm: str, **parameters: object) -> list[str]:
        return [
            self.program,
            "run",
            algorithm,
            "--",
            *(f"{name}={value}" for name, value in parameters.items()),
        ]

    def call(self, *words: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run([self.program, *words], env=self.environment, capture_output=True, text=True)

    def attempt(self, algorithm: str, **parameters: object) -> subprocess.CompletedProcess[str]:
        return self.call(*self.command(algorithm, **parameters)[1:])

    def run(self, algorithm: str, **parameters: object) -> dict[str, Any]:
        """The algorithm's results, with its messages under "log"."""
        done = self.call("--json", *self.command(algorithm, **parameters)[1:])
        if done.returncode:
            raise RuntimeError(f"{algorithm} failed:\n{done.stdout}{done.stderr}")
        answer = json.loads(done.stdout)
        return {**answer["results"], "log": answer["log"].get("info", [])}
