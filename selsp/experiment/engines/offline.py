"""Keep Ray and Prefect from contacting any outside address that the user did not name."""

import os
import sys

_DEFAULTS = {
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_USAGE_STATS_REPORT_URL": "off",
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_SERVER_API_HOST": "127.0.0.1",
    # Under `uv run`, Ray would upload the working folder and build it again on each worker.
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
    # Some versions print a tip about this variable whenever Ray starts.
    "RAY_ACCEL_ENV_VAR_OVERRIDE_ON_ZERO": "0",
}


def stay_offline(local_ray: bool) -> None:
    """Call this before importing Ray or Prefect. A value that the user set wins."""
    for name, value in _DEFAULTS.items():
        os.environ.setdefault(name, value)
    if local_ray:
        # On Linux too. Otherwise Ray finds its address by a socket aimed at a public one.
        os.environ.setdefault("RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER", "0")
        if "ray" not in sys.modules:  # Ray reads it on import. It keeps other users out.
            os.environ.setdefault("RAY_AUTH_MODE", "token")
    for name in ("no_proxy", "NO_PROXY"):
        hosts = os.environ.get(name) or os.environ.get(name.swapcase(), "")
        if "127.0.0.1" not in hosts.split(",") and hosts != "*":
            os.environ[name] = f"{hosts},127.0.0.1".lstrip(",")
