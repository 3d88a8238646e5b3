"""The manual's commands and snippets run, and its reference and links are current."""

import re
import subprocess
import sys
import zipfile

import numpy as np
import pytest
import xarray as xr
from gis import NAMES, algorithm_of
from weather import ROOT, saved, smooth_field

from chd_toolbox.chd_plugin.about import version
from chd_toolbox.core.preparation.sun import top_of_atmosphere
from chd_toolbox.scripts.build_zip import breaches, build_zip
from chd_toolbox.scripts.reference import PAGE, reference

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language):
    """Blocks marked console are the ones that install things or never end."""
    found = {
        page.name: re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
        for page in PAGES
    }
    return [pytest.param("\n".join(own), id=name) for name, own in found.items() if own]


@pytest.fixture
def folder(tmp_path):
    """Synthetic stand-ins for the files that the manual names."""
    u, v, cloud = (smooth_field(24, 30, 240, seed).assign_coords(lat=np.arange(48, 60, 0.5)) for seed in range(3))
    lat, lon = (axis.ravel() for axis in np.meshgrid(u.lat, u.lon, indexing="ij"))
    sunlight = top_of_atmosphere(u.time.values.astype("M8[s]").astype(float) - 1800, lat, lon).reshape(u.shape)
    fields = {
        "u100": (60 * u, "m s**-1"),
        "v100": (60 * v, "m s**-1"),
        "ssrd": (3600 * sunlight * (0.5 + cloud), "J m**-2"),
    }
    era5 = xr.Dataset({name: values.assign_attrs(units=units) for name, (values, units) in fields.items()})
    saved(era5.rename(time="valid_time", lat="latitude", lon="longitude"), tmp_path / "era5.nc")
    table = abs(60 * u[:, 3, :8:2]).to_pandas().set_axis(list("ABCD"), axis=1)
    table.to_csv(tmp_path / "wind.csv")
    (tmp_path / "stations.csv").write_text("name,lat,lon\nA,49.5,0\nB,49.5,1\nC,49.5,2\nD,49.5,3\n")
    return tmp_path


@pytest.mark.parametrize("commands", blocks("sh"))
def test_commands(commands, folder, qgis_process):
    script = f'qgis_process() {{ {qgis_process.program} "$@"; }}\n{commands}'
    done = subprocess.run(
        ["sh", "-ec", script], cwd=folder, env=qgis_process.environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("snippets", blocks("python"))
def test_snippets(snippets, folder, monkeypatch):
    (folder / "snippets.py").write_text(snippets, encoding="utf-8")
    monkeypatch.setenv("PYTHONPATH", str(ROOT / ".build" / "plugins"))
    done = subprocess.run([sys.executable, "snippets.py"], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_the_reference_is_current():
    assert PAGE.read_text(encoding="utf-8") == reference(), "run make reference"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_make_targets_exist(page):
    text = page.read_text(encoding="utf-8")
    for target in re.findall(r'\]\(([^)#:]+)[)#]|src="([^"]+)', text):
        assert (page.parent / "".join(target)).exists()
    for target in re.findall(r"(?:`|^)make ([a-z-]+)", text, re.MULTILINE):
        assert f"\n{target}:" in (ROOT / "Makefile").read_text()


@pytest.mark.parametrize("name", NAMES)
def test_each_algorithm_and_parameter_explains_itself(name):
    algorithm = algorithm_of(name)
    assert len(algorithm.about().help) >= 2 and len(algorithm.tags()) >= 5
    assert all(parameter.help() for parameter in algorithm.parameterDefinitions())


def test_the_zip_passes_the_repositorys_rules_and_a_spoiled_one_does_not(tmp_path):
    assert breaches(build_zip(tmp_path)) == []
    with zipfile.ZipFile(tmp_path / "bad.zip", "w") as archive:
        archive.writestr("my-plugin/__init__.py", "")
        archive.writestr("my-plugin/run.sh", "")
    assert {"LICENSE is missing", "metadata.txt lacks email", "my-plugin/run.sh is a binary, cache or script"} < set(
        breaches(tmp_path / "bad.zip")
    )


def test_make_zip_needs_only_a_bare_python(tmp_path):
    """Without its site packages, a Python has neither QGIS nor numpy."""
    plan = subprocess.run(["make", "--dry-run", "zip"], cwd=ROOT, capture_output=True, text=True, check=True).stdout
    assert [line for line in plan.splitlines() if not line.startswith("make")] == ["python3 -m scripts.build_zip dist"]
    subprocess.run([sys.executable, "-S", "-m", "scripts.build_zip", tmp_path], cwd=ROOT, check=True)
    assert (tmp_path / f"chd_toolbox-{version()}.zip").exists()


def test_every_file_that_states_the_version_states_the_same():
    def text(name):
        return (ROOT / name).read_text(encoding="utf-8")

    assert f"chd_toolbox-{version()}.zip" in text("README.md")
    assert f"\nversion: {version()}\n" in text("CITATION.cff")
    assert re.findall(r"^## (\S+)", text("CHANGELOG.md"), re.MULTILINE)[0] == version()
