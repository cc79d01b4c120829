"""Sales exports: order lines, a column a product, or a row a product."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl

from selsp.core.errors import InputError, unknown_name
from selsp.core.timeline import Floats
from selsp.tables import columns, limits
from selsp.tables.headers import Column, Match, key_of
from selsp.tables.history.calendars import Calendar, dated, read_calendar
from selsp.tables.history.history import History
from selsp.tables.reading import Reading, listing
from selsp.tables.sheets.files import choose_sheet
from selsp.tables.sheets.sheet import Sheet
from selsp.tables.table import TOTAL, Table, columns_named, header_row
from selsp.tables.values.dates import is_date
from selsp.tables.values.numbers import DASHES, looks_numeric

_CALENDAR_FIELD = re.compile(
    r"(iso|calendar|fiscal|is)?(date|datetime|time|timestamp|year|quarter|month|week|weekday|day|"
    r"hour|shift|dow|holiday|weekend|period|season)(of(week|month|year)|name|number|no|num)?"
)
_ROW_NUMBER = re.compile(r"unnamed[0-9]*|index|id|row|no|nr|")
_NAME_THEM = "If the rows are order lines, use --set product_column=... --set quantity_column=..."


def load_history(path: Path, reading: Reading) -> History:
    """The sales in a file, with returns treated as the settings say."""
    sheet = choose_sheet(path, reading, "history, sales, orders, demand", _looks_like_history)
    across = _row_of_dates(sheet)
    if across is not None:
        history = _a_row_a_product(Table(sheet, across, reading))
    elif "product" in (table := _find_table(sheet, reading)).found:
        history = _order_lines(table)
    else:
        history = _a_column_a_product(table)
    reading.check()
    fix = "Check the first and the last date, or split the history by product"
    cells = len(history.names) * history.periods
    limits.require_at_most(limits.CELLS, cells, "products times periods", sheet.place, fix)
    return _with_returns_settled(history, reading)


def _looks_like_history(sheet: Sheet) -> int:
    return sum(any(is_date(cell) for cell in row[:10]) for row in sheet.top)


def _row_of_dates(sheet: Sheet) -> int | None:
    """A header of dates, which unlike an order line has no dates under it."""
    for index, (row, below) in enumerate(zip(sheet.top[:10], sheet.top[1:], strict=False)):
        if sum(map(is_date, row[:20])) >= 3:
            return None if any(map(is_date, below[:20])) else index
    return None


def _find_table(sheet: Sheet, reading: Reading) -> Table:
    settings = reading.settings
    named = settings.date_column, settings.product_column, settings.quantity_column
    chosen = {c: name for c, name in zip(columns.HISTORY, named, strict=True) if name}
    wanted = [replace(c, synonyms=key_of(chosen[c])) if c in chosen else c for c in columns.HISTORY]
    table = Table(sheet, _header_row(sheet, wanted), reading)
    for column, name in chosen.items():
        table.found[column.name] = _index_of(table, name)
        table.matches[column.name] = Match(column, 0, [])
    table.recognise(columns.HISTORY, [table.headers[index] for index in _ignored(table)])
    if "date" not in table.found and (index := _column_of_dates(table)) is not None:
        table.found["date"], table.matches["date"] = index, Match(columns.DATE, 0, [])
    table.drop_label_rows()
    return table


def _header_row(sheet: Sheet, wanted: Sequence[Column]) -> int:
    """The row that names the columns, or else the first that is about as wide as the table."""
    filled = [sum(map(bool, row)) for row in sheet.top]
    best = header_row(sheet, wanted)
    if columns_named(sheet.top[best], wanted) and 2 * filled[best] > max(filled):
        return best
    first = next(
        index
        for index, count in enumerate(filled)
        if 2 * count >= max(filled) and count >= min(2, max(filled) - 1)
    )
    if any(map(is_date, sheet.top[first][:20])):
        raise InputError(
            f"{sheet.place}: there is no header; add one, such as date, product, quantity"
        )
    return first


def _index_of(table: Table, name: str) -> int:
    keys = [key_of(header) for header in table.headers]
    if name in table.headers:
        return table.headers.index(name)
    if key_of(name) not in keys:
        raise InputError(
            f"{table.place}: {unknown_name('column', name, filter(None, table.headers))}"
        )
    return keys.index(key_of(name))


def _ignored(table: Table) -> list[int]:
    names = table.reading.settings.ignore_columns.split(",")
    return [_index_of(table, name.strip()) for name in names if name.strip()]


def _column_of_dates(table: Table) -> int | None:
    free = set(range(min(table.body.width, 20))) - {*table.found.values(), *_ignored(table)}
    top = table.body.top
    return next(
        (i for i in sorted(free) if 2 * sum(is_date(row[i]) for row in top) > len(top)), None
    )


def _order_lines(table: Table) -> History:
    for name in ("date", "quantity"):
        if name not in table.found:
            raise InputError(
                f"{table.place}: no column for the {name} among {listing(table.headers, 12)}; "
                f"name it with --set {name}_column=..."
            )
    used = ", ".join(f"{table.headers[i]!r} as the {name}" for name, i in table.found.items())
    if table.others or any(match.rank for match in table.matches.values()):
        table.reading.note(table.place, f"read {used}")
    table.note_unused()
    table.report_empty(["product", "quantity"])
    calendar = read_calendar(table)
    quantity = table.numbers([table.found["quantity"]])["value"]
    names, product = _indexed(table, table.texts("product"))
    lines = pl.DataFrame({"product": product, "time": calendar.times, "quantity": quantity})
    return _history(table, names, lines, calendar, is_order_lines=True)


def _a_column_a_product(table: Table) -> History:
    table.found.pop("quantity", None)
    calendar = read_calendar(table)
    kinds = {index: _kind_of_column(table, index) for index in table.others}
    kinds |= dict.fromkeys(_ignored(table), "as you asked")
    products = [index for index, kind in kinds.items() if kind is None]
    if not products:
        raise InputError(f"{table.place}: no column holds a product's sales. {_NAME_THEM}")
    table.note_unused(used=list(kinds))
    sales = _sales(table, products).reshape(len(products), -1)
    if (total := _sum_of_the_others(sales)) is not None:
        kinds[products.pop(total)], sales = "the sum of the others", np.delete(sales, total, 0)
    for kind in dict.fromkeys(filter(None, kinds.values())):
        headers = [table.headers[index] for index in kinds if kinds[index] == kind]
        table.reading.note(table.place, f"left out column {listing(headers, 20)} ({kind})")
    if not _ignored(table) and not {"hour", "time", "shift"} & set(map(key_of, table.headers)):
        _check_one_row_a_date(table, calendar)
    return _from_grid(table, [table.headers[index] for index in products], sales, calendar)


def _a_row_a_product(table: Table) -> History:
    periods = [index for index, header in enumerate(table.headers) if is_date(header)]
    table.recognise([columns.PRODUCT])
    if name := table.reading.settings.product_column:
        table.found["product"] = _index_of(table, name)
    table.found.setdefault("product", 0)
    table.matches["product"] = Match(columns.PRODUCT, 0, [])
    table.drop_label_rows()
    table.note_unused(used=periods)
    table.report_empty(["product"])
    headers = [table.headers[index] for index in periods]
    cells = pl.DataFrame({"row": table.header_number, "column": periods, "text": headers})
    sales = _sales(table, periods).reshape(len(periods), -1).T
    return _from_grid(
        table, table.texts("product").fill_null("").to_list(), sales, dated(table, cells)
    )


def _kind_of_column(table: Table, index: int) -> str | None:
    """Why a column is not a product, if it is not."""
    header = table.headers[index]
    if _CALENDAR_FIELD.fullmatch(key_of(header)):
        return "calendar fields"
    if _ROW_NUMBER.fullmatch(key_of(header)):
        return "row numbers"
    if re.match(TOTAL, header) or re.match(
        r"(?i)totals?[ _](sales|units|qty|quantity|demand)", header
    ):
        return "totals"
    filled = [row[index] for row in table.body.top if row[index] and row[index] not in DASHES]
    if filled and all(re.fullmatch(r"[0-9.,]+", cell) for cell in filled):
        return None  # The usual case, which saves a pass over the column.
    cells = table.body.column(index).drop_nulls()
    words = ~looks_numeric(cells) & ~cells.is_in(DASHES)
    return "text" if 2 * words.sum() > len(cells) else None


def _sales(table: Table, indices: Sequence[int]) -> Floats:
    values = table.numbers(indices)["value"]
    if values.has_nulls():
        table.reading.note(table.place, f"counted {values.null_count():,} empty cells as no sales")
    return values.fill_null(0).to_numpy()


def _sum_of_the_others(sales: Floats) -> int | None:
    largest = int(np.nan_to_num(sales).sum(axis=1).argmax())
    has_parts = sales.any(axis=1).sum() > 2 and len(np.unique(sales[largest])) > 2
    return (
        largest if has_parts and np.allclose(2 * sales[largest], sales.sum(axis=0), 1e-4) else None
    )


def _check_one_row_a_date(table: Table, calendar: Calendar) -> None:
    if "date" in table.found and not table.reading.problems:
        repeats = ~pl.Series(calendar.times).is_first_distinct()
        table.report(
            table.body.cells([table.found["date"]]).filter(repeats).head(1),
            "{} comes twice; keep one row, or name the column that tells the rows apart with "
            f"--set ignore_columns=... to add them up. {_NAME_THEM}",
        )


def _from_grid(table: Table, names: Sequence[str], sales: Floats, calendar: Calendar) -> History:
    distinct, index = _indexed(table, pl.Series(names, dtype=pl.String))
    if len(distinct) < len(names):
        twice = (
            pl.Series(names).filter(pl.Series(names).is_duplicated()).unique(maintain_order=True)
        )
        table.reading.note(table.place, f"added up the sales of {listing(twice)}, which repeat")
    product, period = np.nonzero(sales)
    lines = {
        "product": index.gather(product),
        "time": calendar.times[period],
        "quantity": sales[product, period],
    }
    return _history(table, distinct, pl.DataFrame(lines), calendar, is_order_lines=False)


def _indexed(table: Table, products: pl.Series) -> tuple[list[str], pl.Series]:
    """The distinct names in order of appearance, and each entry's index among them."""
    distinct = products.drop_nulls().unique(maintain_order=True)
    fix = "Check that this is the product column, or split the history"
    limits.require_at_most(limits.HISTORY_PRODUCTS, len(distinct), "products", table.place, fix)
    return distinct.to_list(), products.cast(pl.Enum(distinct)).to_physical().cast(pl.Int64)


def _history(
    table: Table, names: list[str], lines: pl.DataFrame, calendar: Calendar, is_order_lines: bool
) -> History:
    periods = int(calendar.times.max()) + 1
    if missing := periods - len(np.unique(calendar.times.astype(np.int64))):
        share = f"{missing:,} of the {periods:,} {calendar.grain}s"
        table.reading.note(table.place, f"counted {share}, which have no row, as no sales")
    return History(table.place, names, lines, periods, calendar.grain, is_order_lines)


def _with_returns_settled(history: History, reading: Reading) -> History:
    returns = history.lines["quantity"].filter(history.lines["quantity"] < 0)
    if returns.is_empty():
        return history
    what = f"{len(returns):,} negative quantities ({-returns.sum():,.6g} units) as returns"
    if reading.settings.returns == "net":
        reading.note(history.place, f"subtracted {what} from the sales of their {history.grain}")
        return history
    reading.note(history.place, f"left out {what}; --set returns=net subtracts them")
    return replace(history, lines=history.lines.filter(pl.col("quantity") > 0))
