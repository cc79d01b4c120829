"""From a command line to checked settings."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, cast

from omegaconf import OmegaConf

from selsp.core.errors import InputError, unknown_name
from selsp.experiment.config.catalogue import KINDS, Catalogue, Config, config_errors
from selsp.experiment.config.overrides import GROUPS, Override, apply_override, parse_overrides
from selsp.experiment.config.settings import Engine, Refresh, Settings

_SECTIONS = (*GROUPS, "evaluation")


def compose_settings(texts: Sequence[str] = (), config_dir: Path | None = None) -> Settings:
    """In rising order of rank: each entry's config, the study, its smoke size, the overrides."""
    catalogue = Catalogue(config_dir)
    overrides = parse_overrides(texts)
    study = _choice(overrides, "study") or "demo"
    config = catalogue.root(study, _choice(overrides, "engine"))
    for unknown in config.keys() - {"smoke", *Settings.model_fields}:
        raise unknown_name(f"key in the study {study}:", unknown, ["smoke", *Settings.model_fields])
    _shape_sections(config, _choice(overrides, "size") or config["size"])
    changes = [change for change in overrides if change.path not in {("study",), ("engine",)}]
    _select(config, [change for change in changes if _is_selection(change)])
    _fill_entries(config, catalogue)
    for change in changes:
        if not _is_selection(change):
            apply_override(config, change)
    with config_errors():
        resolved = OmegaConf.to_container(
            OmegaConf.create(config), resolve=True, throw_on_missing=True
        )
    extras = {"study": study, "config_dir": config_dir and config_dir.absolute()}
    return _checked(cast(Config, resolved) | extras | {"overrides": tuple(texts)})


def _choice(overrides: list[Override], key: str) -> str | None:
    values = [override.value for override in overrides if override.path == (key,)]
    if values and isinstance(values[-1], list | dict):
        raise InputError(f"A run takes one {key}. Run each in turn; they can share a store.")
    return str(values[-1]) if values else None


def _shape_sections(config: Config, size: str) -> None:
    """Make each section a mapping of mappings, at the size asked for."""
    smoke = _mapping(config.pop("smoke", None), "smoke")
    for unknown in smoke.keys() - _SECTIONS:
        raise unknown_name("key under smoke:", unknown, _SECTIONS)
    for section in _SECTIONS:
        listed = _mapping(config.get(section), section)
        entries = {name: _mapping(keys, f"{section}.{name}") for name, keys in listed.items()}
        changes = _mapping(smoke.get(section), f"smoke.{section}") if size == "smoke" else {}
        for name, keys in changes.items():
            entries[name] = entries.get(name, {}) | _mapping(keys, f"smoke.{section}.{name}")
        config[section] = {n: keys for n, keys in entries.items() if changes.get(n, {}) is not None}
    kept, listed = config["instances"], _mapping(smoke.get("instances"), "smoke.instances")
    _forget(config, [name for name in listed if name not in kept and size == "smoke"])


def _mapping(node: Any, place: str) -> Config:
    if isinstance(node, str):
        node = [node]
    if isinstance(node, list) and all(isinstance(name, str) for name in node):
        return {name: {} for name in node}
    if node is not None and not isinstance(node, dict):
        raise InputError(f"{place} in the study is {node!r}, and should be `name: settings` pairs.")
    return {str(name): value for name, value in (node or {}).items()}


def _is_selection(change: Override) -> bool:
    is_whole_group = len(change.path) == 1 and not isinstance(change.value, dict)
    return change.path[0] in GROUPS and is_whole_group and not change.removes


def _select(config: Config, selections: list[Override]) -> None:
    """`method=a,b` keeps only those entries, and `+method=c` adds one."""
    for (group,), value, adds, _ in selections:
        names = [str(name) for name in (value if isinstance(value, list) else [value])]
        old = config[group]
        config[group] = (old if adds else {}) | {name: old.get(name, {}) for name in names}
        if group == "instances":
            _forget(config, [name for name in old if name not in config[group]])


def _forget(config: Config, dropped: list[str]) -> None:
    """Take dropped instances out of each method's `_on_`."""
    for entry in config["method"].values():
        if "_on_" in entry:
            entry["_on_"] = [
                name for name in _mapping(entry["_on_"], "_on_") if name not in dropped
            ]


def _fill_entries(config: Config, catalogue: Catalogue) -> None:
    """Put each entry's config file under what the study says of it."""
    entries = [
        (group, name, entry)
        for group in GROUPS
        for name, entry in config[group].items()
        if "_target_" not in entry
    ]
    files = catalogue.members([(g, str(entry.get("_use_", name))) for g, name, entry in entries])
    for (group, name, entry), defaults in zip(entries, files, strict=True):
        if "_use_" in entry:  # Under another name it is another method, for readers too.
            defaults.pop("_label_", None)
        config[group][name] = defaults | entry


def _checked(config: Config) -> Settings:
    for group in GROUPS:
        if not config.get(group):
            raise InputError(f"The study has no {KINDS[group]}. List one under `{group}:`.")
    engine, refresh = (_mapping(config.get(key), key) for key in ("engine", "refresh"))
    keys = {str(key): value for key, value in config.items()}
    return Settings(**keys | {"engine": Engine(**engine), "refresh": Refresh(**refresh)})
