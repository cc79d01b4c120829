"""The example plants that ship with selsp."""

from importlib.resources import files
from pathlib import Path
from typing import Literal, get_args

from selsp.core.errors import unknown_name

Kind = Literal["line", "shifts", "jobshop", "lotsizing"]
"""`shifts` is a line with a calendar, lot rules and today's stock."""
_PREFIX = "example:"


def example_folder(kind: str) -> Path:
    """The folder of an example's CSV files."""
    if kind not in get_args(Kind):
        raise unknown_name("example", kind, get_args(Kind))
    return Path(str(files("selsp.data"))) / "examples" / kind


def resolve(path: str | Path) -> Path:
    """A path as it is, or an example's folder for a name such as example:line."""
    text = str(path)
    return (
        example_folder(text.removeprefix(_PREFIX))
        if text.startswith(_PREFIX)
        else Path(path).expanduser()
    )
