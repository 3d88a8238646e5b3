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
WIND = {"variable": "windCF_on"}


@pytest.fixture(scope="module")
def client():
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster, set_as_default=False) as client:
        yield client


@pytest.fixture(scope="module")
def weather(tmp_path_factory):
    path = str(tmp_path_factory.mktemp("cluster") / "demo.nc")
    write_demo(path, extent=Extent(40, 66, -6, 30), steps=400)
    return path, chd_map(path, **WIND).chd_km


def test_qgis_reaches_a_scheduler_by_address(client, weather, tmp_path):
    job = {"INPUT": weather[0], "VARIABLE": "windCF_on", "OUTPUT": str(tmp_path / "a.nc")}
    with distributed.get_task_stream(client) as stream:
        run("chd:map", SCHEDULER=client.scheduler.address, **job)
    assert len(stream.data) > 4
    assert_allclose(xr.load_dataset(job["OUTPUT"]).chd_km, weather[1], atol=0.05)


def test_the_map_survives_a_worker_killed_midway(client, weather):
    processes, killed = client.run(os.getpid), []

    def kill_a_busy_worker(done):
        busy = [worker for worker, tasks in client.processing().items() if tasks]
        if done >= 0.05 and busy and not killed:
            killed.append(processes[busy[0]])
            os.kill(killed[0], signal.SIGKILL)

    assert_allclose(
        chd_map(weather[0], client=client, progress=Progress(kill_a_busy_worker), **WIND).chd_km, weather[1], atol=0.05
    )
    assert killed


def test_gaps_errors_and_cancels_cross_the_cluster(client, field, weather, tmp_path):
    data = field.copy()
    data[300:310, 4, 4] = float("nan")
    data.to_netcdf(tmp_path / "gaps.nc")
    assert_allclose(chd_map(tmp_path / "gaps.nc", client=client).chd_km, chd_map(data).chd_km, atol=0.05)
    with pytest.raises(ChdError, match="give a path"):
        chd_map(data, client=client)
    seen = [0.0]
    with pytest.raises(Cancelled):
        chd_map(
            weather[0], client=client, progress=Progress(seen.append, is_cancelled=lambda: seen[-1] >= 0.05), **WIND
        )
    deadline = time.monotonic() + 30
    while any(client.processing().values()):
        assert time.monotonic() < deadline
        time.sleep(0.1)
