"""Instances after Meistering and Stadtler (2015), Table 1, and beyond."""

from collections.abc import Iterator, Sequence
from itertools import product as combinations
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from selsp.core.model import Instance, NonNegative, Positive, Scalar, ServiceLevel
from selsp.rolling.plant import MAX_PERIODS, MAX_PRODUCTS, Plant, Product

MEAN_DEMAND = 1000.0
SETUP_COST = 1000.0
MIXED_TBO = (2.0, 3.0, 5.0)

Tbo = Positive | Literal["mixed"]
Share = Annotated[float, Field(ge=0, le=1)]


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
    """One plant for each combination of the listed values. The defaults give the paper's eight."""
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
