"""A study's config, resolved and checked."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, Literal

import yaml
from pydantic import ByteSize, Field, ValidationError, field_validator

from selsp.core.model import Model
from selsp.core.secrets import without_secrets

Seed = Annotated[int, Field(ge=0, lt=2**63)]
Text = Annotated[str, Field(min_length=1, coerce_numbers_to_str=True)]
Entries = dict[str, dict[str, Any]]
"""Generators or methods by name, each with its `_target_` and parameters."""

_MOST_SHARDS = 100_000


class Engine(Model):
    """Where cells run. See conf/engine."""

    name: Literal["ray", "inline"]
    address: str | None = None
    workers: Annotated[int, Field(ge=1, le=100_000)] | None = None
    time_limit: Annotated[float, Field(gt=0, le=1e6)] | None = None
    memory: Annotated[ByteSize, Field(ge=10**6, le=10**15)] | None = None
    """In bytes."""

    @field_validator("memory", mode="wrap")
    @classmethod
    def _a_size(cls, size: Any, check: Callable[[Any], Any]) -> Any:
        try:
            return check(size)
        except (ValidationError, OverflowError):
            raise ValueError(
                f"memory is {size!r:.60}, but should be a size from 1MB, such as 512MB or 4GB"
            ) from None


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
    store: Text
    seed: Seed | Annotated[tuple[Seed, ...], Field(min_length=1)]
    only: Annotated[tuple[Text, ...] | Text, Field(union_mode="left_to_right")] = ()
    shard: str | None = None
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

    @field_validator("seed", mode="wrap")
    @classmethod
    def _one_or_several(cls, seeds: Any, check: Callable[[Any], Any]) -> Any:
        try:
            return check(seeds)
        except ValidationError:
            raise ValueError(
                f"seed is {seeds!r:.60}, but should be a whole number from 0, or a list of them"
            ) from None

    @field_validator("shard", mode="before")
    @classmethod
    def _one_of_several(cls, shard: Any) -> Any:
        found = re.fullmatch(r"([0-9]{1,9})/([0-9]{1,9})", str(shard))
        if shard is not None and not (found and int(found[1]) < int(found[2]) <= _MOST_SHARDS):
            raise ValueError(
                f"shard is {shard!r:.60}, but should be K/N, where N is the number of shards (at "
                f"most {_MOST_SHARDS:,}) and K counts from 0 to N - 1, as in shard=0/4"
            )
        return shard

    @property
    def seeds(self) -> list[int]:
        return [self.seed] if isinstance(self.seed, int) else list(dict.fromkeys(self.seed))

    def to_yaml(self) -> str:
        """The config as `--cfg` prints it and `runs` keeps it."""
        config = _safe(self.model_dump(mode="json", exclude={"config_dir", "overrides"}))
        return yaml.safe_dump(config, sort_keys=False, allow_unicode=True, default_flow_style=None)


def _safe(node: Any) -> Any:
    if isinstance(node, dict):
        return {key: _safe(value) for key, value in node.items()}
    if isinstance(node, list):
        return list(map(_safe, node))
    return without_secrets(node) if isinstance(node, str) else node
