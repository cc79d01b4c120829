"""Overrides in Hydra's syntax, applied to a study with a clear error for an unknown key."""

import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.errors import HydraException

from selsp.core.errors import InputError, unknown_name
from selsp.experiment.config.catalogue import Config

GROUPS = ("instances", "method")

_MAX_VALUES = 100_000
_UNQUOTED = re.compile(r"(store|refresh\.cron)=(?!null$)([^'\"].*)", re.DOTALL)
"""Values that are taken as they stand, since their commas and spaces make no list."""


class Override(NamedTuple):
    """`a.b=1` sets a key, `+a.b=1` adds one, and `~a.b` removes one."""

    path: tuple[str, ...]
    value: Any
    adds: bool = False
    removes: bool = False


def parse_overrides(texts: Sequence[str]) -> list[Override]:
    """A sweep such as `a=1,2` or `a=range(1,3)` becomes a list."""
    parser = OverridesParser.create()
    return [_parse(parser, text) for text in texts]


def apply_override(config: Config, override: Override) -> None:
    """Change the config in place. A bare key reaches every method or generator that has it."""
    for holder, key in _places(config, override):
        if override.removes:
            del holder[key]
        elif isinstance(override.value, dict) and isinstance(holder.get(key), dict):
            holder[key] = holder[key] | override.value
        else:
            holder[key] = override.value


def _parse(parser: OverridesParser, text: str) -> Override:
    if literal := _UNQUOTED.fullmatch(text):
        return Override(tuple(literal[1].split(".")), literal[2])
    try:
        parsed = parser.parse_override(text)
        value = _sweep(parsed) if parsed.is_sweep_override() else parsed.value()
    except HydraException:
        raise InputError(
            f"Cannot read the override {text!r}. Write KEY=VALUE, with quotes inside the shell's "
            "own around a value that has special characters: \"key='a (b)'\"."
        ) from None
    if "=" not in text and not parsed.is_delete():
        raise InputError(f"Cannot read the override {text!r}. Write KEY=VALUE, as in study=demo.")
    path = tuple(parsed.key_or_group.split("."))
    if path[0] == "study" and len(path) > 1:
        path = path[1:]
    return Override(path, value, parsed.is_add() or parsed.is_force_add(), parsed.is_delete())


def _sweep(parsed: Any) -> list[Any]:
    sweep = parsed.value()
    if parsed.is_range_sweep():
        count = (sweep.stop - sweep.start) / sweep.step if sweep.step else math.inf
        if not count <= _MAX_VALUES:
            raise InputError(
                f"{parsed.key_or_group} has {count:,.0f} values, and the limit is {_MAX_VALUES:,}."
            )
    return list(parsed.sweep_iterator())


def _places(config: Config, override: Override) -> list[tuple[Config, str]]:
    *parents, key = override.path
    if not parents and key not in config:
        return _shared(config, GROUPS, key, override, also=config)
    if len(parents) == 1 and parents[0] in GROUPS and key not in config[parents[0]]:
        return _shared(config, parents, key, override, also=config[parents[0]])
    is_open = override.adds or override.path[0] == "evaluation"  # Its family checks those keys.
    holder = config
    for depth, name in enumerate(override.path):
        if not isinstance(holder, dict):
            raise InputError(f"{'.'.join(override.path[:depth])} is a value and has no keys.")
        if name not in holder and (override.removes or not is_open):
            prefix = "".join(f"{part}." for part in override.path[:depth])
            raise unknown_name("key", prefix + name, [prefix + known for known in holder])
        if depth < len(parents):
            holder = holder.setdefault(name, {})
    return [(holder, key)]


def _shared(
    config: Config, groups: Sequence[str], key: str, override: Override, also: Config
) -> list[tuple[Config, str]]:
    entries = [entry for group in groups for entry in config[group].values()]
    having = [entry for entry in entries if key in entry or (override.adds and len(groups) == 1)]
    if not having:
        raise unknown_name("key", key, {*also, *(name for entry in entries for name in entry)})
    return [(entry, key) for entry in having]
