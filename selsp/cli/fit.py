"""`selsp fit`"""

from pathlib import Path
from typing import Annotated, Literal

import typer

from selsp.cli.output import print_frame
from selsp.cli.own_plant import FormatOption, SetOption, pairs, reading_aloud


def command(
    history: Annotated[
        Path,
        typer.Argument(
            metavar="HISTORY", help="Order lines, or a table with a column or a row a product."
        ),
    ],
    per: Annotated[
        Literal["minute", "hour", "day", "week", "month", "year"] | None,
        typer.Option(help="The time unit; by default the day."),
    ] = None,
    date: Annotated[str | None, typer.Option(metavar="HEADER", help="The column of dates.")] = None,
    product: Annotated[
        str | None, typer.Option(metavar="HEADER", help="The column of products.")
    ] = None,
    quantity: Annotated[
        str | None, typer.Option(metavar="HEADER", help="The column of quantities.")
    ] = None,
    ignore: Annotated[
        list[str] | None, typer.Option(metavar="HEADER", help="A column that is not a product.")
    ] = None,
    format: FormatOption = "table",
    settings: SetOption = None,
) -> None:
    """Turn a sales history into the demand columns of `products`."""
    from selsp.tables.history.fitting import fit_demand
    from selsp.tables.history.reader import load_history

    named = {
        "time_unit": per,
        "date_column": date,
        "product_column": product,
        "quantity_column": quantity,
        "ignore_columns": ",".join(ignore or []),
    }
    with reading_aloud(
        pairs(settings) | {key: value for key, value in named.items() if value}
    ) as reading:
        reading.refuse_unknown_settings()
        fitted = fit_demand(load_history(history, reading), reading)
        reading.note(history, f"demand is per {reading.time_unit}")
    print_frame(fitted, format)
