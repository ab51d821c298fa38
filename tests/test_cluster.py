import os
import subprocess
import sys

import numpy as np
import psutil
import pytest
from distributed import Client, LocalCluster

import firstpassage as fp

PROCESS, CURVE = fp.TemperedStable(0.6, 1.0, 2.0), fp.Curve(lambda t: 1 / (1 + t))
pytestmark = pytest.mark.xdist_group("cluster")


@pytest.fixture(scope="module")
def client():
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(2, threads_per_worker=1, **loopback) as cluster, Client(cluster) as client:
        yield client


def test_the_command_line_prints_the_same_on_a_cluster(client):
    command = [sys.executable, "-m", "firstpassage_widgets", "sample", "--alpha=.7", "--size=1e6"]
    remote = subprocess.check_output([*command, "--scheduler", client.scheduler.address])
    assert remote == subprocess.check_output(command)
    assert b"1,000,000" in remote


def test_a_summary_over_a_curve_is_identical(client):
    remote = fp.summarize(PROCESS, CURVE, 20_000, 1, executor=client)
    local = fp.summarize(PROCESS, CURVE, 20_000, 1)
    assert remote.moments == local.moments
    assert (remote.histograms["gap"].tallies == local.histograms["gap"].tallies).all()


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
