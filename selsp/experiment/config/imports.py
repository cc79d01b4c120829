"""Make a user's modules importable, as they are now."""

import importlib
import sys
from pathlib import Path

from selsp.experiment.code import pack
from selsp.experiment.config.settings import Entries
from selsp.experiment.config.targets import load_target, target_of

_added_folders: list[str] = []
_seen: dict[str, tuple[str, bytes]] = {}


def prepare_imports(config_dir: Path | None, *groups: Entries) -> None:
    """Let targets name modules in the config folder, beside it, or in the working folder."""
    beside = [] if config_dir is None else [config_dir.absolute(), config_dir.absolute().parent]
    others = [folder for folder in sys.path if folder not in _added_folders]
    _added_folders[:] = [str(f) for f in [*beside, Path.cwd()] if str(f) not in others]
    sys.path[:] = others + _added_folders
    importlib.invalidate_caches()
    targets = {target_of(name, entry) for group in groups for name, entry in group.items()}
    _forget_if_edited(targets)


def _forget_if_edited(targets: set[str]) -> None:
    """In a notebook, an edited method must not run its old code under its new key."""
    files = {file.module: (file.root, file.text) for target in targets for file in pack(target)}
    if any(_seen.get(module, source) != source for module, source in files.items()):
        for module in _seen | files:
            sys.modules.pop(module, None)
        _seen.clear()
        load_target.cache_clear()
    _seen.update(files)
