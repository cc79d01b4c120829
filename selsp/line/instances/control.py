"""The random plants of Brander's Papers III to V and of Wagner and Smits, in days."""

from collections.abc import Iterator, Sequence
from importlib.resources import files
from itertools import product as grid
from typing import Annotated, Any, Literal

import yaml
from pydantic import Field, PositiveInt

from selsp.core.demand import Variation
from selsp.core.model import Instance, NonNegative, Positive, Scalar, ServiceLevel, ServiceMeasure
from selsp.line.instances.certain import published_plant
from selsp.line.plant import Plant, Product
from selsp.stochastic.streams import Streams


def runout_plants(
    *,
    variations: Sequence[Annotated[float, Field(ge=0, le=1)]],
    service_level: ServiceLevel = 0.95,
    demand_step: Positive | None = None,
    utilisation: Annotated[float, Field(gt=0, lt=1)] | None = None,
) -> Iterator[Instance]:
    """Paper III's four items. Each demand rate is uniform within this share of its mean.

    A rate is drawn for each `demand_step`, or each day. `utilisation` scales all demand.
    """
    rows = _rows(thesis_table("runout"))
    load = sum(row["demand_rate"] / row["production_rate"] for row in rows)
    rates = [row.pop("demand_rate") * (utilisation / load if utilisation else 1) for row in rows]
    for variation in variations:
        products = [
            Product(
                **row,
                demand_rate=rate,
                demand_sd=rate * variation * (demand_step or 1) ** 0.5 / 3**0.5,
                demand_distribution="uniform",
                demand_step=demand_step,
                service_level=service_level,
            )
            for row, rate in zip(rows, rates, strict=True)
        ]
        plant = Plant(products=tuple(products), availability="as_made")
        yield Instance(f"paper_iii-{variation:g}", plant, {"variation": variation})


def fixed_sequence_plant(
    service_level: float = 0.95,
    dispersion: float = 0.0,
    demand_cv: float = 0.0,
    unit_time_cv: float = 0.0,
    setup_time_cv: float = 0.0,
) -> Plant:
    """The items of Papers IV and V. Demand d has the variance dispersion d + (demand_cv d)^2."""
    table, products = thesis_table("fixed_sequence"), []
    for row in _rows(table):
        setup, demand = row.pop("setup_minutes") / table["minutes_a_day"], row["demand_rate"]
        products.append(
            Product(
                **row,
                setup_time=setup,
                setup_cost=setup * table["setup_cost_a_day"],
                service_level=service_level,
                demand_sd=(dispersion * demand + (demand_cv * demand) ** 2) ** 0.5,
                demand_distribution="normal",
                unit_time_cv=unit_time_cv,
                setup_time_cv=setup_time_cv,
            )
        )
    return Plant(products=tuple(products), availability="as_made")


def random_demand_plants(
    *, service_levels: Sequence[ServiceLevel], dispersions: Sequence[NonNegative]
) -> Iterator[Instance]:
    """Paper IV: the variance of a day's demand is its mean times the dispersion."""
    for level, dispersion in grid(service_levels, dispersions):
        plant = fixed_sequence_plant(level, dispersion)
        factors = {"target": level, "dispersion": dispersion}
        yield Instance(f"paper_iv-{level:g}-{dispersion:g}", plant, factors)


def random_times_plants(
    *, cases: Sequence[tuple[Variation, Variation, Variation]]
) -> Iterator[Instance]:
    """Paper V: each case is the variation of a unit's time, a setup's time and a day's demand."""
    for unit, setup, demand in cases:
        factors = {"unit_time_cv": unit, "setup_time_cv": setup, "demand_cv": demand}
        name = f"paper_v-{unit:g}-{setup:g}-{demand:g}"
        yield Instance(name, fixed_sequence_plant(**factors), factors)


def random_bomberger(
    *,
    names: Sequence[Literal["bom1", "bom2", "bom3", "bom4"]],
    dispersions: Sequence[Positive],
    demand_distribution: Literal["gamma", "normal"] = "gamma",
    service_level: ServiceLevel = 0.95,
    service_measure: ServiceMeasure = "cycle",
) -> Iterator[Instance]:
    """Bomberger's ten items. The variance of a day's demand is its mean times the dispersion."""
    for name, dispersion in grid(names, dispersions):
        plant = published_plant(name)
        products = [
            product.replace(
                demand_sd=(dispersion * product.mean_demand) ** 0.5,
                demand_distribution=demand_distribution,
                service_level=service_level,
                service_measure=service_measure,
            )
            for product in plant.products
        ]
        factors: dict[str, Scalar] = {"source": "bomberger", "dispersion": dispersion}
        yield Instance(f"{name}-{dispersion:g}", plant.replace(products=products), factors)


def renewal_plants(
    *,
    count: PositiveInt,
    seed: int,
    size_scvs: Sequence[NonNegative],
    utilisation: Annotated[float, Field(gt=0, lt=1)],
    order_rates: Sequence[Positive],
    order_size: Positive,
    setup_time: NonNegative,
    setup_cost: tuple[Positive, Positive],
    holding_cost: tuple[Positive, Positive],
    interarrival_scv: NonNegative = 1.0,
    fill_rate: ServiceLevel = 0.95,
) -> Iterator[Instance]:
    """Plants like those of Wagner and Smits, which are unpublished: one demand, `count` costs.

    There is a product for each order rate, and all have one production rate.
    """
    for number, scv in grid(range(1, count + 1), size_scvs):
        rng = Streams(seed, "renewal", "generate").generator(number)
        products = [
            Product(
                name=f"P{index}",
                production_rate=sum(order_rates) * order_size / utilisation,
                order_rate=rate,
                order_size=order_size,
                interarrival_cv=interarrival_scv**0.5,
                order_size_cv=scv**0.5,
                setup_time=setup_time,
                setup_cost=rng.uniform(min(setup_cost), max(setup_cost)),
                holding_cost=rng.uniform(min(holding_cost), max(holding_cost)),
                service_level=fill_rate,
                service_measure="fill",
            )
            for index, rate in enumerate(order_rates, start=1)
        ]
        factors = {"costs": number, "size_scv": scv, "utilisation": utilisation}
        name = f"renewal-{utilisation:g}-{scv:g}-{number:02}"
        yield Instance(name, Plant(products=tuple(products)), factors)


def thesis_table(name: str) -> Any:
    """A file of data/control."""
    return yaml.safe_load((files("selsp.data") / "control" / f"{name}.yaml").read_text("utf-8"))


def _rows(table: Any) -> list[dict[str, Any]]:
    return [dict(zip(table["columns"], row, strict=True)) for row in table["products"]]
