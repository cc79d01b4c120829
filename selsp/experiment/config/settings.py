"""A study's config, resolved and checked."""

from pathlib import Path
from typing import Annotated, Any, Literal

import yaml
from pydantic import Field

from selsp.core.model import Model

Entries = dict[str, dict[str, Any]]
"""Generators or methods by name, each with its `_target_` and parameters."""


class Engine(Model):
    """Where cells run. See conf/engine."""

    name: Literal["ray", "inline"]
    address: str | None = None
    workers: Annotated[int, Field(ge=1, le=100_000)] | None = None
    time_limit: Annotated[float, Field(gt=0, le=1e6)] | None = None


class Refresh(Model):
    """When `selsp serve` refreshes, and what it computes."""

    studies: tuple[str, ...]
    cron: str | None
    interval: Annotated[float, Field(ge=1)] | None
    timezone: str
    compute: Literal["changed", "all", "new_seed"]
    port: Annotated[int, Field(ge=0, le=65_535)]


class Settings(Model):
    """Everything that decides a run. See conf/config.yaml."""

    study: str
    size: Literal["smoke", "full"]
    store: Annotated[str, Field(min_length=1, coerce_numbers_to_str=True)]
    seed: Annotated[int, Field(ge=0, lt=2**63)]
    recompute: bool
    report: bool
    verbose: bool
    engine: Engine
    refresh: Refresh
    instances: Entries
    method: Entries
    evaluation: Entries
    config_dir: Path | None = None
    overrides: tuple[str, ...] = ()

    def to_yaml(self) -> str:
        """The config as `--cfg` prints it and `runs` keeps it."""
        config = self.model_dump(mode="json", exclude={"config_dir", "overrides"})
        config["store"] = without_keys(self.store)
        return yaml.safe_dump(config, sort_keys=False, allow_unicode=True, default_flow_style=None)


def without_keys(text: str) -> str:
    """The text without the access keys that an s3:// URI in it may hold."""
    before, scheme, rest = text.partition("s3://")
    return before + scheme + rest.rpartition("@")[2]
