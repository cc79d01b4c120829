"""The process of a Prefect server on loopback, which lives no longer than its parent."""

import gc
import os
import signal
import socket
import sys

from selsp.core.garbage import rarely_collecting
from selsp.experiment.engines.lifeline import watch_parent


def _serve(listener: int, ready: int, is_temporary: bool, is_migrated: bool) -> None:
    with rarely_collecting():
        import uvicorn
        from prefect.server.api.server import create_app

        gc.freeze()
        app = create_app(ephemeral=is_temporary, final=True)

    class Server(uvicorn.Server):
        async def startup(self, sockets: list[socket.socket] | None = None) -> None:
            await super().startup(sockets)
            if self.started:
                os.write(ready, b"ready")

    # The lifespan migrates the database and runs the services that index records for later
    # reading. Nobody reads those of a temporary server.
    lifespan: uvicorn.config.LifespanType = "off" if is_temporary and is_migrated else "auto"
    config = uvicorn.Config(
        app, log_level="warning", lifespan=lifespan, timeout_graceful_shutdown=2
    )
    Server(config).run([socket.socket(fileno=listener)])


if __name__ == "__main__":
    parent, listener, ready, is_temporary, is_migrated = map(int, sys.argv[1:])
    # Slurm and systemd signal every process of a job, and the flow still has its end to report.
    signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGTERM})
    watch_parent(parent)
    _serve(listener, ready, bool(is_temporary), bool(is_migrated))
