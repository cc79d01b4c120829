"""`selsp template`"""

from pathlib import Path
from typing import Annotated

import typer

from selsp.cli.output import messages
from selsp.tables.examples import Kind


def command(
    path: Annotated[
        Path, typer.Argument(metavar="PATH", help="An .xlsx file, or a folder for CSV files.")
    ] = Path("plant.xlsx"),
    kind: Annotated[Kind, typer.Option(help="Of plant.")] = "line",
    example: Annotated[
        bool, typer.Option("--example", help="Fill it with the example plant.")
    ] = False,
) -> None:
    """Write an empty plant to fill in."""
    from selsp.tables.plants.templates import write_template

    for file in write_template(path, kind, example):
        messages.print(f"Wrote {file}")
    messages.print(f"{'Now' if example else 'Fill it in, then'} run: selsp plan {path}")
