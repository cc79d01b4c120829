"""Start Ray on this machine alone, or join a cluster."""

import logging
import os
import platform
import re
import secrets
import shutil
import socket
import tempfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import ray
from ray._private import ray_constants, utils
from ray.exceptions import RayError

from selsp.core.errors import InputError
from selsp.core.patching import replaced
from selsp.core.secrets import without_secrets
from selsp.experiment.config.settings import Engine
from selsp.experiment.engines.interrupts import interrupt_on_sigterm, same_sigterm_handler
from selsp.experiment.engines.machine import usable_cpus, usable_memory
from selsp.experiment.engines.ray_helpers import only_what_cells_need
from selsp.experiment.engines.reaper import descendants, reaping

_OBJECT_STORE_BYTES = 512 * 2**20
_OWN_BYTES = 10**9
"""What the driver, Prefect and Ray take of the memory."""
_CONNECT_SECONDS = 10
_LONGEST_FOLDER = 36
"""A socket's path may have 103 bytes on macOS, and Ray adds up to 67 to this folder's."""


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
        stack.enter_context(same_sigterm_handler())
        stack.enter_context(_without_secrets_in_job())
        try:
            if engine.address is None:
                folder = stack.enter_context(_session_folder(keep=verbose))
                _start(engine.workers, folder, talk)
                stack.enter_context(reaping(descendants() - others))
            else:
                _join(engine.address, talk)
            interrupt_on_sigterm()
            yield
        finally:
            ray.shutdown()


def _without_secrets_in_job() -> AbstractContextManager[None]:
    """Ray keeps a driver's command line, which may hold a store's keys."""
    command: Callable[[], str] = utils.get_entrypoint_name
    return replaced(utils, "get_entrypoint_name", lambda: without_secrets(command()))


@contextmanager
def _session_folder(keep: bool) -> Iterator[str]:
    """A place for Ray's sockets and logs, which stay after an error.

    Ray's own choice is shared by all users of a machine, and is too long under a long TMPDIR.
    """
    for place in filter(None, (os.environ.get("RAY_TMPDIR"), tempfile.gettempdir(), "/tmp")):
        with suppress(OSError):
            folder = str(Path(tempfile.mkdtemp(prefix="ray-", dir=place)).absolute())
            if len(os.fsencode(folder)) <= _LONGEST_FOLDER:
                break
            Path(folder).rmdir()
    else:
        raise InputError(
            "Ray needs a folder with a short path for its sockets, and /tmp cannot be written. "
            f"Set RAY_TMPDIR to one of at most {_LONGEST_FOLDER - len('/ray-12345678')} characters."
        )
    try:
        yield f"{folder}/r"  # Ray opens the folder that it is given to all users.
    except Exception as error:
        keep = keep or not isinstance(error, InputError)
        raise
    finally:
        if not keep:
            shutil.rmtree(folder, ignore_errors=True)


def _start(workers: int | None, folder: str, talk: dict[str, Any]) -> None:
    # With no token at hand, Ray would write one into the user's home and say so.
    if (
        "RAY_AUTH_TOKEN_PATH" not in os.environ
        and not Path("~/.ray/auth_token").expanduser().exists()
    ):
        os.environ.setdefault("RAY_AUTH_TOKEN", secrets.token_hex(32))
    if os.environ.get(ray_constants.ENABLE_RAY_CLUSTERS_ENV_VAR) == "0":
        ray_constants.ENABLE_RAY_CLUSTER = False  # Read on import, which may have come first.
    memory = usable_memory()
    with only_what_cells_need(verbose=talk["log_to_driver"]):
        ray.init(
            "local",
            num_cpus=workers or usable_cpus(),
            num_gpus=0,
            include_dashboard=False,
            object_store_memory=_OBJECT_STORE_BYTES,
            _memory=max(memory - _OWN_BYTES, memory // 2),
            _temp_dir=folder,
            **talk,
        )


def _join(address: str, talk: dict[str, Any]) -> None:
    host, _, port = address.rpartition("://")[2].rpartition(":")
    try:
        if address != "auto":  # Ray itself would try for many minutes.
            socket.create_connection((host.strip("[]"), int(port)), _CONNECT_SECONDS).close()
    except (OSError, ValueError, OverflowError) as error:
        raise InputError(_not_found(address, error)) from None
    try:
        ray.init(address, **talk)
    except (OSError, ValueError, RuntimeError, RayError) as error:
        raise InputError(_why_not_joined(address, error)) from None


def _not_found(address: str, error: Exception) -> str:
    return (
        f"Cannot join a Ray cluster at {address}: {error}. "
        "Give engine.address as the HOST:PORT that `ray start --head` printed."
    )


def _why_not_joined(address: str, error: Exception) -> str:
    """Only versions that are close can tell each other their numbers. Others just fail."""
    ours = f"Ray {ray.__version__} on Python {platform.python_version()}"
    token = "set RAY_AUTH_MODE=token and RAY_AUTH_TOKEN as they are on its head node"
    if type(error).__name__ == "AuthenticationError":  # Older Rays have no such class.
        return f"The Ray cluster at {address} wants its token: {token}."
    if theirs := re.search(r"Ray: (\S+)\s+Python: (\S+)", str(error)):
        return (
            f"The cluster at {address} has Ray {theirs[1]} on Python {theirs[2]}, and this process "
            f"has {ours}. Ray needs them equal. Install selsp under that Python, with "
            f"`pip install 'ray[default]=={theirs[1]}'`."
        )
    if address == "auto":
        return _not_found(address, error)
    return (
        f"{address} answers, but this process, with {ours}, could not join it "
        f"({error.__cause__ or error!r}). The cluster may have another version of Ray: see "
        "`ray --version` on its head node, and install that one here. Also run selsp on one of "
        f"its nodes, and if it uses a token, {token}."
    )
