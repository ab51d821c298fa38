import os
import pickle
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil
import pytest
from distributed import Client, LocalCluster, get_task_stream

import firstpassage as fp

PROCESS, CURVE = fp.TemperedStable(0.6, 1.0, 2.0), fp.Curve(lambda t: 1 / (1 + t))
LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
COMMAND = [sys.executable, "-m", "firstpassage_widgets", "sample", "--alpha=.7", "--size=1e6"]
pytestmark = pytest.mark.xdist_group("cluster")


@pytest.fixture(scope="module")
def client():
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **LOOPBACK) as cluster,
        Client(cluster) as client,
    ):
        yield client


def test_the_command_line_prints_the_same_on_a_cluster(client):
    remote = subprocess.check_output([*COMMAND, "--scheduler", client.scheduler.address])
    assert remote == subprocess.check_output(COMMAND)
    assert b"1,000,000" in remote


def test_a_summary_over_a_curve_is_identical(client):
    remote = fp.summarize(PROCESS, CURVE, 20_000, 1, executor=client)
    local = fp.summarize(PROCESS, CURVE, 20_000, 1)
    assert remote.moments == local.moments
    assert (remote.histograms["gap"].tallies == local.histograms["gap"].tallies).all()


@pytest.mark.parametrize("draw", [fp.first_passage, fp.summarize])
@pytest.mark.once
def test_the_boundary_is_sent_once_and_every_worker_has_tasks(draw, client):
    class Counted(fp.PiecewiseLinear):
        def __reduce__(self):
            journeys.append(os.getpid())
            return fp.PiecewiseLinear, (self.times, self.levels)

    journeys, t = [], np.linspace(0, 1, 20_000)
    boundary = Counted(t, np.cos(t))
    draw(PROCESS, boundary, 10, 1, executor=client)
    for_one_task = len(journeys)
    with get_task_stream(client) as stream:
        result = draw(PROCESS, boundary, 10**6, 1, executor=client)
    assert len(journeys) == 2 * for_one_task > 0
    assert result.boundary is boundary
    tasks = [task for task in stream.data if isinstance(task["key"], tuple)]
    assert len({task["worker"] for task in tasks}) == 2


@pytest.mark.parametrize("draw", [fp.first_passage, fp.summarize])
def test_results_do_not_bring_the_boundary_back(draw):
    class Recording(ThreadPoolExecutor):
        def submit(self, *call):
            futures.append(super().submit(*call))
            return futures[-1]

    futures, t = [], np.linspace(0, 1, 20_000)
    with Recording(1) as pool:
        draw(PROCESS, fp.PiecewiseLinear(t, np.cos(t)), 10, 1, executor=pool)
    assert len(pickle.dumps(futures[0].result())) < t.nbytes


@pytest.mark.once
def test_events_are_identical_when_a_worker_dies_part_way(client):
    victims = [next(iter(client.run(os.getpid).values()))]

    def kill_one(done, total):
        if victims and done > total / 5:
            psutil.Process(victims.pop()).kill()

    line = fp.Linear(1.0, -0.5)
    remote = fp.first_passage(PROCESS, line, 10**6, 1, executor=client, progress=kill_one)
    assert not victims
    for name, column in fp.first_passage(PROCESS, line, 10**6, 1).columns().items():
        np.testing.assert_array_equal(column, getattr(remote, name))


@pytest.fixture
def empty():
    """A cluster with a scheduler and no worker."""
    with LocalCluster(n_workers=0, threads_per_worker=1, **LOOPBACK) as cluster:
        yield cluster


@pytest.mark.once
def test_the_command_says_that_it_waits_for_a_worker_and_goes_on_with_one(empty):
    words = [*COMMAND, "--scheduler", empty.scheduler_address]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as run:
        try:
            assert run.stderr.readline() == (
                "firstpassage: the cluster has no worker, so the run waits for one; start it with: "
                f"dask worker {empty.scheduler_address}\n"
            )
            empty.scale(1)
            assert "1,000,000" in run.communicate(timeout=120)[0]
        finally:
            run.kill()


@pytest.mark.once
def test_the_command_says_that_its_scheduler_has_gone(empty):
    words = [*COMMAND, "--scheduler", address := empty.scheduler_address]
    with subprocess.Popen(words, stderr=subprocess.PIPE, text=True) as run:
        try:
            assert "has no worker" in run.stderr.readline()
            empty.close()
            last = run.communicate(timeout=120)[1].splitlines()[-1]
        finally:
            run.kill()
    assert (run.returncode, last) == (1, f"firstpassage: the scheduler at {address} has gone")


@pytest.mark.parametrize("draw", [fp.first_passage, fp.summarize])
def test_a_hook_ends_a_run_that_waits_and_leaves_no_task(draw, empty, caplog):
    def give_up():
        if empty.scheduler.tasks and "has no worker" in caplog.text:
            raise ValueError("enough")

    with Client(empty, set_as_default=False) as idle:
        with pytest.raises(ValueError, match="enough"), fp.at_checkpoints(give_up):
            draw(PROCESS, 1.0, 10**6, 0, executor=idle)
        assert caplog.text.count("has no worker") == 1
        for _ in range(1000):
            if not empty.scheduler.tasks:
                break
            time.sleep(0.02)
        assert not empty.scheduler.tasks
