"""`selsp best`"""

from pathlib import Path
from typing import Annotated

import typer

from selsp.cli.options import DEFAULT_STORE, StoreOption
from selsp.cli.output import Format, messages, print_frame
from selsp.cli.pages import require_file, write_page

_PAGE = "reports/best-known.md"
_SHOWN = ("study", "instance", "method", "cost", "cost_ci", "rival_cost")


def command(
    store: StoreOption = DEFAULT_STORE,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help=f"The Markdown page; else {_PAGE} in the store."),
    ] = None,
    format: Annotated[Format, typer.Option(help="A table has the main columns only.")] = "table",
) -> None:
    """Write the page of best known results from a store.

    It covers the studies sclsp, elsp_published and skewed_lines, and runs none of them.
    """
    from selsp.scoreboard.best_known import best_known, best_known_page
    from selsp.store.store import Store

    require_file(out, _PAGE)
    opened = Store.existing(store)
    rows = best_known(opened)
    place = write_page(best_known_page(rows), out, opened, _PAGE)
    print_frame(rows.select(_SHOWN) if format == "table" else rows, format)
    messages.print(f"\nBest known results: {place}")
