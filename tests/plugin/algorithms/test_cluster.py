"""Dask, on a cluster of local processes that listen on loopback only."""

import os
import signal
import time

import pytest
import xarray as xr
from gis import run
from numpy.testing import assert_allclose

from chd_toolbox.core import Cancelled, ChdError, Extent, Progress, chd_map, write_demo

distributed = pytest.importorskip("distributed")
WIND = "windCF_on"
#: Where the progress bar stands once the reach is guessed, and the passes begin.
PASSES_BEGIN = 0.05


@pytest.fixture(scope="module")
def client():
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster, set_as_default=False) as client:
        yield client


@pytest.fixture(scope="module")
def demo_file(tmp_path_factory):
    path = str(tmp_path_factory.mktemp("cluster") / "demo.nc")
    write_demo(path, extent=Extent(40, 66, -6, 30), steps=400)
    return path


@pytest.fixture(scope="module")
def local_chd_km(demo_file):
    """The demo file's map, made without a cluster."""
    return chd_map(demo_file, variable=WIND).chd_km


def test_qgis_reaches_a_scheduler_by_address(client, demo_file, local_chd_km, tmp_path):
    output = str(tmp_path / "a.nc")
    with distributed.get_task_stream(client) as tasks_run:
        run("chd:map", INPUT=demo_file, VARIABLE=WIND, SCHEDULER=client.scheduler.address, OUTPUT=output)
    assert len(tasks_run.data) > 4
    assert_allclose(xr.load_dataset(output).chd_km, local_chd_km, atol=0.05)


def test_the_map_survives_a_worker_killed_midway(client, demo_file, local_chd_km):
    process_of_worker = client.run(os.getpid)
    killed = []

    def kill_a_busy_worker(done):
        busy = [worker for worker, tasks in client.processing().items() if tasks]
        if done >= PASSES_BEGIN and busy and not killed:
            killed.append(busy[0])
            os.kill(process_of_worker[busy[0]], signal.SIGKILL)

    result = chd_map(demo_file, variable=WIND, client=client, progress=Progress(kill_a_busy_worker))
    assert killed
    assert_allclose(result.chd_km, local_chd_km, atol=0.05)


def test_gaps_found_on_a_worker_restart_the_pass(client, field, tmp_path):
    data = field.copy()
    data[300:310, 4, 4] = float("nan")
    data.to_netcdf(tmp_path / "gaps.nc")
    assert_allclose(chd_map(tmp_path / "gaps.nc", client=client).chd_km, chd_map(data).chd_km, atol=0.05)


def test_data_in_memory_is_refused(client, field):
    with pytest.raises(ChdError, match="give a path"):
        chd_map(field, client=client)


def test_a_cancel_stops_the_workers(client, demo_file):
    fractions = [0.0]
    progress = Progress(fractions.append, is_cancelled=lambda: fractions[-1] >= PASSES_BEGIN)
    with pytest.raises(Cancelled):
        chd_map(demo_file, variable=WIND, client=client, progress=progress)

    deadline = time.monotonic() + 30
    while any(client.processing().values()):
        assert time.monotonic() < deadline
        time.sleep(0.1)
