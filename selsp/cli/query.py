"""`selsp query`"""

from typing import Annotated

import typer

from selsp.cli.options import DEFAULT_STORE, StoreOption
from selsp.cli.output import Format, print_frame


def command(
    sql: Annotated[str, typer.Argument(metavar="SQL", help="A query in polars SQL.")],
    store: StoreOption = DEFAULT_STORE,
    format: Annotated[Format, typer.Option(help="How to print the answer.")] = "table",
) -> None:
    """Query results, latest, products, replications, plans, instances, history and runs."""
    from selsp.store.sql import run_sql
    from selsp.store.store import Store

    print_frame(run_sql(Store.existing(store), sql), format)
