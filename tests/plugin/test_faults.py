"""What can go wrong around any algorithm."""

import gc
import shutil
import subprocess
import time

import pytest
from gis import NAMES, Log, algorithm_of, all_outputs, run
from qgis.core import (
    QgsApplication,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputLayerDefinition,
)
from weather import curved_field, saved


def refusal(name, log=None, **parameters):
    with pytest.raises(QgsProcessingException) as caught:
        run(f"chd:{name}", log, **parameters)
    assert "Traceback" not in str(caught.value)
    return str(caught.value)


@pytest.mark.parametrize("name", NAMES)
def test_a_first_run_writes_every_output_and_a_cancel_leaves_none(name, first_runs, tmp_path):
    log, outputs = Log(), all_outputs(name, tmp_path / "done")
    result = run(f"chd:{name}", log, **first_runs[name], **outputs)
    assert set(result) == {output.name() for output in algorithm_of(name).outputDefinitions()}
    assert all((tmp_path / path).stat().st_size > 100 for path in outputs.values())
    assert "Aliases" not in log.text
    midway = Log(cancel_at=log.percentages[len(log.percentages) // 2 - 1])
    assert "Cancelled" in refusal(name, midway, **first_runs[name], **all_outputs(name, tmp_path / "cancelled"))
    assert not list((tmp_path / "cancelled").iterdir())


@pytest.mark.parametrize("name", NAMES)
def test_an_unwritable_folder_is_refused_before_the_work(name, first_runs, tmp_path):
    (tmp_path / "file").touch()  # which no one can write into, root included
    log = Log()
    assert "cannot be written" in refusal(name, log, **first_runs[name], **all_outputs(name, tmp_path / "file"))
    assert not log.percentages


def test_no_file_of_a_folder_or_pattern_is_overwritten(first_runs, tmp_path):
    table = shutil.copy(first_runs["bootstrap"]["INPUT"], tmp_path / "a.csv")
    for given in (table, tmp_path, tmp_path / "*.csv"):
        assert "would overwrite INPUT" in refusal("bootstrap", INPUT=str(given), OUTPUT=str(table))


def test_an_output_that_batch_mode_leaves_empty_is_skipped(first_runs):
    assert "BUFFERS" not in run("chd:points", **first_runs["points"], BUFFERS=QgsProcessingOutputLayerDefinition(""))


@pytest.mark.parametrize("name", ["random", "demo", "bootstrap"])
def test_a_full_disk_leaves_no_file(name, first_runs, qgis_process, tmp_path):
    # A limit on file size fails a write just as a full disk does, and needs no rights.
    command = qgis_process.command(f"chd:{name}", **first_runs[name], **all_outputs(name, tmp_path))
    limited = ["sh", "-c", 'trap "" XFSZ; ulimit -f 600; exec "$@"', "sh", *command]
    done = subprocess.run(limited, env=qgis_process.environment, capture_output=True, text=True)
    assert done.returncode and "Cannot write" in done.stderr and "Traceback" not in done.stderr
    assert not list(tmp_path.iterdir())


def test_algorithms_run_at_once_on_one_file_in_worker_threads_again_and_again(tmp_path, reader):
    job = {
        "INPUT": saved(curved_field("lambert").drop_vars(["lat", "lon"]), tmp_path / "a.nc"),
        "READER": reader,
        "COUNT": 5,
    }
    names = ["random", "correlogram", "random"]
    expected = [run(f"chd:{name}", **job) for name in names]
    for attempt in range(3):
        results, alive = {}, []
        for number, name in enumerate(names):
            context, feedback = QgsProcessingContext(), QgsProcessingFeedback()
            outputs = all_outputs(name, tmp_path / f"{attempt}{number}")
            task = QgsProcessingAlgRunnerTask(algorithm_of(name), {**job, **outputs}, context, feedback)
            task.executed.connect(lambda _, result, number=number, results=results: results.update({number: result}))
            alive += [context, feedback, task]
            QgsApplication.taskManager().addTask(task)
        deadline = time.monotonic() + 120
        while len(results) < len(names):
            assert time.monotonic() < deadline
            QgsApplication.processEvents()
            time.sleep(0.01)
        for number, key in enumerate(("MEAN_CHD_KM", "CHD_KM", "MEAN_CHD_KM")):
            assert results[number][key] == pytest.approx(expected[number][key])
        gc.collect()
