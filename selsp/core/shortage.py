"""A product has a service target, a price for shortages, or both."""

from collections.abc import Iterable
from typing import Any


def without_default_target(fields: Any, costs: Iterable[str]) -> Any:
    """A product's fields, in which a shortage cost replaces the target unless one is stated."""
    if not isinstance(fields, dict) or fields.get("service_level") is not None:
        return fields
    if any(_is_positive(fields.get(cost)) for cost in costs):
        return fields | {"service_level": None}
    return {name: value for name, value in fields.items() if name != "service_level"}


def _is_positive(value: Any) -> bool:
    try:
        return float(value) > 0
    except (TypeError, ValueError):
        return False  # The field's own check names the fault.
