"""The papers' figures, as data/published holds them."""

import math
import re
from importlib.resources import files
from pathlib import Path
from typing import Annotated, Self

import yaml
from pydantic import ConfigDict, Field, StrictBool, model_validator

from selsp.core.errors import InputError
from selsp.core.model import Model, Name, NonNegative

PUBLISHED = Path(str(files("selsp.data"))) / "published"


class Tolerance(Model):
    """How far our figure may lie from the published one."""

    relative: NonNegative | None = None
    absolute: NonNegative | None = None

    @model_validator(mode="after")
    def _has_one_kind(self) -> Self:
        if (self.relative is None) == (self.absolute is None):
            raise ValueError("a tolerance is either relative or absolute")
        return self

    def allows(self, published: float, ours: float) -> bool:
        """No tolerance spans over half of a figure, so zero or the opposite sign never passes."""
        size, distance = abs(published), abs(ours - published)
        limit = (self.absolute or 0) + (self.relative or 0) * size
        if published:
            limit = min(limit, size / 2)
        return distance <= limit or math.isclose(distance, limit, rel_tol=1e-12)

    def __str__(self) -> str:
        return f"{self.absolute:g}" if self.relative is None else f"{100 * self.relative:g}%"


class Check(Model):
    """Figures of one table, and the way to compute ours."""

    model_config = ConfigDict(coerce_numbers_to_str=True)

    table: Name
    what: Name
    study: Name | None = None
    sql: Name | None = None
    """Over the study's tables. It gives the columns `figure` and `ours`. With a column `rival`,
    each row is the finding that `ours` is lower than `rival`."""
    function: Annotated[str, Field(pattern=r"^selsp(\.\w+){2,}$")] | None = None
    """It returns our figures by label. With `study`, it takes that study's `results`."""
    unchecked: Name | None = None
    """Why we have no figure."""
    own_threshold: Name | None = None
    """What we had to choose to test the claim. Our figures are shown, and get no verdict."""
    tolerance: Tolerance | None = None
    figures: dict[str, StrictBool | float] = Field(default_factory=dict)
    """Numbers, or findings that are true or false."""
    why: str = ""
    """Why figures differ, with the evidence, if that is known."""

    @model_validator(mode="after")
    def _can_be_scored(self) -> Self:
        if sum(way is not None for way in (self.sql, self.function, self.unchecked)) != 1:
            raise ValueError(f"{self.what!r} needs exactly one of sql, function and unchecked")
        if self.sql and not self.study:
            raise ValueError(f"{self.what!r} needs the study that its sql reads")
        if not self.unchecked and not self.figures:
            raise ValueError(f"{self.what!r} lists no figures")
        has_numbers = any(not isinstance(value, bool) for value in self.figures.values())
        if has_numbers and not self.unchecked and self.tolerance is None:
            raise ValueError(f"{self.what!r} needs a tolerance for its numbers")
        return self


class Paper(Model):
    """One file of data/published."""

    source: Name
    checks: Annotated[tuple[Check, ...], Field(min_length=1)]

    @property
    def name(self) -> str:
        """The authors and year. Files that share them are counted as one paper."""
        opening = re.match(r".*?\(\d{4}\)", self.source)
        return opening[0] if opening else self.source


def read_papers() -> dict[str, Paper]:
    """Each file's figures, by the file's name."""
    return {file.stem: _read(file) for file in sorted(PUBLISHED.glob("*.yaml"))}


def _read(file: Path) -> Paper:
    try:
        content = yaml.safe_load(file.read_text(encoding="utf-8"))
        if not isinstance(content, dict):
            raise InputError("it should hold `source` and `checks`")
        return Paper(**{str(key): value for key, value in content.items()})
    except (yaml.YAMLError, InputError) as error:
        raise InputError(f"Mend {file}: {error}") from None
