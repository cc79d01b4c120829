"""Run studies of the kit in tests/kit, in this process or as a user does."""

import os
import shlex
import shutil
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import polars as pl
import psutil
import pytest

import selsp
from selsp.experiment.config.compose import compose_settings
from selsp.experiment.run import WarningsOnly
from selsp.flows.refreshing import refresh_study

ROOT = Path(__file__).parent.parent
KIT = ROOT / "tests" / "kit"
SELSP = [sys.executable, "-P", "-m", "selsp"]
PATIENCE = 600

_VARYING = ("seconds", "plan_seconds", "run", "computed_by")


def run_kit(store, *overrides, config_dir=KIT):
    options = {"engine": "inline", "report": False}
    return selsp.run_study("kit", *overrides, store=store, config_dir=config_dir, **options)


def refresh_kit(store, *overrides, config_dir=KIT):
    """What `selsp serve` does for a study on each tick."""
    texts = ["study=kit", "engine=inline", "report=false", f"store={store}", *overrides]
    return refresh_study(compose_settings(texts, config_dir), WarningsOnly())


def edit(file, old, new):
    assert old in file.read_text()
    file.write_text(file.read_text().replace(old, new))


def kit_command(store, *overrides, config_dir=KIT):
    return [
        "run",
        "study=kit",
        f"store={store}",
        "report=false",
        *overrides,
        "--config-dir",
        config_dir,
    ]


def start(*arguments, cwd=None, prefix=(), **env):
    """Start `selsp` as a shell does, in a process group of its own."""
    return subprocess.Popen(
        [*map(str, prefix), *SELSP, *map(str, arguments)],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        cwd=cwd,
        env=os.environ | {name: str(value) for name, value in env.items()},
        start_new_session=True,
    )


def finish(process, code=0):
    """Wait for a process, check its exit code, and give (stdout, stderr)."""
    try:
        out, err = process.communicate(timeout=PATIENCE)
    finally:
        process.kill()
    assert process.returncode == code, err
    return out, err


def wait_for(condition, process=None):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        assert process is None or process.poll() is None, process.communicate()
        time.sleep(0.1)
    return value


def command_lines(processes):
    """Of those that still run. Ray's short-lived helpers may end between listing and reading."""
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            yield process.cmdline()


def comparable(store):
    """The results without what differs from one run to the next."""
    return selsp.scan_results(store).drop(_VARYING).collect()


def assert_as_if_unbroken(store, *overrides, config_dir=KIT):
    """The store holds each cell once, and what an undisturbed run in one process gives."""
    reference = Path(f"{store}-reference")
    run_kit(reference, *overrides, "pause=0", config_dir=config_dir)
    ours, theirs = (comparable(s).drop("key", "params", "pause") for s in (store, reference))
    assert ours.equals(theirs)
    history = selsp.scan_results(store, table="history").filter(pl.col("status") != "failed")
    assert history.select(pl.len()).collect().item() == len(ours)


class Begun(NamedTuple):
    sandbox: int
    worker: int
    node: str
    demand: float


def cell_log(file):
    """The cells that have begun, from the kit's KIT_LOG."""
    lines = file.read_text().split("\n")[:-1] if file.exists() else []
    return [Begun(int(a), int(b), node, float(d)) for a, b, node, d in map(str.split, lines)]


def in_namespace(kind, script):
    """A command prefix that runs a shell script, then the command, in a Linux namespace."""
    unshare = ["unshare", "--map-root-user", f"--{kind}"]
    if not shutil.which("unshare") or subprocess.run([*unshare, "true"]).returncode:
        pytest.skip("needs Linux namespaces")
    return [*unshare, "sh", "-c", f'{script} && exec "$@"', "sh"]


def with_own_disk(folder, size="64m"):
    """A command prefix under which `folder` is a new and empty disk."""
    return in_namespace("mount", f"mount -t tmpfs -o size={size} none {shlex.quote(str(folder))}")
