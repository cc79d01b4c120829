"""What the generators of lines with groups and compound Poisson demand share."""

from typing import Annotated, Any

import numpy as np
from pydantic import Field

from selsp.core.model import Instance, NonNegative, Positive, Scalar, ServiceMeasure
from selsp.core.timeline import Floats, Ints
from selsp.line.plant import MAX_PRODUCTS, Plant, Product

Count = Annotated[int, Field(ge=1)]
Size = Annotated[int, Field(ge=1, le=MAX_PRODUCTS)]
Share = Annotated[float, Field(gt=0, lt=1)]
Span = tuple[NonNegative, NonNegative]
PositiveSpan = tuple[Positive, Positive]


def uniform(rng: np.random.Generator, span: Any, size: int | tuple[int, int]) -> Floats:
    """Draws from a range whose ends come in either order."""
    return rng.uniform(min(span), max(span), size)


def products_of(group: Ints, measure: ServiceMeasure, **columns: Floats) -> tuple[Product, ...]:
    """One product for each entry of `group`, with its fields from the columns."""
    # Rounding keeps a plant's fingerprint the same where exp differs in its last digit.
    return tuple(
        Product.model_validate(
            {field: float(f"{values[index]:.6g}") for field, values in columns.items()}
            | {"name": f"P{index + 1:02}", "group": f"G{own + 1:02}", "service_measure": measure}
        )
        for index, own in enumerate(group)
    )


def changeovers(
    rng: np.random.Generator, group: Ints, between: Floats, within: Span
) -> dict[str, Any]:
    """A change between groups depends only on the two groups."""
    minor = uniform(rng, within, (len(group), len(group)))
    times = np.where(np.equal.outer(group, group), minor, between[np.ix_(group, group)])
    np.fill_diagonal(times, 0)
    return {"changeover_times": times.round(4).tolist()}


def instance(name: str, source: str, plant: Plant, **factors: Scalar) -> Instance:
    """With the factors that every such line has."""
    shared: dict[str, Scalar] = {"source": source, "products": len(plant.products)}
    return Instance(name, plant, shared | {"utilisation": round(plant.utilisation, 4)} | factors)
