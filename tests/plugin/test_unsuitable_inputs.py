import numpy as np
import pytest
from gis import NAMES, all_outputs, memory_layer, points_at, run
from qgis.core import (
    QgsProcessingException,
)
from weather import saved


def refusal(name, log=None, **parameters):
    with pytest.raises(QgsProcessingException) as caught:
        run(f"chd:{name}", log, **parameters)
    assert "Traceback" not in str(caught.value)
    return str(caught.value)


@pytest.mark.parametrize("name", [name for name in NAMES if name not in ("compare", "demo", "interpolate")])
def test_empty_and_wrong_inputs_get_a_sentence(name, first_runs, tmp_path):
    wrong = {
        "empty.csv": b"",
        "header.csv": b"time,a\n",
        "junk.csv": bytes(range(256)),
        "words.csv": b"time,a\n2020-01-01,x\n",
    }
    for file, content in wrong.items():
        (tmp_path / file).write_bytes(content)
    (tmp_path / "folder").mkdir()
    for path in ("", *(str(tmp_path / file) for file in (*wrong, "folder", "none.nc"))):
        assert len(refusal(name, **{**first_runs[name], "INPUT": path})) > 20
    assert "nonsense" in refusal(name, **first_runs[name], VARIABLE="nonsense")


@pytest.mark.parametrize("name", [name for name in NAMES if name not in ("compare", "demo", "interpolate")])
def test_the_other_kind_of_input_and_degenerate_ones_work_or_get_a_sentence(name, first_runs, field, tmp_path):
    (tmp_path / "one.csv").write_text("time,lat,lon,wind,solar,load,curtailed\n2020-01-01,55,8,1,1,1,1\n")
    inputs = [first_runs[kind]["INPUT"] for kind in ("map", "bootstrap")] + [str(tmp_path / "one.csv")]
    inputs += [
        saved(data, tmp_path / f"{n}.nc")
        for n, data in enumerate((field[:30] * 0, field[:30] * np.nan, field[:, 10:11, 10:11]))
    ]
    for path in inputs:
        try:
            assert run(
                f"chd:{name}",
                **{**first_runs[name], "INPUT": path, "ORIGIN": "8,55", **all_outputs(name, tmp_path / "out")},
            )["OUTPUT"]
        except QgsProcessingException as error:
            assert "Traceback" not in str(error), path


def test_wrong_points_to_interpolate():
    words = memory_layer("Point?crs=EPSG:4326&field=chd_km:string", ("POINT(1 1)", "far"))
    for layer, message in (
        (points_at(), "no features"),
        (points_at((1, 1)), "no field chd_km"),
        (words, "does not hold numbers"),
    ):
        assert message in refusal("interpolate", POINTS=layer)
