"""Leave out the helper processes of Ray's that a local run has no use for."""

import os
import shlex
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import ray
from ray._private import services, utils
from ray._private.node import Node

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
        yield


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
