"""The config files on offer, and Hydra's composition of them. A user's own come first."""

import re
import shlex
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib.resources import files
from pathlib import Path
from typing import Any, cast

import yaml
from hydra import compose, initialize_config_dir
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.errors import HydraException
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from selsp.core.errors import InputError, unknown_name

KINDS = {"study": "study", "instances": "generator", "method": "method", "engine": "engine"}
"""What users call a member of each config group."""

_BUILT_IN = Path(str(files("selsp.conf")))
_ROOT = "selsp_root"  # Under this name, a config.yaml in the user's folder does not hide ours.
_PLAIN_NAME = re.compile(r"[A-Za-z0-9_][\w.-]*", re.ASCII)

Config = dict[str, Any]


class Catalogue:
    """The built-in configs, and those in a user's folder."""

    def __init__(self, config_dir: Path | None = None) -> None:
        if config_dir is not None and not config_dir.is_dir():
            raise InputError(f"The config folder {config_dir} does not exist.")
        self._folders = [_BUILT_IN] if config_dir is None else [_BUILT_IN, config_dir.absolute()]

    def files(self, group: str) -> dict[str, Path]:
        """A group's configs by name."""
        found = {file.stem: file for top in self._folders for file in (top / group).glob("*.yaml")}
        return dict(sorted(found.items()))

    def describe(self, group: str) -> dict[str, str]:
        """Each config's first comment."""
        return {name: _first_comment(file) for name, file in self.files(group).items()}

    def require(self, group: str, names: Sequence[str]) -> None:
        known = self.files(group)
        for name in names:
            if name not in known:
                error = unknown_name(KINDS[group], name, known)
                is_alone = len(self._folders) == 1 and group != "engine"
                raise _with_folder_hint(error, group, name) if is_alone else error
            if not _PLAIN_NAME.fullmatch(name):
                raise InputError(f"Rename {known[name]}: use only letters, digits and _ . -")

    def root(self, study: str, engine: str | None) -> Config:
        """config.yaml with a study and an engine, its interpolations not yet resolved."""
        self.require("study", [study])
        choices = [f"study@_global_='{study}'"]
        if engine is not None:
            self.require("engine", [engine])
            choices.append(f"engine='{engine}'")
        ConfigStore.instance().store(_ROOT, OmegaConf.load(_BUILT_IN / "config.yaml"))
        return self._compose(_ROOT, choices)

    def members(self, wanted: Sequence[tuple[str, str]]) -> list[Config]:
        """The configs of these (group, name) pairs."""
        for group, name in wanted:
            self.require(group, [name])
        choices = [f"+{group}@m{i}='{name}'" for i, (group, name) in enumerate(wanted)]
        composed = self._compose(None, choices) if wanted else {}
        return [composed.get(f"m{i}", {}) for i in range(len(wanted))]

    def _compose(self, name: str | None, choices: list[str]) -> Config:
        search = "hydra.searchpath=[pkg://selsp.conf]"
        with (
            config_errors(),
            _private_hydra(),
            initialize_config_dir(str(self._folders[-1]), version_base="1.3"),
        ):
            return cast(Config, OmegaConf.to_container(compose(name, [search, *choices])))


def _with_folder_hint(error: InputError, group: str, name: str) -> InputError:
    """The name may be of the user's own config, and its folder is often close by."""
    for depth in range(3) if _PLAIN_NAME.fullmatch(name) else []:
        for file in sorted(Path().glob("*/" * depth + f"{group}/{name}.yaml")):
            folder = shlex.quote(str(file.parent.parent))
            return InputError(
                f"The {KINDS[group]} {name!r} is not built in. To use {file}, add "
                f"--config-dir {folder}"
            )
    return InputError(f"{error} For one of your own, name its folder with --config-dir.")


@contextmanager
def config_errors() -> Iterator[None]:
    """Report a fault in a config file or an override as the user's input."""
    try:
        yield
    except (HydraException, OmegaConfBaseException, yaml.YAMLError, UnicodeDecodeError) as error:
        cause = " ".join(str(error).split("Config search path")[0].split())
        raise InputError(f"The config cannot be read: {cause}") from None


@contextmanager
def _private_hydra() -> Iterator[None]:
    """Leave alone the Hydra of a program that calls selsp."""
    shared = GlobalHydra.instance()
    theirs, shared.hydra = shared.hydra, None
    try:
        yield
    finally:
        GlobalHydra.instance().hydra = theirs


def _first_comment(file: Path) -> str:
    lines = file.read_text(encoding="utf-8-sig", errors="replace").splitlines()
    comments = (line[1:].strip() for line in lines if line.startswith("#"))
    return next((comment for comment in comments if not comment.startswith("@package")), "")
