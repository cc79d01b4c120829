"""Plants with certain demand: those of the papers, and random ones."""

from collections.abc import Iterator, Sequence
from importlib.resources import files
from itertools import product as grid
from typing import Annotated, Any, Literal

import numpy as np
import yaml
from pydantic import Field, PositiveInt

from selsp.core.errors import unknown_name
from selsp.core.model import Instance
from selsp.line.plant import MAX_PRODUCTS, Plant, Product
from selsp.stochastic.streams import Streams

Setups = Literal["independent", "matrix"]

# Each plant's file under data/elsp, and the share of that file's demand that it takes.
PUBLISHED = {
    "three_items": ("three_items", 1.0),
    **{f"bom{quarters}": ("bomberger", quarters / 4) for quarters in (1, 2, 3, 4)},
    **{name: (name, 1.0) for name in ("disassembly_1", "disassembly_2", "changeovers")},
}


def published_plant(name: str) -> Plant:
    """One of the plants of `PUBLISHED`."""
    if name not in PUBLISHED:
        raise unknown_name("published plant", name, PUBLISHED)
    file, share = PUBLISHED[name]
    table = yaml.safe_load((files("selsp.data") / "elsp" / f"{file}.yaml").read_text("utf-8"))
    products = [dict(zip(table["columns"], row, strict=True)) for row in table["products"]]
    for fields in products:
        fields["demand_rate"] *= share
        fields["holding_cost"] /= table.get("days_a_holding_cost", 1)
    if "changeover_minutes" not in table:
        return _plant(products, table.get("changeover_times"), table.get("changeover_costs"))
    days = np.array(table["changeover_minutes"]) / table["minutes_a_day"]
    return _plant(products, days.tolist(), (days * table["setup_cost_a_day"]).tolist())


def published_instances(*, names: Sequence[str] = tuple(PUBLISHED)) -> Iterator[Instance]:
    """The deterministic examples of Brander's thesis and of Wagner and Smits."""
    for name in names:
        yield Instance(name, published_plant(name))


def random_instances(
    *,
    count: PositiveInt = 1,
    seed: int = 0,
    products: Sequence[Annotated[int, Field(ge=1, le=MAX_PRODUCTS)]] = (5, 10, 20, 50, 100),
    utilisation: Sequence[Annotated[float, Field(gt=0, lt=1)]] = (0.5, 0.7, 0.85, 0.95),
    setups: Sequence[Setups] = ("independent", "matrix"),
) -> Iterator[Instance]:
    """`count` plants for each combination of the three lists."""
    for size, load, kind, number in grid(products, utilisation, setups, range(1, count + 1)):
        name = f"elsp_{size}_{load:g}_{kind}_{number}"
        plant = random_plant(size, load, kind, Streams(seed, name, "instance").generator())
        yield Instance(name, plant, {"product_count": size, "load": load, "setups": kind})


def random_plant(
    size: int, utilisation: float, setups: Setups, draws: np.random.Generator
) -> Plant:
    """Figures in about Bomberger's ranges, in days. Each changeover of a matrix is its product's
    setup times a factor from 2/3 to 4/3, drawn apart for the time and the cost."""
    shares = 10 ** draws.uniform(0, 1, size)
    rates = 10 ** draws.uniform(3, 4.5, size)
    columns = {
        "demand_rate": rates * utilisation * shares / shares.sum(),
        "production_rate": rates,
        "holding_cost": 10 ** draws.uniform(-5, -3, size),
        "setup_time": draws.uniform(0.125, 1, size),
        "setup_cost": 10 ** draws.uniform(1, 2.5, size),
    }
    products = [
        {"name": f"P{index + 1}"} | {name: _rounded(row[index]) for name, row in columns.items()}
        for index in range(size)
    ]
    if setups == "independent":
        return _plant(products)
    factors = draws.uniform(2 / 3, 4 / 3, (2, size, size)) * (1 - np.eye(size))
    times, costs = factors[0] * columns["setup_time"], factors[1] * columns["setup_cost"]
    return _plant(products, times.round(4).tolist(), costs.round(2).tolist())


def _rounded(value: float) -> float:
    """Six digits, so that a plant's hash does not hang on a library's last bit."""
    return float(f"{value:.6g}")


def _plant(products: list[dict[str, Any]], times: Any = None, costs: Any = None) -> Plant:
    return Plant(
        products=tuple(Product(**fields) for fields in products),
        changeover_times=times,
        changeover_costs=costs,
        availability="as_made",
    )
