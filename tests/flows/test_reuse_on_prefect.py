"""What must never be reused or missed, on the default path: a Prefect flow and Ray workers."""

import json
import os
import shlex
import signal
import subprocess
import sys

import pytest

import selsp
from tests.support import (
    PATIENCE,
    ROOT,
    cell_log,
    edit,
    finish,
    kit_command,
    run_kit,
    start,
    wait_for,
)

pytestmark = pytest.mark.slow

REFRESH = """
import json, sys
from pathlib import Path
from tests.support import refresh_kit
done = refresh_kit(sys.argv[1], "engine=ray", *sys.argv[3:], config_dir=Path(sys.argv[2]))
rises = [] if done.changes is None else done.changes.filter("regression", what="cost")
print(json.dumps([done.result.computed, len(rises)]))
"""


@pytest.fixture
def refresh(store, own_kit, prefect_url):
    """Refresh in a new process, as `serve` does, and count the cells computed and the rises."""

    def run(*overrides, **env):
        command = [sys.executable, "-c", REFRESH, store, own_kit, *overrides]
        env = os.environ | {"PREFECT_API_URL": prefect_url} | env
        done = subprocess.run(
            command, cwd=ROOT, env=env, capture_output=True, text=True, timeout=PATIENCE
        )
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout.splitlines()[-1])

    return run


def test_a_flipped_bit_an_upgrade_and_a_small_rise(store, own_kit, tmp_path, refresh, cli):
    run_kit(store, "study=noisy", config_dir=own_kit)
    (file,) = (store / "history").iterdir()
    content = bytearray(file.read_bytes())
    content[100] ^= 1
    file.write_bytes(content)
    assert refresh("study=noisy") == [3, 0]
    cli("baseline", "noisy", "--store", store)

    metadata = tmp_path / "site" / "highspy-99.dist-info" / "METADATA"
    metadata.parent.mkdir(parents=True)
    metadata.write_text("Name: highspy\nVersion: 99\n")
    assert refresh("study=noisy", PYTHONPATH=str(tmp_path / "site")) == [3, 0]

    edit(own_kit / "kit_random.py", "base_stock=level", "base_stock=1.004 * level")
    assert refresh("study=noisy") == [3, 4]  # Each cell, and the method as a whole.


def test_an_interrupted_recompute_is_finished_by_the_printed_command(store, tmp_path, prefect_url):
    first = run_kit(store, "count=4").run
    gate = {"KIT_GATE": tmp_path / "gate", "KIT_GATE_FROM": 3, "KIT_LOG": tmp_path / "log"}
    command = kit_command(store, "count=4", "recompute=true")
    driver = start(*command, **gate, PREFECT_API_URL=prefect_url)
    wait_for(lambda: any(cell.demand >= 3 for cell in cell_log(tmp_path / "log")), driver)
    driver.send_signal(signal.SIGINT)
    _, err = finish(driver, code=130)
    printed = err.partition("To resume: selsp")[2].splitlines()[0]
    finish(start(*shlex.split(printed), PREFECT_API_URL=prefect_url))
    sources = selsp.query("SELECT computed_by FROM results", store).to_series()
    assert (len(sources), first in sources) == (8, False)


def test_two_threads_for_highs_reach_no_later_cell_of_the_worker(store, own_kit, refresh):
    (own_kit / "threaded.py").write_text(
        "import highspy, selsp\n"
        "def threaded(plant):\n"
        "    solver = highspy.Highs(); solver.silent(); solver.setOptionValue('threads', 2)\n"
        "    solver.addVar(0, 1); solver.run()\n"
        "    return selsp.plan(plant, 'common_cycle')\n"
    )
    (own_kit / "method" / "threaded.yaml").write_text("_target_: threaded.threaded\n")
    plant = ["instances=elsp_published", "instances.elsp_published.names=[changeovers]"]
    refresh(*plant, "method=threaded,common_cycle", "engine.workers=1")
    alone = run_kit(store.parent / "alone", *plant, "method=common_cycle").results["bound"].item()
    assert selsp.query("SELECT bound FROM results", store)["bound"].to_list() == [alone] * 2
