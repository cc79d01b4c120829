"""Users' own plants as the instances of a study, with what-if factors."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from pathlib import Path
from typing import Any

from selsp.core.errors import InputError
from selsp.core.model import BasePlant, Instance, NonNegative, Positive, ServiceLevel
from selsp.tables.examples import resolve
from selsp.tables.plants.what_if import Scenario


def files(
    *,
    paths: str | Sequence[str],
    history: str | None = None,
    demand_factor: Positive | Sequence[Positive] = 1.0,
    setup_factor: NonNegative | Sequence[NonNegative] = 1.0,
    service_level: ServiceLevel | Sequence[ServiceLevel | None] | None = None,
    settings: Mapping[str, Any] | None = None,
) -> Iterator[Instance]:
    """Each plant under each mix of factors on demand and on setup times, and of service levels."""
    # The readers import polars, which listing or checking a config does not need.
    from selsp.tables.plants.reader import read_plant

    places = [resolve(path) for path in _listed(paths)]
    levels = [_listed(values) for values in (demand_factor, setup_factor, service_level)]
    for place, name in zip(places, _names(places), strict=True):
        plant = read_plant(place, history=history, **(settings or {}))
        for demand, setup, service in product(*levels):
            scenario = Scenario(demand_factor=demand, setup_factor=setup, service_level=service)
            yield _instance(name, plant, scenario)


def _instance(name: str, plant: BasePlant, scenario: Scenario) -> Instance:
    title = ", ".join([name, *scenario.changes])
    try:
        return Instance(title, scenario.of(plant), {"plant": name, **scenario.model_dump()})
    except InputError as error:
        raise InputError(f"{title}: {error}") from None


def _names(places: list[Path]) -> list[str]:
    stems = [place.resolve().stem for place in places]
    return stems if len(set(stems)) == len(stems) else [place.as_posix() for place in places]


def _listed(values: Any) -> list[Any]:
    is_list = isinstance(values, Sequence) and not isinstance(values, str)
    return list(values) if is_list else [values]
