"""What the commands for a user's own files share."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from selsp.cli.output import messages
from selsp.core.errors import InputError
from selsp.core.progress import listening

if TYPE_CHECKING:
    from selsp.tables.plants.reader import Plant
    from selsp.tables.plants.what_if import Scenario
    from selsp.tables.reading import Reading

PlantArgument = Annotated[
    Path,
    typer.Argument(
        metavar="PLANT", help="A CSV file, a folder of them, a workbook, or `example:line`."
    ),
]
SetOption = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help="A setting of the plant or of its files, such as `storage=5000`, "
        "`availability=as_made`, `hours_per_day=16`, `decimal=comma` or `date_order=dmy`.",
    ),
]
EvaluationOption = Annotated[
    list[str] | None,
    typer.Option(metavar="KEY=VALUE", help="A setting of the scoring, such as `replications=100`."),
]
SeedOption = Annotated[int, typer.Option(help="The seed of every random draw.")]

_OWN_OPTIONS = ("plant", "plan", "method", "seed", "history", "config_dir")


def pairs(texts: list[str] | None) -> dict[str, Any]:
    """KEY=VALUE options. Values stay text, which the models that take them convert."""
    values = {}
    for text in texts or []:
        key, equals, value = (part.strip() for part in text.partition("="))
        if not (key and equals):
            raise InputError(f"Cannot read {text!r}; write it as KEY=VALUE.")
        if key in _OWN_OPTIONS:
            raise InputError(f"{key} has an argument or option of its own; see --help.")
        values[key] = None if value.lower() in ("null", "none") else value
    return values


@contextmanager
def reading_aloud(
    settings: Mapping[str, Any], flags: Mapping[str, str] | None = None
) -> Iterator["Reading"]:
    """A reading whose notes are printed. They also come before an error, which they may explain."""
    from selsp.tables.reading import Reading

    reading = Reading(settings, flags)
    try:
        yield reading
    finally:
        for note in reading.notes:
            messages.print(note)


def in_scenario(plant: "Plant", scenario: "Scenario") -> "Plant":
    """The plant of a what-if. One that cannot be is refused by the scenario's name."""
    try:
        return scenario.of(plant)
    except InputError as error:
        raise InputError(f"With {scenario.name}: {error}") from None


@contextmanager
def step(doing: str) -> Iterator[None]:
    """Show a step of a command, and the stages that its work announces."""
    from selsp.cli.progress import StepProgress

    with StepProgress(doing) as progress, listening(progress.advance):
        yield
