"""What a run records so that it can be repeated."""

import json
import os
import platform
import shlex
import subprocess
from datetime import UTC, datetime
from importlib.metadata import distribution, version
from typing import Any

from selsp.core.sources import PACKAGE
from selsp.experiment.code import library_versions
from selsp.experiment.config.settings import Settings, without_keys

_PACKAGES = ("selsp", "polars", "ray", "prefect", "hydra-core")


def describe_run(settings: Settings) -> dict[str, Any]:
    versions = {"python": platform.python_version(), **{name: version(name) for name in _PACKAGES}}
    return {
        "study": settings.study,
        "started": datetime.now(UTC),
        "command": command_of(settings),
        "config": settings.to_yaml(),
        "versions": json.dumps(versions | library_versions()),
        "git_commit": _git_commit(),
        "host": platform.node(),
        "pid": os.getpid(),
    }


def command_of(settings: Settings) -> str:
    """The command that repeats or resumes a run."""
    folder = [] if settings.config_dir is None else ["--config-dir", str(settings.config_dir)]
    return shlex.join(["selsp", "run", *map(without_keys, settings.overrides), *folder])


def _git_commit() -> str | None:
    """selsp's own commit, in a checkout or in an install from git."""
    if (PACKAGE.parent / ".git").exists():
        describe = [
            "git",
            "--no-optional-locks",
            "describe",
            "--always",
            "--dirty",
            "--abbrev=40",
            "--exclude=*",
        ]
        try:
            found = subprocess.run(
                describe, cwd=PACKAGE, capture_output=True, text=True, check=False
            )
        except OSError:
            return None
        return found.stdout.strip() or None
    origin = json.loads(distribution("selsp").read_text("direct_url.json") or "{}")
    commit: str | None = origin.get("vcs_info", {}).get("commit_id")
    return commit
