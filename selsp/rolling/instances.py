"""The plants of two publications, and others like them."""

import math
from collections.abc import Iterator, Sequence
from itertools import product as combinations
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from selsp.core.errors import InputError
from selsp.core.model import Instance, NonNegative, Positive, Scalar, ServiceLevel
from selsp.rolling.plant import MAX_OUTCOMES, MAX_PERIODS, MAX_PRODUCTS, Plant, Product

MEAN_DEMAND = 1000.0
SETUP_COST = 1000.0
MIXED_TBO = (2.0, 3.0, 5.0)

Tbo = Positive | Literal["mixed"]
Share = Annotated[float, Field(ge=0, le=1)]
Units = Annotated[int, Field(ge=0, lt=MAX_OUTCOMES)]


def rolling_plants(
    *,
    tbo: Sequence[Tbo] = (2, 3, 5, "mixed"),
    utilisation: Sequence[Annotated[float, Field(gt=0, le=1)]] = (0.7, 0.85),
    demand_cv: Sequence[NonNegative] = (0.2,),
    season: Sequence[Share] = (0.0,),
    product_count: Sequence[Annotated[int, Field(ge=1, le=MAX_PRODUCTS)]] = (6,),
    periods: Annotated[int, Field(ge=1, le=MAX_PERIODS)] = 48,
    setup_time: NonNegative = 0.0,
    service_level: ServiceLevel = 0.95,
) -> Iterator[Instance]:
    """One plant for each combination of the listed values.

    The defaults give the eight of Meistering and Stadtler (2015), Table 1.
    """
    for load, cycle, cv, swing, count in combinations(
        utilisation, tbo, demand_cv, season, product_count
    ):
        wave = np.sin(2 * np.pi * np.arange(periods) / periods)
        shared = Product(
            name="P",
            forecast=tuple(MEAN_DEMAND * (1 + swing * wave)),
            unit_time=1.0,
            holding_cost=0.0,
            setup_cost=SETUP_COST,
            setup_time=setup_time,
            demand_cv=cv,
            service_level=service_level,
        )
        plant = Plant(
            products=tuple(_product(shared, index, count, cycle) for index in range(count)),
            capacity=(count * MEAN_DEMAND / load,) * periods,
            repeats=True,
        )
        label = cycle if isinstance(cycle, str) else f"{cycle:g}"
        factors: dict[str, Scalar] = {
            "tbo": label,
            "utilisation": load,
            "demand_cv": cv,
            "season": swing,
            "product_count": count,
        }
        name = f"tbo{label}-u{100 * load:g}-cv{cv:g}-s{swing:g}-n{count}"
        yield Instance(name, plant, factors)


def _product(shared: Product, index: int, count: int, tbo: Tbo) -> Product:
    """Holding cost by equation 40, and initial stocks spread evenly over the economic lot."""
    cycle = MIXED_TBO[index % len(MIXED_TBO)] if isinstance(tbo, str) else tbo
    return shared.replace(
        name=f"P{index + 1}",
        holding_cost=2 * SETUP_COST / (MEAN_DEMAND * cycle**2),
        initial_stock=MEAN_DEMAND * cycle * (index + 0.5) / count,
    )


def sclsp(
    *,
    products: Sequence[Annotated[int, Field(ge=1, le=MAX_PRODUCTS)]] = (5, 10, 15),
    capacity_factor: Sequence[Annotated[float, Field(gt=1, le=1_000)]] = (1.1, 1.5),
    demand_range: Sequence[tuple[Units, Units]] = ((3, 5), (0, 8)),
    holding_cost: Positive = 1.0,
    backorder_cost: Positive = 9.0,
    setup_cost: NonNegative = 200.0,
    setup_time: NonNegative = 0.0,
    carry_over: bool = True,
    periods: Annotated[int, Field(ge=1, le=MAX_PERIODS)] = 100,
) -> Iterator[Instance]:
    """Alike products whose demand is uniform on a range of whole units, lowest to highest.

    Capacity is a factor times the total mean demand, rounded up to a whole unit, and initial
    stocks are spread evenly over the economic lot. The defaults give the twelve plants of
    van Hezewijk, Dellaert and Van Jaarsveld (2025), Section 5.1.
    """
    for count, (low, high), factor in combinations(products, demand_range, capacity_factor):
        if low > high or not high:
            raise InputError(
                f"demand_range has [{low}, {high}]. Give the lowest demand and then the highest, "
                "which must be 1 or more"
            )
        mean, outcomes = (low + high) / 2, high - low + 1
        shared = Product(
            name="P",
            forecast=(mean,) * periods,
            demand_probabilities=(0.0,) * low + (1 / outcomes,) * outcomes,
            unit_time=1.0,
            holding_cost=holding_cost,
            backorder_cost=backorder_cost,
            setup_cost=setup_cost,
            setup_time=setup_time,
        )
        lot = math.sqrt(2 * setup_cost * mean / holding_cost)
        plant = Plant(
            products=tuple(
                shared.replace(name=f"P{at + 1}", initial_stock=round(mean + lot * at / count))
                for at in range(count)
            ),
            capacity=(math.ceil(round(factor * count * mean, 9)),) * periods,
            repeats=True,
            carry_over=carry_over,
            initial_setup="P1",
        )
        demand = f"{low}to{high}"
        factors: dict[str, Scalar] = {
            "product_count": count,
            "demand_range": demand,
            "capacity_factor": factor,
        }
        yield Instance(f"n{count}-d{demand}-f{factor:g}", plant, factors)
