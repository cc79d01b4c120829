"""Run an instance generator."""

import traceback
from collections.abc import Iterator, Mapping
from typing import Any

from selsp.core.errors import InputError
from selsp.core.model import BasePlant, Instance
from selsp.experiment.config.targets import load_target, parameters_of, target_of


def generate_instances(name: str, entry: Mapping[str, Any]) -> Iterator[Instance]:
    """The instances of an entry under `instances:`. A bare plant is named by its position."""
    target, params = load_target(target_of(name, entry)), parameters_of(entry)
    target.check_names(name, params, supplied=())
    arguments = target.arguments(name, params)
    try:
        for number, made in enumerate(target.function(**arguments)):
            yield _as_instance(made, f"{name}-{number}")
    except InputError as error:
        raise InputError(f"Generator {name!r}: {error}") from None
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        raise InputError(
            f"Generator {name!r} raised {error!r} in {place.filename}, line {place.lineno}."
        ) from error


def _as_instance(made: object, default_name: str) -> Instance:
    if isinstance(made, BasePlant):
        return Instance(default_name, made)
    if isinstance(made, Instance) and isinstance(made.plant, BasePlant):
        return made
    raise InputError(f"it gave {made!r:.60}, and should give a selsp.Instance of a plant.")
