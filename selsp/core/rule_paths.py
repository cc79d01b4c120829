"""The name of a rule in a plan file, and the only functions that such a name may import.

A plan file is data. Were any import path followed, opening a stranger's plan would run the code
of their choice.
"""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from importlib import import_module, invalidate_caches
from importlib.machinery import PathFinder
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from selsp.core.errors import InputError, unknown_name

_OWN = {
    "selsp.rules.dispatch": "selsp.line.planners.dispatch.rule.dispatch_rule",
    "selsp.rules.dispatch_periods": "selsp.rolling.planners.dispatch.rule.dispatch_periods_rule",
    "selsp.rules.ambs": "selsp.rolling.planners.ambs.ambs_rule",
    "selsp.rules.optimal": "selsp.rolling.planners.optimal.planner.optimal_rule",
}
"""Each built-in rule's name, which never changes, and where it is defined."""

_folder: ContextVar[Path | None] = ContextVar("folder", default=None)


@contextmanager
def rules_from(folder: str | Path | None) -> Iterator[None]:
    """Let the plans that are loaded meanwhile name the functions defined under a user's folder."""
    if folder is not None and not Path(folder).is_dir():
        raise InputError(f"The config folder {folder} does not exist.")
    token = _folder.set(None if folder is None else Path(folder).resolve())
    try:
        yield
    finally:
        _folder.reset(token)


def path_of(function: Callable[..., Any]) -> str:
    """The module and name of a function, or of the class of another callable."""
    named: Any = function if hasattr(function, "__qualname__") else type(function)
    path = f"{named.__module__}.{named.__qualname__}" + ("" if named is function else "()")
    return next((name for name, place in _OWN.items() if place == path), path)


def is_own(function: Callable[..., Any]) -> bool:
    """Whether it is one of selsp's rules."""
    return path_of(function) in _OWN


def function_at(path: str) -> Callable[..., Any]:
    """One of selsp's rules, or a function that is defined under the folder of `rules_from`."""
    module, _, name = _OWN.get(path, path).rpartition(".")
    if path not in _OWN:
        _admit(path, module)
    try:
        function: Callable[..., Any] | None = getattr(import_module(module), name, None)
    except Exception as error:
        raise InputError(f"cannot import {module}: {type(error).__name__}: {error}") from error
    if not callable(function) or path_of(function) != path:
        raise InputError(f"the module {module} defines no function {name!r}; correct the rule")
    return function


def _admit(path: str, module: str) -> None:
    """Make a user's module importable, or refuse it before any code has run."""
    if module in ("", "__main__") or not all(map(str.isidentifier, path.split("."))):
        raise InputError(
            f"the rule {path!r:.100} is not a function at the top of a module, so it cannot be "
            "loaded. Define it there, and plan again"
        )
    if path.startswith("selsp."):
        raise unknown_name("rule", path, _OWN)
    if (folder := _folder.get()) is None:
        raise InputError(
            f"the plan names the rule {path!r:.100}, and a plan file runs no code unless you allow "
            "it. Give the folder that holds the module as --config-dir, or config_dir in Python"
        )
    invalidate_caches()
    top, stem = module.partition(".")[0], folder.joinpath(*module.split("."))
    if not (stem.with_suffix(".py").is_file() or (stem / "__init__.py").is_file()):
        raise InputError(f"the rule {path!r:.100} needs the file {stem}.py, which does not exist")
    if str(folder) not in sys.path:
        sys.path.append(str(folder))
    if _places(find_spec(top)) != _places(PathFinder.find_spec(top, [str(folder)])):
        raise InputError(f"Python finds another module {top!r} before {stem}.py; rename yours")


def _places(spec: Any) -> list[Path]:
    places = [spec.origin] if spec.origin else spec.submodule_search_locations
    return [Path(place).resolve() for place in places]
