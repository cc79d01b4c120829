"""`selsp fit`"""

from pathlib import Path
from typing import Annotated, Literal

import typer

from selsp.cli.options import FormatOption
from selsp.cli.output import print_frame
from selsp.cli.own_plant import SetOption, pairs, reading_aloud

_FLAGS = {
    "date_column": "--date",
    "product_column": "--product",
    "quantity_column": "--quantity",
    "ignore_columns": "--ignore",
    "where": "--where",
    "layout": "--layout",
    "period": "--period",
}


def command(
    history: Annotated[
        Path,
        typer.Argument(
            metavar="HISTORY",
            help="Order lines, a table with a column or a row a product, or a folder of them.",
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
        list[str] | None, typer.Option(metavar="HEADER", help="A column to disregard.")
    ] = None,
    where: Annotated[
        list[str] | None,
        typer.Option(
            metavar="HEADER=VALUE",
            help="Keep only these rows, as in `plant=1,2` or `status!=Lost`.",
        ),
    ] = None,
    layout: Annotated[
        Literal["lines", "single", "columns", "rows"] | None,
        typer.Option(help="Order lines, one product's sales, or a column or a row a product."),
    ] = None,
    period: Annotated[
        str | None,
        typer.Option(
            metavar="LENGTH",
            help="What one date stands for: day, week, month, quarter, year or a number of days.",
        ),
    ] = None,
    calendar: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="A line's shifts. Demand is then fitted on the days that sell."
        ),
    ] = None,
    format: FormatOption = "table",
    settings: SetOption = None,
) -> None:
    """Turn a sales history into the demand columns of `products`."""
    from selsp.line.calendar import days_text, hour_text
    from selsp.tables.history.fitting import fit_demand
    from selsp.tables.history.reader import load_history
    from selsp.tables.plants.calendar import read_calendar
    from selsp.tables.sheets.files import choose_sheet

    named = {
        "time_unit": per,
        "date_column": date,
        "product_column": product,
        "quantity_column": quantity,
        "ignore_columns": ",".join(ignore or []),
        "where": ";".join(where or []),
        "layout": layout,
        "period": period,
    }
    given = pairs(settings) | {key: value for key, value in named.items() if value}
    with reading_aloud(given, _FLAGS) as reading:
        reading.refuse_unknown_settings()
        if calendar is not None:
            read_calendar(choose_sheet(calendar, reading, "calendar, shifts", lambda _: 0), reading)
        fitted = fit_demand(load_history(history, reading), reading)
        reading.note(history, f"demand is per {reading.time_unit}")
        if days := reading.settings.sales_days:
            hour = reading.settings.sales_time
            when = {"sales_time": hour_text(hour)} if isinstance(hour, float) else {}
            setting = reading.advice(sales_days=days_text(days), **when)
            reading.note(history, f"it is the mean over whole weeks; plan with {setting}")
    print_frame(fitted, format)
