"""The scripts that `selsp sbatch` prints, as they are, under a real Slurm."""

import json
import re

import pytest
import yaml

import selsp
from tests.support import SELSP, assert_as_if_unbroken, cell_log, kit_command, wait_for

pytestmark = pytest.mark.slow

GRID = ["count=24", "lot=10"]


def study(store, *overrides):
    return kit_command(store, *GRID, *overrides)[1:]


class HeldJob:
    """A Ray job on both nodes, which has stored one cell and is stuck in two others."""

    def __init__(self, slurm, folder, *overrides):
        folder.mkdir()
        self.store, self.gate, self.log = folder / "store", folder / "gate", folder / "log"
        script = ["--nodes=2", "--time=60", "ray.sbatch", *study(self.store, *overrides)]
        env = {"KIT_LOG": self.log, "KIT_GATE": self.gate, "PREFECT_LOGGING_LEVEL": "INFO"}
        self.id = slurm.submit(*script, **env)
        slurm.wait_until(self.id, lambda: "Beginning flow run" in slurm.output(self.id))
        slurm.wait_until(self.id, lambda: len(cell_log(self.log)) == 2)
        assert {cell.node for cell in cell_log(self.log)} == {"node1", "node2"}
        (folder / f"gate-{cell_log(self.log)[0].demand:g}").touch()
        slurm.wait_until(self.id, lambda: len(cell_log(self.log)) == 3 and self.runs("computed")[0])

    def runs(self, column):
        return selsp.query(f"SELECT {column} FROM runs", self.store)[column].to_list()


def test_of_two_ray_jobs_one_is_cancelled_and_one_outlasts_its_time_limit(slurm, tmp_path):
    job = HeldJob(slurm, tmp_path / "first", "recompute=true")
    address = yaml.safe_load(job.runs("config")[0])["engine"]["address"]
    tokenless = kit_command(tmp_path / "tokenless", "shard=0/1", f"engine.address={address}")
    said = slurm(*SELSP, *tokenless, code=2, HOME=tmp_path, RAY_AUTH_MODE="disabled")
    assert "wants its token" in said

    other = HeldJob(slurm, tmp_path / "second")
    slurm("scancel", other.id)
    slurm.finish(other.id, "CANCELLED")
    assert "Finished cells are stored" in slurm.output(other.id)
    assert (other.runs("state"), other.runs("computed")) == (["interrupted"], [1])
    assert len(cell_log(job.log)) == 3  # The first job has lost no worker.
    assert slurm.leftovers()

    slurm("scontrol", "update", "PartitionName=all", "State=DOWN")  # So that it stays requeued.
    slurm("scontrol", "update", f"JobId={job.id}", "TimeLimit=2")
    slurm.finish(job.id, "PENDING")
    wait_for(lambda: not slurm.leftovers())
    assert (job.runs("state"), job.runs("computed")) == (["interrupted"], [1])

    job.gate.touch()
    slurm("scontrol", "update", f"JobId={job.id}", "TimeLimit=60", "StartTime=now+2")
    slurm("scontrol", "update", "PartitionName=all", "State=UP")
    slurm.finish(job.id)
    assert job.runs("computed") == [1, 23]
    assert_as_if_unbroken(job.store, *GRID)
    wait_for(lambda: not slurm.leftovers())
    assert not re.search(r"Traceback|8\.8\.8\.8", slurm.output(job.id) + slurm.output(other.id))


def test_an_array_with_a_task_cancelled_and_submitted_again(slurm, store, tmp_path, cli):
    log, gate = tmp_path / "log", tmp_path / "gate"
    script = ["array.sbatch", 4, *study(store)]
    job = slurm.submit("--array=0-3", *script, KIT_LOG=log, KIT_GATE=gate)
    slurm.wait_until(job, lambda: len(cell_log(log)) == 4)
    assert {cell.node for cell in cell_log(log)} == {"node1", "node2"}
    slurm("scancel", f"{job}_2")
    slurm.wait_until(job, lambda: "CANCELLED" in slurm.states(job))
    gate.touch()
    slurm.finish(job, "CANCELLED", *["COMPLETED"] * 3)
    (row,) = json.loads(cli("status", "--store", store, "--format", "json")[0])
    assert (row["missing_shards"], row["running_shards"], row["pending"]) == ("2", "", 6)
    again = slurm.submit(f"--array={row['missing_shards']}", "--cpus-per-task=2", *script)
    slurm.finish(again)
    assert_as_if_unbroken(store, *GRID)
    wait_for(lambda: not slurm.leftovers())


@pytest.mark.parametrize(
    ("arguments", "words"),
    [(["ray.sbatch", "study=dmeo"], "demo"), (["--array=0", "array.sbatch"], "submit this as in")],
)
def test_a_mistake_fails_the_job_with_its_cause(slurm, arguments, words):
    job = slurm.submit(*arguments)
    slurm.finish(job, "FAILED")
    assert words in slurm.output(job)
