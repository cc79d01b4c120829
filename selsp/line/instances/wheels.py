"""The quasi-fixed paper's test plants: grouped products with compound Poisson demand, in hours."""

from collections.abc import Iterator
from statistics import NormalDist

import numpy as np

from selsp.core.errors import InputError
from selsp.core.model import Instance, Positive, ServiceLevel, ServiceMeasure
from selsp.core.timeline import Ints
from selsp.line.instances.grouped import (
    Count,
    PositiveSpan,
    Share,
    Size,
    Span,
    changeovers,
    instance,
    products_of,
    uniform,
)
from selsp.line.plant import MAX_PRODUCTS, Plant
from selsp.stochastic.streams import Streams


def random_scenario(
    *,
    name: str,
    count: Count,
    seed: int,
    groups: Size,
    products_a_group: tuple[Size, Size],
    minor_setup: Span,
    major_setup: Span,
    production_rate: PositiveSpan,
    service_level: tuple[ServiceLevel, ServiceLevel],
    interarrival_time: PositiveSpan,
    order_size: PositiveSpan,
    holding_cost: Span,
    utilisation: tuple[Share, Share],
    service_measure: ServiceMeasure = "cycle",
) -> Iterator[Instance]:
    """Section 4.3: every figure is uniform in its range. Storage is unlimited.

    A utilisation outside its range is drawn from it, and all production rates are scaled to fit.
    """
    for number in range(1, count + 1):
        rng = Streams(seed, name, "generate").generator(number)
        sizes = rng.integers(min(products_a_group), max(products_a_group) + 1, groups)
        group = _groups_of(sizes)
        spans = production_rate, service_level, interarrival_time, order_size, holding_cost
        rates, levels, gaps, orders, holding = (uniform(rng, span, len(group)) for span in spans)
        load = float((orders / gaps / rates).sum())
        if not min(utilisation) <= load <= max(utilisation):
            rates *= load / uniform(rng, utilisation, 1)
        products = products_of(
            group,
            service_measure,
            production_rate=rates,
            service_level=levels,
            order_rate=1 / gaps,
            order_size=orders,
            holding_cost=holding,
        )
        between = uniform(rng, major_setup, (groups, groups))
        times = changeovers(rng, group, between, minor_setup)
        yield instance(f"{name}-{number:03}", name, Plant(products=products, **times))


def case_template(
    *,
    name: str,
    count: Count,
    seed: int,
    products: Size,
    groups: Size,
    utilisation: Share,
    minor_setup: Span,
    major_setup: Span,
    interarrival_time: PositiveSpan,
    order_size: PositiveSpan,
    holding_cost: Span,
    service_level: tuple[ServiceLevel, ServiceLevel],
    relative_rate: PositiveSpan,
    space: Span,
    storage: Positive | None,
    service_measure: ServiceMeasure = "cycle",
) -> Iterator[Instance]:
    """A plant drawn from the ranges that section 4.1 gives of a company. It is not their data.

    Orders are log-uniform in rate and size, and the rest is uniform. `storage` is a multiple of
    the space of a rotation's mean stock.
    """
    if groups > products:
        raise InputError(f"{groups} groups need at least as many products, not {products}")
    for number in range(1, count + 1):
        rng = Streams(seed, name, "generate").generator(number)
        group = np.sort(np.arange(products) % groups)
        gaps, orders = (
            np.exp(uniform(rng, np.log(span), products)) for span in (interarrival_time, order_size)
        )
        rates = uniform(rng, relative_rate, products)
        made = products_of(
            group,
            service_measure,
            production_rate=rates * (orders / gaps / rates).sum() / utilisation,
            service_level=uniform(rng, service_level, products),
            order_rate=1 / gaps,
            order_size=orders,
            holding_cost=uniform(rng, holding_cost, products),
            space=uniform(rng, space, products),
        )
        between = uniform(rng, major_setup, (groups, groups))
        plant = Plant(products=made, **changeovers(rng, group, between, minor_setup))
        if storage is not None:
            plant = plant.replace(storage=round(storage * _space_of_a_rotation(plant)))
        yield instance(name if number == 1 else f"{name}-{number:03}", name, plant)


def _groups_of(sizes: Ints) -> Ints:
    if sizes.sum() > MAX_PRODUCTS:
        raise InputError(
            f"a line takes {MAX_PRODUCTS:,} products; lower groups or products_a_group"
        )
    return np.repeat(np.arange(len(sizes)), sizes)


def _space_of_a_rotation(plant: Plant) -> float:
    """Half a lot and the safety stock of equation 1, with the products in their listed order."""
    cycle = np.diag(np.roll(plant.setup_times(), -1, axis=1)).sum() / (1 - plant.utilisation)
    factors = [NormalDist().inv_cdf(level) for level in plant.column("service_level")]
    safety = factors * np.sqrt(cycle * plant.column("demand_variance"))
    return float(plant.column("space") @ (cycle * plant.column("mean_demand") / 2 + safety))
