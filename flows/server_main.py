"""The process of a Prefect server on loopback, which lives no longer than its parent."""

import socket
import sys

from selsp.experiment.engines.lifeline import watch_parent

if __name__ == "__main__":
    parent, listener, is_temporary = map(int, sys.argv[1:])
    watch_parent(parent)

    import uvicorn
    from prefect.server.api.server import create_app

    app = create_app(ephemeral=bool(is_temporary), final=True)
    config = uvicorn.Config(app, log_level="warning", timeout_graceful_shutdown=2)
    uvicorn.Server(config).run([socket.socket(fileno=listener)])
