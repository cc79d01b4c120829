"""A real Ray cluster whose nodes cannot see the driver's files."""

import json
import os
import shutil
import socket
import subprocess
import sys
from pathlib import Path

import pytest

import selsp
from tests.support import (
    KIT,
    PATIENCE,
    ROOT,
    SELSP,
    assert_as_if_unbroken,
    cell_log,
    finish,
    kit_command,
    start,
    wait_for,
    with_own_disk,
)

pytestmark = pytest.mark.slow


class Cluster:
    def __init__(self, folder, prefect_url):
        self.private, self.log, self.nodes = folder / "driver", folder / "cells.log", set()
        self.kit = shutil.copytree(KIT, self.private / "kit")
        (folder / "ray_bootstrap_config.yaml").write_text("{}")
        with socket.create_server(("127.0.0.1", 0)) as free:
            port = free.getsockname()[1]
        self.jobs_url = f"http://127.0.0.1:{port}"
        self.env = {
            "HOME": str(folder),
            "RAY_AUTH_MODE": "token",
            "RAY_AUTH_TOKEN": "a-token-for-this-test",
            "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
            "RAY_USAGE_STATS_ENABLED": "0",
            "PREFECT_API_URL": prefect_url,
        }
        script = [sys.executable, ROOT / "tests" / "flows" / "host_cluster.py", str(port)]
        self.host = subprocess.Popen(
            [*with_own_disk(self.private), *script],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            cwd=folder,
            env=os.environ | self.env | {"KIT_LOG": str(self.log)},
        )
        self.address = self._answer()

    def add(self, name, **env):
        self._order("add", name, env)
        self.nodes.add(name)

    def kill(self, name):
        self._order("kill", name, {})
        self.nodes.remove(name)

    def run(self, store, *overrides):
        command = kit_command(
            store, f"engine.address={self.address}", *overrides, config_dir=self.kit
        )
        return start(*command, cwd=self.private, **self.env)

    def cells_on(self, name):
        return sum(cell.node == name for cell in cell_log(self.log))

    def _order(self, *order):
        print(json.dumps(order), file=self.host.stdin, flush=True)
        self._answer()

    def _answer(self):
        return next(line.split()[1] for line in self.host.stdout if line.startswith("@ "))


@pytest.fixture(scope="module")
def running(tmp_path_factory, prefect_url):
    cluster = Cluster(tmp_path_factory.mktemp("cluster"), prefect_url)
    yield cluster
    cluster.host.communicate(timeout=PATIENCE)


@pytest.fixture
def cluster(running):
    yield running
    for name in list(running.nodes):
        running.kill(name)


def test_a_node_joins_and_another_is_killed_in_the_middle_of_a_run(cluster, tmp_path):
    gate, store = tmp_path / "gate", cluster.private / "store"
    cluster.add("first", KIT_GATE=str(gate))
    driver = cluster.run(store, "count=20")
    wait_for(lambda: cluster.cells_on("first"), driver)
    cluster.add("second")
    wait_for(lambda: cluster.cells_on("second"), driver)
    cluster.kill("first")  # Its cell is still waiting at the gate.
    finish(driver)
    assert_as_if_unbroken(store, "count=20")


def test_a_worker_with_other_code_is_refused(cluster, tmp_path):
    copy = shutil.copytree(Path(selsp.__file__).parent, tmp_path / "selsp")
    with (copy / "line" / "plant.py").open("a") as file:
        file.write("EDITED = True\n")
    cluster.add("stale", PYTHONPATH=str(tmp_path))
    _, err = finish(cluster.run(tmp_path / "store"), code=2)
    assert "is refused" in err
    assert "selsp.line differs from the driver's" in err
    assert cluster.cells_on("stale") == 0


def test_a_study_runs_through_ray_job_submit(cluster, store):
    cluster.add("jobs")
    submit = [Path(sys.executable).with_name("ray"), "job", "submit", "--address", cluster.jobs_url]
    job = [*SELSP, *kit_command(store, config_dir=".")]
    done = subprocess.run(
        [*submit, "--working-dir", cluster.kit, "--", *job],
        env=os.environ | cluster.env,
        capture_output=True,
        text=True,
        timeout=PATIENCE,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert cluster.cells_on("jobs") == 6
    assert_as_if_unbroken(store)


def test_an_address_with_no_cluster_is_explained(store, prefect_url):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{closed.getsockname()[1]}"
        driver = start(
            *kit_command(store, f"engine.address={address}"), PREFECT_API_URL=prefect_url
        )
        assert f"Cannot join a Ray cluster at {address}" in finish(driver, code=2)[1]
