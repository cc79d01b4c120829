"""A study's methods, each with its grid of parameter values."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import chain, product, repeat
from pathlib import Path
from typing import Any, get_args

from selsp.core.errors import InputError
from selsp.core.model import BasePlant
from selsp.experiment.cell import Call
from selsp.experiment.config.targets import load_target, parameters_of, target_of
from selsp.experiment.family import family_of_target
from selsp.experiment.inputs import Input, InputReader


@dataclass(frozen=True)
class Method:
    """An entry under `method:`. `on` names the entries of `instances:` that it is kept to."""

    name: str
    target: str
    axes: Mapping[str, list[Any]]
    on: list[str] | None

    @classmethod
    def from_entry(cls, name: str, entry: Mapping[str, Any]) -> "Method":
        axes = {key: axis(name, key, value) for key, value in parameters_of(entry).items()}
        on = entry.get("_on_")
        return cls(name, target_of(name, entry), axes, [on] if isinstance(on, str) else on)

    @property
    def size(self) -> int:
        """The cells that it makes of one instance."""
        return math.prod(map(len, self.axes.values()))

    def calls(self) -> Iterator[Call]:
        for values in product(*self.axes.values()):
            yield Call(self.name, self.target, dict(zip(self.axes, values, strict=True)))

    def inputs(self, reader: InputReader) -> Iterator[tuple[Input, ...]]:
        """For each of `calls`, the files that it takes. A built-in method takes none."""
        if family_of_target(self.target):
            return repeat((), self.size)
        target = load_target(self.target)
        read = partial(reader.inputs, target, self.name)
        defaults = [
            each
            for name, parameter in target.signature.items()
            if name not in self.axes and isinstance(parameter.default, Path | str | list | tuple)
            for each in read(name, parameter.default)
        ]
        axes = [[read(name, value) for value in values] for name, values in self.axes.items()]
        return (tuple(chain(defaults, *chosen)) for chosen in product(*axes))

    def families(self) -> set[str] | None:
        """The families that it plans, or None for all. A built-in one is not imported to tell."""
        if family := family_of_target(self.target):
            return {family}
        target = load_target(self.target)
        hint = target.hints.get(next(iter(target.signature), ""))
        kinds = [kind for kind in get_args(hint) or [hint] if isinstance(kind, type)]
        plants = [kind for kind in kinds if issubclass(kind, BasePlant)]
        return {plant.family for plant in plants if hasattr(plant, "family")} or None

    def check(self) -> None:
        """Import the method, and refuse parameters that it does not take."""
        target = load_target(self.target)
        if not target.signature:
            raise InputError(f"{self.target} must take the plant as its first parameter.")
        target.check_names(self.name, self.axes, [next(iter(target.signature)), "streams"])
        for key, values in self.axes.items():
            for value in values:
                target.convert(self.name, key, value)


def axis(owner: str, key: str, value: Any) -> list[Any]:
    """The distinct values of a key, of which a list has several."""
    if not isinstance(value, list):
        return [value]
    if not value:
        raise InputError(f"{owner}: {key} is an empty list, which makes no cell. Give it a value.")
    return list({repr(whole(item)): item for item in value}.values())


def whole(value: Any) -> Any:
    """1.0 as 1, so that both spellings name one cell."""
    return int(value) if isinstance(value, float) and value.is_integer() else value
