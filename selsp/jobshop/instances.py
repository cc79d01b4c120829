"""The test bed of Van Nyen, Bertrand and Van Ooijen, reconstructed. Time is in minutes."""

from collections.abc import Iterator, Sequence
from itertools import product as combinations
from statistics import fmean
from typing import Annotated, Any, Literal, NamedTuple

import numpy as np
from pydantic import Field

from selsp.core.errors import InputError
from selsp.core.model import Instance, NonNegative, Positive, ServiceLevel
from selsp.core.timeline import Floats, Ints
from selsp.jobshop.plant import MAX_OPERATIONS, Operation, Plant, Product
from selsp.stochastic.streams import Streams

Range = Annotated[Sequence[NonNegative], Field(min_length=2, max_length=2)]
"""The ends of a uniform distribution."""
Count = Annotated[int, Field(ge=1)]


class Configuration(NamedTuple):
    """The draws that all variants of a basic configuration share. Arrays go by operation."""

    routings: list[Ints]
    """Each product's operations."""
    machine: Ints
    unit_time: Floats
    setup_time: Floats
    """Where it falls in a level's range, from 0 to 1; likewise `setup_cost`."""
    setup_cost: Floats
    value: Floats
    """Of a unit before the operation."""
    final_value: Floats
    """By product."""
    demand: Floats
    """By product, at a net utilisation of 1."""


def job_shops(
    *,
    configurations: Count = 5,
    seed: int = 0,
    products: Count = 10,
    machines: Count = 5,
    operations: Count = 3,
    net_utilisation: Sequence[ServiceLevel] = (0.65, 0.75, 0.85),
    setup_time: Sequence[Range] = ((30, 60), (90, 180)),
    setup_cost: Sequence[Range] = ((0, 0), (6.67, 13.33), (20, 40), (60, 120)),
    fill_rate: Sequence[ServiceLevel] = (0.90, 0.98),
    unit_time: Range = (1, 5),
    demand_share: Range = (0.5, 1.5),
    material_value: Range = (100, 300),
    added_value: Range = (50, 150),
    ordering_cost: NonNegative = 10,
    carrying_charge: Positive = 0.15,
    year: Positive = 525_600,
    interarrival_scv: NonNegative = 1,
    setup_scv: NonNegative = 1,
    processing_scv: NonNegative = 1,
    processing: Literal["per_unit", "per_batch"] = "per_unit",
) -> Iterator[Instance]:
    """Every combination of the four factors' levels on each basic configuration."""
    _require_workable_size(products, machines, operations)
    step = {"unit_time_cv": processing_scv**0.5, "setup_time_cv": setup_scv**0.5}
    orders = {"order_size": 1, "order_size_cv": 0, "interarrival_cv": interarrival_scv**0.5}
    for number in range(1, configurations + 1):
        rng = Streams(seed, "job shop", "generate").generator(number)
        visits = _draw_visits(rng, products, machines, operations)
        basic = _draw_configuration(
            rng, visits, unit_time, demand_share, material_value, added_value
        )
        levels = combinations(net_utilisation, setup_time, setup_cost, fill_rate)
        for load, times, costs, fill in levels:
            steps = _operations(basic, times, costs, carrying_charge / year, step)
            terms = orders | {"ordering_cost": ordering_cost, "service_level": fill}
            made = _products(basic, steps, load, carrying_charge / year, terms)
            yield _instance(
                Plant(products=made, processing=processing), number, load, times, costs, fill
            )


def _require_workable_size(products: int, machines: int, operations: int) -> None:
    if operations > machines:
        raise InputError(
            f"{operations} operations a product need as many work centres, not {machines}; "
            "lower operations or raise machines"
        )
    if not machines <= products * operations <= MAX_OPERATIONS:
        raise InputError(
            f"products times operations is {products * operations:,}; keep it between the "
            f"{machines} machines and the limit of {MAX_OPERATIONS:,}"
        )


