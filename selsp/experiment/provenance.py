"""What a run records so that it can be repeated."""

import json
import os
import platform
import re
import shlex
import subprocess
from collections.abc import Sequence
from datetime import UTC, datetime
from importlib.metadata import distribution, version
from pathlib import Path
from typing import Any

from selsp.core.secrets import without_secrets
from selsp.core.sources import PACKAGE
from selsp.experiment.code import LIBRARIES
from selsp.experiment.config.settings import Settings

_PACKAGES = ("selsp", "polars", "ray", "prefect", "hydra-core", *LIBRARIES)
_RECOMPUTE = re.compile(r"\+*(study\.)?recompute=")
_SHARD = re.compile(r"\+*(study\.)?shard=")


def describe_run(settings: Settings) -> dict[str, Any]:
    versions = {"python": platform.python_version(), **{name: version(name) for name in _PACKAGES}}
    return {
        "study": settings.study,
        "started": datetime.now(UTC),
        "command": _command(settings, settings.overrides),
        "config": settings.to_yaml(),
        "versions": json.dumps(versions),
        "git_commit": _own_commit(),
        "config_commit": settings.config_dir and _commit_at(settings.config_dir),
        "host": platform.node(),
        "pid": os.getpid(),
    }


def resuming_command(settings: Settings) -> str:
    """The command that finishes a run which has begun, even if that run is a recompute."""
    kept = [text for text in settings.overrides if not _RECOMPUTE.match(text)]
    return _command(settings, [*kept, *["recompute=false"] * settings.recompute])


def without_shard(settings: Settings) -> Settings:
    """The settings of the whole study."""
    kept = tuple(text for text in settings.overrides if not _SHARD.match(text))
    return settings.replace(shard=None, overrides=kept)


def _command(settings: Settings, overrides: Sequence[str]) -> str:
    folder = [] if settings.config_dir is None else ["--config-dir", str(settings.config_dir)]
    return shlex.join(["selsp", "run", *map(without_secrets, overrides), *folder])


def _own_commit() -> str | None:
    """selsp's own commit, in a checkout or in an install from git."""
    if (PACKAGE.parent / ".git").exists():
        return _commit_at(PACKAGE)
    origin = json.loads(distribution("selsp").read_text("direct_url.json") or "{}")
    commit: str | None = origin.get("vcs_info", {}).get("commit_id")
    return commit


def _commit_at(folder: Path) -> str | None:
    describe = "git --no-optional-locks describe --always --dirty --abbrev=40 --exclude=*"
    try:
        found = subprocess.run(
            describe.split(), cwd=folder, capture_output=True, text=True, check=False
        )
    except OSError:
        return None
    return found.stdout.strip() or None
