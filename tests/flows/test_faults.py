"""Real processes are killed, and the results end as those of an unbroken run."""

import json
import os
import shlex
import signal
from contextlib import suppress

import psutil
import pytest

import selsp
from selsp import InputError
from tests.support import (
    SELSP,
    assert_as_if_unbroken,
    cell_log,
    command_lines,
    comparable,
    finish,
    kit_command,
    run_kit,
    start,
    wait_for,
    with_own_disk,
)

pytestmark = pytest.mark.slow


def stored(store):
    with suppress(InputError):
        return selsp.query("SELECT count(*) FROM history", store).item()
    return 0


def at_gate(tmp_path):
    return [cell for cell in cell_log(tmp_path / "log") if cell.demand >= 9]


def start_until_gate(store, tmp_path, **env):
    """A run on Ray that has stored some cells and is stuck in the middle of others."""
    gate = {"KIT_GATE": tmp_path / "gate", "KIT_GATE_FROM": 9, "KIT_LOG": tmp_path / "log"}
    driver = start(*kit_command(store, "count=10", "engine.workers=2"), **gate, **env)
    wait_for(lambda: stored(store) and at_gate(tmp_path), driver)
    return driver


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def test_cells_that_raise_hang_or_crash_fail_alone(store, tmp_path, prefect_url, monkeypatch):
    grid = ["trouble=raise,hang,crash", "lot=range(1,41)"]
    limits = ["engine.time_limit=5", "engine.workers=1"]
    finish(start(*kit_command(store, *grid, *limits), PREFECT_API_URL=prefect_url), code=1)
    reasons = dict(comparable(store).filter(status="failed").select("trouble", "reason").rows())
    assert "ZeroDivisionError" in reasons["raise"]
    assert "time limit of 5 s" in reasons["hang"]
    assert "Segmentation fault" in reasons["crash"]
    assert all("in _misbehave" in reason for reason in reasons.values())
    assert len(comparable(store).filter(status="ok")) == 357
    monkeypatch.setenv("KIT_MENDED", str(tmp_path))
    assert run_kit(store, *grid).computed == 3
    assert_as_if_unbroken(store, *grid)


@pytest.mark.parametrize("victim", ["worker", "sandbox"])
def test_a_worker_is_killed(store, tmp_path, prefect_url, victim):
    driver = start_until_gate(store, tmp_path, PREFECT_API_URL=prefect_url)
    os.kill(getattr(at_gate(tmp_path)[0], victim), signal.SIGKILL)
    (tmp_path / "gate").touch()
    finish(driver)
    assert len(cell_log(tmp_path / "log")) > 20  # The lost cell began twice.
    assert_as_if_unbroken(store, "count=10")


def test_a_lost_worker_is_blamed_on_the_cell_that_was_running(store, prefect_url):
    # The first cells teach the driver that cells are quick, so the guilty one is deep in a chunk.
    grid = ["trouble=kill", "lot=range(1,41)", "engine.workers=1"]
    _, err = finish(start(*kit_command(store, *grid), PREFECT_API_URL=prefect_url), code=1)
    results = comparable(store)
    assert results.filter(status="failed").select("instance", "lot").rows() == [("p1", 20)]
    assert len(results.filter(status="ok")) == 119
    assert "fixed_lot failed on p1: Ray lost the cell's worker 6 times." in err


@pytest.mark.parametrize(
    "end", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL], ids=lambda s: s.name
)
def test_the_driver_is_ended_and_leaves_no_process(store, tmp_path, cli, end):
    driver = start_until_gate(store, tmp_path)
    family = psutil.Process(driver.pid).children(recursive=True)
    assert any("selsp.flows.server_main" in line for line in command_lines(family))
    if end == signal.SIGINT:
        os.killpg(driver.pid, end)  # As a terminal sends Ctrl-C.
    else:
        driver.send_signal(end)
    _, err = finish(driver, code=-end if end == signal.SIGKILL else 130)
    wait_for(lambda: all(map(is_gone, family)))
    (status,) = json.loads(cli("status", "--store", store, "--format", "json")[0])
    assert status["state"] == ("killed" if end == signal.SIGKILL else "interrupted")
    if end != signal.SIGKILL:
        assert "Traceback" not in err
        assert f"To resume: selsp run study=kit store={store}" in err
    assert run_kit(store, "count=10").reused == status["ok"] > 0
    assert_as_if_unbroken(store, "count=10")


def test_the_disk_fills_up(tmp_path):
    disk, store = tmp_path / "disk", tmp_path / "rescued"
    disk.mkdir()

    def run(*overrides):
        return shlex.join(map(str, [*SELSP, *kit_command(disk / "s", "engine=inline", *overrides)]))

    script = f"{run()} && {{ {run('count=3000')}; code=$?; cp -r {disk}/s {store}; exit $code; }}"
    prefix = [*with_own_disk(disk, size="400k"), "sh", "-c", script]
    _, err = finish(start(prefix=prefix), code=2)
    assert ": No space left on device. What it holds is safe. Free some space" in err
    assert "parquet" not in err.lower()
    assert "Traceback" not in err
    assert list(store.rglob("*.tmp")) == []
    assert run_kit(store, "count=3000").reused > 6
    assert_as_if_unbroken(store, "count=3000")
