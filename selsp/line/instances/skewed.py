"""Lines with a few fast products and a long tail of sporadic ones.

The quasi-fixed paper leaves sporadic products to future research: a wheel visits every product
once a cycle, though most of the tail has had no order since its last run.
"""

from collections.abc import Iterator, Sequence
from itertools import product as combinations
from typing import Any, Literal

import numpy as np

from selsp.core.model import Instance, Positive, ServiceLevel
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
from selsp.line.plant import Plant
from selsp.stochastic.streams import Streams

Objective = Literal["fill_rate", "backorders", "lost_sales"]

_TOTAL_DEMAND = 100.0


def skewed(
    *,
    count: Count,
    seed: int,
    objective: Sequence[Objective],
    products: tuple[Size, Size],
    products_a_group: Size,
    utilisation: tuple[Share, Share],
    skew: Positive,
    order_skew: Positive,
    order_rate: PositiveSpan,
    minor_setup: Span,
    major_setup: Span,
    holding_cost: PositiveSpan,
    fill_rate: ServiceLevel,
    backorder_cost: Positive,
    lost_sale_cost: Positive,
) -> Iterator[Instance]:
    """Each line is drawn once, and then given each objective. Ranges are uniform.

    The product of rank r has a share of demand in proportion to r^-`skew`, and a share of the
    orders in proportion to that share^`order_skew`. `backorder_cost` is a multiple of the holding
    cost. `lost_sale_cost` is the time for which holding a unit costs as much as losing its sale.
    """
    for aim, number in combinations(objective, range(1, count + 1)):
        rng = Streams(seed, "skewed", "generate").generator(number)
        size = int(rng.integers(min(products), max(products) + 1))
        groups = max(round(size / products_a_group), 1)
        group = rng.permutation(size) % groups
        shares = np.arange(1.0, size + 1) ** -skew
        orders = uniform(rng, order_rate, 1) * shares**order_skew / (shares**order_skew).sum()
        holding = uniform(rng, holding_cost, size)
        aims: dict[Objective, dict[str, Any]] = {
            "fill_rate": {"service_level": np.full(size, fill_rate)},
            "backorders": {"backorder_cost": backorder_cost * holding},
            "lost_sales": {"lost_sale_cost": lost_sale_cost * holding},
        }
        made = products_of(
            group,
            "fill",
            production_rate=np.full(size, _TOTAL_DEMAND) / uniform(rng, utilisation, 1),
            order_rate=orders,
            order_size=_TOTAL_DEMAND * shares / shares.sum() / orders,
            holding_cost=holding,
            **aims[aim],
        )
        times = changeovers(rng, group, uniform(rng, major_setup, (groups, groups)), minor_setup)
        shortage = "lost" if aim == "lost_sales" else "backorder"
        plant = Plant(products=made, shortage=shortage, **times)
        yield instance(f"skewed-{number:03}-{aim}", "skewed", plant, objective=aim)
