"""A real Slurm, in namespaces that have no way out and that end with the tests."""

import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from tests.support import PATIENCE, SELSP, wait_for

CONFIG = """
ClusterName=test
SlurmctldHost=node1(10.0.0.1)
SlurmUser=root
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/%n.pid
SlurmdSpoolDir={folder}/%n
SlurmdParameters=config_overrides
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
TaskProlog={folder}/prolog
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=sched_interval=1,batch_sched_delay=0
DefMemPerCPU=2000
# No limit of Slurm's may end a job, or forget one, because the machine is busy.
MessageTimeout=100
TCPTimeout=100
BatchStartTimeout=600
KillWait=600
UnkillableStepTimeout=600
OverTimeLimit=UNLIMITED
MinJobAge=36000
NodeName=node1 NodeAddr=10.0.0.1 Port=6821 CPUs=2 RealMemory=4000
NodeName=node2 NodeAddr=10.0.0.2 Port=6822 CPUs=2 RealMemory=4000
PartitionName=all Nodes=ALL Default=YES
"""
ENDED = {"COMPLETED", "CANCELLED", "FAILED", "TIMEOUT", "NODE_FAIL"}
NAMESPACES = ["unshare", "--net", "--mount", "--uts", "--pid", "--mount-proc", "--kill-child"]


class Slurm:
    def __init__(self, folder):
        self.folder = folder
        (folder / "slurm.conf").write_text(CONFIG.format(folder=folder))
        (folder / "prolog").write_text('#!/bin/sh\necho "export KIT_NODE=$SLURMD_NODENAME"\n')
        (folder / "prolog").chmod(0o755)
        (folder / "tmp").mkdir()
        for kind in ("ray", "array"):
            script = subprocess.run([*SELSP, "sbatch", kind], capture_output=True, check=True)
            (folder / f"{kind}.sbatch").write_bytes(script.stdout)
        self.env = {
            **{name: value for name, value in os.environ.items() if "SLURM" not in name},
            "SLURM_CONF": str(folder / "slurm.conf"),
            "RAY_TMPDIR": str(folder / "tmp"),
            "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}:/usr/sbin",
        }
        self.host = subprocess.Popen(
            [*NAMESPACES, "bash", Path(__file__).with_name("host_slurm.sh")],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            cwd=folder,
            env=self.env,
        )
        assert self.host.stdout.readline() == b"started\n"

    def __call__(self, *command, code=0, **env):
        """Run a command in the cluster's network, and give its output, or else its complaint."""
        done = subprocess.run(
            ["nsenter", f"--target={self.host.pid}", "--net", *map(str, command)],
            cwd=self.folder,
            env=self.env | {name: str(value) for name, value in env.items()},
            capture_output=True,
            text=True,
            timeout=PATIENCE,
        )
        assert done.returncode == code, done.stderr
        return done.stderr if code else done.stdout.strip()

    def submit(self, *arguments, **env):
        return self("sbatch", "--parsable", *arguments, **env)

    def states(self, job):
        """Of a job, or of each task of an array."""
        return self("squeue", "-h", "--array", "--states=all", f"--jobs={job}", "-o%T").split()

    def wait_until(self, job, condition):
        """An error if the job ends first."""

        def holds():
            is_alive = set(self.states(job)) - ENDED
            found = condition()
            assert found or is_alive, f"{self.states(job)}\n{self.output(job)}"
            return found

        wait_for(holds)

    def finish(self, job, *states):
        self.wait_until(job, lambda: sorted(self.states(job)) == sorted(states or ["COMPLETED"]))

    def output(self, job):
        return "".join(file.read_text() for file in self.folder.glob(f"slurm-{job}[._]*"))

    def leftovers(self):
        """The processes and the temporary files of jobs."""
        found = list(self.folder.glob("node?-tmp/ray-*"))
        for process in psutil.Process(self.host.pid).children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                is_of_a_job = process.name().startswith(("python", "ray", "gcs", "selsp"))
                found += [process] * is_of_a_job
        return found


@pytest.fixture
def slurm():
    """A new one for each test, so that the jobs of a failed test cannot hold up the next."""
    path = f"{os.environ['PATH']}:/usr/sbin"
    tools = ("slurmctld", "slurmd", "sbatch", "munged", "ip", "unshare", "nsenter")
    if os.geteuid() or not all(shutil.which(tool, path=path) for tool in tools):
        pytest.skip("needs root, and the Slurm that .ci/run installs")
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:  # Short, as it holds sockets.
        started = Slurm(Path(folder))
        try:
            wait_for(lambda: started("sinfo", "-h", "-o%D %T") == "2 idle", started.host)
            yield started
        finally:
            started.host.communicate(timeout=PATIENCE)
