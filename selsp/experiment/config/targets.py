"""Import the function that a `_target_` names, and check parameters against its signature."""

import inspect
from collections.abc import Callable, Collection, Mapping
from functools import cache
from importlib import import_module
from types import GenericAlias
from typing import Any, get_type_hints

from pydantic import ConfigDict, TypeAdapter, ValidationError

from selsp.core.errors import InputError, unknown_name
from selsp.experiment.config.built_in import import_path, stable_name

_ANNOTATIONS = ConfigDict(arbitrary_types_allowed=True, allow_inf_nan=True)


def target_of(name: str, entry: Mapping[str, Any]) -> str:
    target = entry.get("_target_")
    if not isinstance(target, str) or not all(map(str.isidentifier, target.split("."))):
        target = ""
    if "." not in target:
        raise InputError(f"The config of {name!r} needs a line `_target_: module.function`.")
    if target.startswith("__main__."):
        raise InputError(f"{name!r} is defined in a script or notebook. Move it to a module.")
    return stable_name(target)


def parameters_of(entry: Mapping[str, Any]) -> dict[str, Any]:
    """An entry's keys, without those that speak to the pipeline."""
    ours = ("_target_", "_use_", "_on_", "_label_")
    return {key: value for key, value in entry.items() if key not in ours}


class Target:
    """A method or a generator."""

    def __init__(self, path: str) -> None:
        self.path = path
        self.function = _import_function(import_path(path))
        self.signature = inspect.signature(self.function).parameters
        self._adapters: dict[str, TypeAdapter[Any]] = {}
        try:
            self.hints = get_type_hints(self.function, include_extras=True)
        except (NameError, TypeError):  # Annotations that only a type checker can resolve.
            self.hints = {}

    def check_names(self, owner: str, given: Collection[str], supplied: Collection[str]) -> None:
        """Refuse unknown and missing parameters. The pipeline itself passes the `supplied`."""
        named = {
            name: parameter
            for name, parameter in self.signature.items()
            if name not in supplied and not str(parameter).startswith("*")
        }
        takes_any = any(p.kind is p.VAR_KEYWORD for p in self.signature.values())
        for name in given:
            if name not in named and not takes_any:
                raise unknown_name(f"parameter of {owner}:", name, named)
        for name, parameter in named.items():
            if parameter.default is parameter.empty and name not in given:
                raise InputError(f"{owner} needs a value for {name!r}.")

    def convert(self, owner: str, name: str, value: Any) -> Any:
        """The value as the parameter's annotation wants it."""
        if name not in self._adapters:
            hint: Any = GenericAlias(tuple, (self.hints.get(name, Any),))
            self._adapters[name] = TypeAdapter(hint, config=_ANNOTATIONS)
        if value != value:
            raise InputError(f"{owner}: {name} is NaN, but should be a number.")
        try:
            return self._adapters[name].validate_python((value,))[0]
        except ValidationError as error:
            fix = error.errors()[0]["msg"].removeprefix("Input ")
            raise InputError(f"{owner}: {name} is {value!r}, but {fix}.") from None

    def arguments(self, owner: str, params: Mapping[str, Any]) -> dict[str, Any]:
        return {name: self.convert(owner, name, value) for name, value in params.items()}


@cache
def load_target(path: str) -> Target:
    return Target(path)


def _import_function(path: str) -> Callable[..., Any]:
    module_name, _, name = path.rpartition(".")
    try:
        module = import_module(module_name)
    except Exception as error:
        is_absent = f"{module_name}.".startswith(f"{getattr(error, 'name', None)}.")
        fix = " Put the module in the config folder, or install it." if is_absent else ""
        raise InputError(f"Cannot import {path}: {type(error).__name__}: {error}.{fix}") from error
    function: Callable[..., Any] | None = getattr(module, name, None)
    if not callable(function):
        known = [key for key, value in vars(module).items() if callable(value)]
        raise unknown_name(f"function in {module_name}:", name, known)
    return function
