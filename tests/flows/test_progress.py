"""A run says which cell it is waiting for."""

import os
import pty
import select
import subprocess
import sys

import pytest

from tests.support import PATIENCE, kit_command

SCRIPT = (
    "from selsp.cli import progress; progress._LOG_SECONDS = 0.2; "
    "from selsp.cli.main import main; main()"
)


def shown_until(wanted, store, gate, *overrides, on_terminal=False, **env):
    """What a run prints while the cells of p2 wait. They go on once `wanted` has appeared."""
    ours, theirs = pty.openpty() if on_terminal else os.pipe()
    env |= {"KIT_GATE": str(gate), "KIT_GATE_FROM": "3", "TERM": "xterm", "COLUMNS": "100"}
    command = [sys.executable, "-Pc", SCRIPT, *kit_command(store, "lot=10", *overrides)]
    text = b""
    with subprocess.Popen(command, stderr=theirs, env=os.environ | env) as driver:
        os.close(theirs)
        try:
            while wanted.encode() not in text:
                assert select.select([ours], [], [], PATIENCE)[0], text
                text += (more := os.read(ours, 4096))
                assert more, text
        finally:
            gate.touch()
            while driver.poll() is None:  # A full terminal would stop the run.
                if select.select([ours], [], [], 0.1)[0]:
                    drain(ours)
    os.close(ours)
    assert driver.returncode == 0
    return text.decode(errors="replace")


def drain(descriptor):
    try:
        os.read(descriptor, 4096)
    except OSError:  # The terminal's other end has closed.
        return


@pytest.mark.parametrize("limit", ["null", "2GB"])
def test_a_log_names_a_long_cell_while_it_runs(store, tmp_path, limit):
    wanted = "Running: fixed_lot on p2 (0:"
    text = shown_until(wanted, store, tmp_path / "gate", "engine=inline", f"engine.memory={limit}")
    assert "\x1b" not in text


def test_a_terminal_names_a_long_cell_while_it_runs(store, tmp_path):
    wanted = "  fixed_lot on p2 (0:"
    text = shown_until(wanted, store, tmp_path / "gate", "engine=inline", on_terminal=True)
    assert "Running" not in text


@pytest.mark.slow
def test_cells_on_ray_are_named(store, tmp_path, prefect_url):
    wanted = "left. Running: fixed_lot on p2 (0:"
    text = shown_until(wanted, store, tmp_path / "gate", PREFECT_API_URL=prefect_url)
    assert "Traceback" not in text
