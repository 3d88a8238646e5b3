"""What can go wrong around any algorithm: a cancel, a folder or disk that takes no files, and other runs at once."""

import gc
import subprocess
from pathlib import Path

import pytest
from gis import NAMES, BackgroundRun, Log, algorithm_of, all_outputs, refusal, run
from weather import curved_field, saved


@pytest.mark.parametrize("name", NAMES)
def test_a_first_run_writes_every_output_and_a_cancel_leaves_none(name, first_runs, tmp_path):
    log = Log()
    outputs = all_outputs(name, tmp_path / "done")
    result = run(f"chd:{name}", log, **first_runs[name], **outputs)
    assert set(result) == {output.name() for output in algorithm_of(name).outputDefinitions()}
    for path in outputs.values():
        assert Path(path).stat().st_size > 100
    assert "Aliases" not in log.text  # newer QGIS's warning about fields that a format cannot hold

    midway = log.percentages[len(log.percentages) // 2 - 1]
    folder = tmp_path / "cancelled"
    assert "Cancelled" in refusal(f"chd:{name}", Log(cancel_at=midway), **first_runs[name], **all_outputs(name, folder))
    assert not list(folder.iterdir())


@pytest.mark.parametrize("name", NAMES)
def test_an_unwritable_folder_is_refused_before_the_work(name, first_runs, tmp_path):
    not_a_folder = tmp_path / "file"  # which no one can write into, root included
    not_a_folder.touch()
    log = Log()
    assert "cannot be written" in refusal(f"chd:{name}", log, **first_runs[name], **all_outputs(name, not_a_folder))
    assert not log.percentages


@pytest.mark.parametrize("name", ["random", "demo", "bootstrap"])
def test_a_full_disk_leaves_no_file(name, first_runs, qgis_process, tmp_path):
    # A limit on file size fails a write just as a full disk does, and needs no rights.
    command = qgis_process.command(f"chd:{name}", **first_runs[name], **all_outputs(name, tmp_path))
    limited = ["sh", "-c", 'trap "" XFSZ; ulimit -f 600; exec "$@"', "sh", *command]
    done = subprocess.run(limited, env=qgis_process.environment, capture_output=True, text=True)
    assert done.returncode != 0
    assert "Cannot write" in done.stderr
    assert "Traceback" not in done.stderr
    assert not list(tmp_path.iterdir())


def test_algorithms_run_at_once_on_one_file_in_worker_threads_again_and_again(tmp_path, reader):
    projected = curved_field("lambert").drop_vars(["lat", "lon"]).isel(y=slice(14), x=slice(14))
    job = {"INPUT": saved(projected, tmp_path / "a.nc"), "READER": reader, "COUNT": 3}
    compared = {"random": "MEAN_CHD_KM", "correlogram": "CHD_KM"}
    alone = {name: run(f"chd:{name}", **job)[key] for name, key in compared.items()}

    names = ["random", "correlogram", "random"]
    for attempt in range(3):
        running = []
        for number, name in enumerate(names):
            outputs = all_outputs(name, tmp_path / f"{attempt}{number}")
            running.append(BackgroundRun(name, {**job, **outputs}))
        results = [background.wait() for background in running]
        for name, result in zip(names, results):
            assert result[compared[name]] == pytest.approx(alone[name])
        gc.collect()
