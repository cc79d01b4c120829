"""Start a local Ray quickly, without the helper processes that a run has no use for."""

import os
import shlex
import sys
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from typing import Any

import ray
from ray._private import services, utils
from ray._private.node import Node
from ray._raylet import GcsClient  # type: ignore[attr-defined,unused-ignore]

from selsp.core.patching import replaced

_AGENTS_KNOWN = "2.61."
"""How a node finds its agents differs between versions. The others keep theirs."""
_IDLE = shlex.join([sys.executable, "-I", "-S", "-c", "import sys; sys.stdin.read()"])
"""A node ends when an agent does, so this stands in, until the node closes its input."""
_NO_DASHBOARD_AGENT = {
    "--dashboard_agent_command": _IDLE,
    "--metrics-agent-port": -1,
    "--metrics_export_port": -1,
    "--dashboard_agent_listen_port": -1,
}
_NO_ENVIRONMENT_AGENT = {"--runtime_env_agent_command": _IDLE, "--runtime_env_agent_port": -1}
_ASK_FOR_ENVIRONMENT = (
    "RAY_JOB_CONFIG_JSON_ENV_VAR",
    "RAY_RUNTIME_ENV_HOOK",
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV",
)


@contextmanager
def only_what_cells_need(verbose: bool) -> Iterator[None]:
    """Call `ray.init` in this block.

    The API server probes cloud metadata addresses even when usage statistics are off. The
    autoscaler's monitor and the forwarding of workers' output would only take time to start.
    """
    with ExitStack() as stack:
        for name in ["start_api_server", "start_monitor", *["start_log_monitor"] * (not verbose)]:
            stack.enter_context(replaced(Node, name, lambda *args, **options: None))
        # This imports the dashboard's libraries only to see that ray[default] is installed.
        if hasattr(utils, name := "get_dashboard_dependency_error"):
            stack.enter_context(replaced(utils, name, lambda: None))
        if ray.__version__.startswith(_AGENTS_KNOWN):
            stack.enter_context(_without_agents())
            stack.enter_context(_promptly_finding_the_node())
        yield


def _promptly_finding_the_node() -> AbstractContextManager[None]:
    """If a new node is not listed after 0.1 s, Ray sleeps a whole second before it asks again."""
    get_node = services.get_node

    def once_listed(address: str, node: str) -> Any:
        client, deadline = GcsClient(address=address), time.monotonic() + 1
        while not client.get_all_node_info() and time.monotonic() < deadline:
            time.sleep(0.01)
        return get_node(address, node)  # type: ignore[no-untyped-call,unused-ignore]

    return replaced(services, "get_node", once_listed)


@contextmanager
def _without_agents() -> Iterator[None]:
    """One agent gathers metrics for the dashboard, and one builds environments for workers.

    They take seconds to start, and on a busy machine the node gives up waiting for them.
    """
    is_needed = any(os.environ.get(name, "0") != "0" for name in _ASK_FOR_ENVIRONMENT)
    flags = _NO_DASHBOARD_AGENT | ({} if is_needed else _NO_ENVIRONMENT_AGENT)
    start = services.start_ray_process

    def start_alone(command: list[str], kind: str, *arguments: Any, **options: Any) -> Any:
        if kind == "raylet":
            command = [word for word in command if word.partition("=")[0] not in flags]
            command += [f"{flag}={value}" for flag, value in flags.items()]
        return start(command, kind, *arguments, **options)

    with replaced(services, "start_ray_process", start_alone):
        yield