def _draw_visits(rng: np.random.Generator, products: int, machines: int, operations: int) -> Ints:
    """Which product visits which work centre: an even spread, shuffled within bounds.

    A product has `operations` give or take one, and a work centre its share give or take a third.
    """
    total = products * operations
    visits = np.zeros((products, machines), dtype=np.int64)
    visits[np.arange(total) // operations, np.arange(total) % machines] = 1
    share = total / machines
    fewest, most = max(np.floor(share * 2 / 3), 1), np.ceil(share * 4 / 3)
    cells = rng.integers([products, machines] * 2, size=(100 * total, 4))
    for product, machine, new_product, new_machine in cells.tolist():
        if not visits[product, machine] or visits[new_product, new_machine]:
            continue
        shortens = visits[product].sum() > max(operations - 1, 1)
        routings_fit = shortens and visits[new_product].sum() <= operations
        loads_fit = visits[:, machine].sum() > fewest and visits[:, new_machine].sum() < most
        if (routings_fit or product == new_product) and (loads_fit or machine == new_machine):
            visits[product, machine], visits[new_product, new_machine] = 0, 1
    return visits


def _draw_configuration(
    rng: np.random.Generator,
    visits: Ints,
    unit_time: Range,
    demand_share: Range,
    material_value: Range,
    added_value: Range,
) -> Configuration:
    """Demand is scaled to the mean work centre, and then each one's unit times to its load."""
    machine = np.concatenate([rng.permutation(np.flatnonzero(row)) for row in visits])
    lengths = visits.sum(axis=1)
    routings = np.split(np.arange(machine.size), np.cumsum(lengths)[:-1])
    times = _between(unit_time, rng.random(machine.size))
    demand = _between(demand_share, rng.random(lengths.size))
    loads = np.bincount(machine, np.repeat(demand, lengths) * times)
    added = _between(added_value, rng.random(machine.size))
    material = _between(material_value, rng.random(lengths.size))
    after = [m + np.cumsum(added[steps]) for m, steps in zip(material, routings, strict=True)]
    return Configuration(
        routings=routings,
        machine=machine,
        unit_time=times * loads.mean() / loads[machine],
        setup_time=rng.random(machine.size),
        setup_cost=rng.random(machine.size),
        value=np.concatenate(after) - added,
        final_value=np.array([values[-1] for values in after]),
        demand=demand / loads.mean(),
    )


def _operations(
    basic: Configuration, times: Range, costs: Range, charge: float, terms: dict[str, float]
) -> list[Operation]:
    columns = (
        basic.machine,
        basic.unit_time,
        _between(times, basic.setup_time),
        _between(costs, basic.setup_cost),
        basic.value * charge,
    )
    return [
        Operation(
            machine=f"W{j + 1}", unit_time=p, setup_time=t, setup_cost=c, holding_cost=h, **terms
        )
        for j, p, t, c, h in zip(*(column.tolist() for column in columns), strict=True)
    ]


def _products(
    basic: Configuration, steps: list[Operation], load: float, charge: float, terms: dict[str, Any]
) -> tuple[Product, ...]:
    return tuple(
        Product(
            name=f"P{index + 1}",
            operations=tuple(steps[operation] for operation in routing),
            holding_cost=basic.final_value[index] * charge,
            order_rate=basic.demand[index] * load,
            **terms,
        )
        for index, routing in enumerate(basic.routings)
    )


def _instance(
    plant: Plant, number: int, load: float, times: Range, costs: Range, fill: float
) -> Instance:
    factors = {
        "configuration": number,
        "net_utilisation": float(load),
        "mean_setup_time": round(fmean(times), 6),
        "mean_setup_cost": round(fmean(costs), 6),
        "target_fill_rate": float(fill),
    }
    name = "shop{}-u{:g}-t{:g}-c{:g}-f{:g}".format(*factors.values())
    return Instance(name, plant, factors)


def _between(ends: Range, places: Floats) -> Floats:
    return ends[0] + (ends[1] - ends[0]) * places
