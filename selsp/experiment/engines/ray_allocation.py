"""The processes of the Ray cluster that the script `selsp sbatch ray` starts in a Slurm job.

    python -m selsp.experiment.engines.ray_allocation head HOST FOLDER
    python -m selsp.experiment.engines.ray_allocation node HOST [options of `ray start`]

HOST is the address by which the other nodes reach this one.
"""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from selsp.experiment.engines.offline import stay_offline
from selsp.experiment.engines.reaper import descendants, reaping

_OBJECT_STORE_BYTES = 512 * 2**20
_MOST_STARTS = 5
_STARTS = "SELSP_RAY_STARTS"


def head(host: str, folder: str) -> None:
    """It computes nothing, and runs until SIGUSR1. It writes its address in `folder`.

    `ray start --head` would also serve Ray Client on a fixed port, which two jobs on a node cannot
    share, and start the API server, which asks cloud metadata addresses what it runs on.
    """
    # A cancelled job's processes all get SIGTERM, and a driver without its head would hang until
    # Slurm killed it. Ray's processes inherit this mask.
    signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGTERM, signal.SIGUSR1})
    import ray

    from selsp.experiment.engines.ray_helpers import only_what_cells_need

    if not hasattr(ray.exceptions, "AuthenticationError"):
        sys.exit(
            f"Ray {ray.__version__} has no token to keep other users out of a cluster. Install "
            "Ray 2.52 or later, or use a job array."
        )
    with only_what_cells_need(verbose=False):
        ray.init(
            "local",
            num_cpus=0,
            num_gpus=0,
            include_dashboard=False,
            log_to_driver=False,
            object_store_memory=_OBJECT_STORE_BYTES,
            _memory=0,
            _node_ip_address=host,
            _temp_dir=f"{folder}/r",  # Ray opens the folder that it is given to all users.
        )
    with reaping(descendants()):
        Path(folder, "address").write_text(ray.get_runtime_context().gcs_address)
        signal.sigwait({signal.SIGUSR1})
        ray.shutdown()


def node(host: str, *options: str) -> None:
    """`ray start`, until standard input closes. The system chooses every port."""
    os.environ["RAY_GRACEFUL_SHUTDOWN_DRAIN_TIMEOUT_S"] = "0"  # No cell is waited for at the end.
    from ray._private import services
    from ray.scripts.scripts import cli

    from selsp.experiment.engines.ray_helpers import only_what_cells_need

    is_done = threading.Event()

    def stop_at_end_of_input() -> None:
        while os.read(sys.stdin.fileno(), 1):
            pass
        is_done.set()
        os.kill(os.getpid(), signal.SIGTERM)

    # Even when it is given an address, Ray looks for one with a socket aimed at a public server.
    services.get_node_ip_address = lambda *args, **options: host
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    threading.Thread(target=stop_at_end_of_input, daemon=True).start()
    ports = [f"--{name}-port=0" for name in ("min-worker", "max-worker", "dashboard-agent-listen")]
    fixed = ["--block", "--num-gpus=0", f"--object-store-memory={_OBJECT_STORE_BYTES}", *ports]
    try:
        with only_what_cells_need(verbose=True):  # The driver decides whether to show output.
            cli(["--logging-level=warning", "start", f"--node-ip-address={host}", *fixed, *options])
    except SystemExit:
        if not is_done.is_set():
            raise


@contextmanager
def _again_if_too_slow() -> Iterator[None]:
    """Ray gives a node a fixed time to start, which a busy machine or shared disk can exceed."""
    try:
        yield
    except Exception as error:
        starts = int(os.environ.get(_STARTS, 1))
        if "timed out during startup" not in str(error) or starts == _MOST_STARTS:
            raise
        print("Ray was too slow to start on this node. Trying again.", file=sys.stderr, flush=True)
        for process in descendants():
            with suppress(psutil.Error):
                process.kill()
        os.environ[_STARTS] = str(starts + 1)
        os.execv(sys.executable, [sys.executable, *sys.orig_argv[1:]])


if __name__ == "__main__":
    stay_offline(local_ray=False)
    role, *arguments = sys.argv[1:]
    with _again_if_too_slow():
        if role == "head":
            head(*arguments)
        else:
            node(*arguments)
