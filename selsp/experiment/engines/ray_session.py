"""Start Ray on this machine alone, or join a cluster."""

import logging
import os
import secrets
import signal
import socket
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import ray
from ray._private import ray_constants, utils
from ray._private.node import Node
from ray.exceptions import AuthenticationError

from selsp.core.errors import InputError
from selsp.core.secrets import without_secrets
from selsp.experiment.config.settings import Engine
from selsp.experiment.engines.reaper import descendants, reaping

_OBJECT_STORE_BYTES = 512 * 2**20
_CONNECT_SECONDS = 10


@contextmanager
def ray_session(engine: Engine, verbose: bool) -> Iterator[None]:
    """Ray for the length of a block. A program that has started its own Ray keeps it."""
    if ray.is_initialized():
        yield
        return
    talk = {
        "log_to_driver": verbose,
        "logging_level": logging.INFO if verbose else logging.CRITICAL,
    }
    others = descendants()
    with ExitStack() as stack:
        stack.callback(_handle_sigterm, signal.getsignal(signal.SIGTERM))
        stack.enter_context(_without_secrets_in_job())
        try:
            if engine.address is None:
                _start(engine.workers, talk)
                stack.enter_context(reaping(descendants() - others))
            else:
                _join(engine.address, talk)
            # Ray's own handler prints a native stack and exits. Prefect's raises an exception
            # that cannot pass through Ray's waits, as a KeyboardInterrupt can.
            _handle_sigterm(signal.default_int_handler)
            yield
        finally:
            ray.shutdown()


def _handle_sigterm(handler: Any) -> None:
    if handler is not None and threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, handler)


@contextmanager
def _without_api_server() -> Iterator[None]:
    """Ray's API server probes cloud metadata addresses even when usage statistics are off."""
    start = Node.start_api_server
    Node.start_api_server = lambda *args, **options: None  # type: ignore[method-assign]
    try:
        yield
    finally:
        Node.start_api_server = start  # type: ignore[method-assign]


@contextmanager
def _without_secrets_in_job() -> Iterator[None]:
    """Ray keeps a driver's command line, which may hold a store's keys."""
    command = utils.get_entrypoint_name
    utils.get_entrypoint_name = lambda: without_secrets(command())  # type: ignore[no-untyped-call]
    try:
        yield
    finally:
        utils.get_entrypoint_name = command


def _start(workers: int | None, talk: dict[str, Any]) -> None:
    # With no token at hand, Ray would write one into the user's home and say so.
    if (
        "RAY_AUTH_TOKEN_PATH" not in os.environ
        and not Path("~/.ray/auth_token").expanduser().exists()
    ):
        os.environ.setdefault("RAY_AUTH_TOKEN", secrets.token_hex(32))
    if os.environ.get(ray_constants.ENABLE_RAY_CLUSTERS_ENV_VAR) == "0":
        ray_constants.ENABLE_RAY_CLUSTER = False  # Read on import, which may have come first.
    with _without_api_server():
        ray.init(
            "local",
            num_cpus=workers,
            num_gpus=0,
            include_dashboard=False,
            object_store_memory=_OBJECT_STORE_BYTES,
            **talk,
        )


def _join(address: str, talk: dict[str, Any]) -> None:
    host, _, port = address.rpartition("://")[2].rpartition(":")
    try:
        if address != "auto":  # Ray itself would try for many minutes.
            socket.create_connection((host.strip("[]"), int(port)), _CONNECT_SECONDS).close()
        ray.init(address, **talk)
    except AuthenticationError:
        raise InputError(
            f"The Ray cluster at {address} wants its token. Set RAY_AUTH_MODE=token and "
            "RAY_AUTH_TOKEN as they are on its head node."
        ) from None
    except (OSError, ValueError, OverflowError, RuntimeError) as error:
        raise InputError(
            f"Cannot join a Ray cluster at {address}: {error}. "
            "Give engine.address as the HOST:PORT that `ray start --head` printed."
        ) from None
