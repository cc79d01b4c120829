"""The types of the methods' parameters, against which the pipeline checks a config."""

from typing import Annotated

from pydantic import Field

Budget = Annotated[int, Field(ge=1, le=1_000_000)]
Share = Annotated[float, Field(ge=0.001, lt=1)]
