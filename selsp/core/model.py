"""Base classes of data that checks itself on construction."""

import hashlib
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError
from pydantic_core import ErrorDetails

from selsp.core.errors import InputError, unknown_name

Name = Annotated[str, Field(min_length=1)]
Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
ServiceLevel = Annotated[float, Field(gt=0, lt=1)]
ServiceMeasure = Literal["cycle", "fill", "order"]
Scalar = str | int | float | bool | None


class Model(BaseModel):
    """Frozen data that refuses unknown fields, NaN and infinity with an `InputError`."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    if not TYPE_CHECKING:  # Type checkers keep the signature that pydantic derives.

        def __init__(self, /, **fields: Any) -> None:
            try:
                super().__init__(**fields)
            except ValidationError as error:
                raise InputError(_explain(type(self), fields, error)) from None

    def replace(self, **changes: Any) -> Self:
        """A checked copy in which each field named in ``changes`` has its new value."""
        return type(self)(**{name: getattr(self, name) for name in self.model_fields_set} | changes)


class BasePlant(Model):
    """What is planned. `family` names the package under `selsp` that plans and scores it."""

    family: ClassVar[str]

    def fingerprint(self) -> str:
        """A hash of the content. Defaults are left out, so a new field changes no stream."""
        content = self.family + self.model_dump_json(exclude_defaults=True)
        return hashlib.sha256(content.encode()).hexdigest()[:32]


class BasePlan(Model):
    """What a method returns. Its JSON form is the file `plan.json`."""

    format: Literal[1, 2] = 1
    """2 for a plan with a rule, which earlier releases cannot run."""
    method: str = ""
    cost: float | None = None
    """The method's own estimate. The evaluator's score is the result."""
    figures: dict[str, float] = Field(default_factory=dict)
    """What else the method reports of its search. Each becomes a column of `results`."""

    def rows(self) -> list[dict[str, Scalar]]:
        """The plan as one table for a planner to read."""
        raise NotImplementedError


@dataclass(frozen=True)
class Instance:
    """A plant in a study. A generator of your own yields these.

    Args:
        name: A name that no other instance of the study has.
        plant: A plant of any family.
        factors: What sets it apart from the others. Each becomes a column of ``results``.

    Example:
        >>> selsp.Instance("juice", selsp.read_plant("example:line"), {"site": "north"}).factors
        {'site': 'north'}
    """

    name: str
    plant: BasePlant
    factors: Mapping[str, Scalar] = field(default_factory=dict)


def require_distinct(kind: str, names: Iterable[str]) -> None:
    """Refuse a name that occurs twice."""
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(f"{kind} {name!r} occurs {count} times; give each its own name")


def _explain(model: type[Model], fields: dict[str, Any], error: ValidationError) -> str:
    name = fields.get("name", fields.get("product"))
    subject = model.__name__ if name is None else f"{model.__name__} {name!r}"
    problems = error.errors(include_url=False)
    # A tuple whose items all fail also counts as too short, which is no cause of its own.
    causes = [problem for problem in problems if problem["type"] != "too_short"] or problems
    return f"{subject}: {'; '.join(_problem(model, cause) for cause in causes[:20])}"


def _problem(model: type[Model], problem: ErrorDetails) -> str:
    place = ".".join(str(part) for part in problem["loc"])
    if problem["type"] == "value_error":
        return str(problem["ctx"]["error"])
    if problem["type"] == "missing":
        return f"{place} is missing"
    if problem["type"] == "extra_forbidden":
        return str(unknown_name("field", place, model.model_fields))
    return f"{place} is {problem['input']!r:.60}, but {problem['msg'].removeprefix('Input ')}"
