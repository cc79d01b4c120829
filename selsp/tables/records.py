"""A table's rows as fields for a model, converted to one time unit."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import polars as pl

from selsp.tables import limits
from selsp.tables.headers import key_of
from selsp.tables.reading import counted, listing
from selsp.tables.table import Table
from selsp.tables.values.numbers import scaled
from selsp.tables.values.units import PERCENT_WORDS, TIME_WORDS, TimeUnit, Unit, unit_of, words_of

_SETUP_TIMES = ("setup_time", "time")


class Record(NamedTuple):
    """One row. Its empty cells are left out of `fields`."""

    place: str
    fields: dict[str, Any]
    is_sound: bool
    """False if a problem with one of its cells has been reported."""


def records(
    table: Table, required: Sequence[str], targets: Mapping[str, TimeUnit] | None = None
) -> Iterator[Record]:
    """Each row's fields. Times are converted to the column's unit in `targets`, or the plant's."""
    table.require(*required)
    fix = "Split the plant"
    limits.require_at_most(limits.PLANT_ROWS, table.body.text.height, "rows", table.place, fix)
    table.report_empty(required)
    columns = _numbers(table, targets or {})
    columns |= {name: table.texts(name).to_list() for name in table.found if name not in columns}
    describe_columns(table)
    _note_defaults(table, {name: columns[name] for name in columns if name not in required})
    for index, row in enumerate(table.rows):
        fields = {name: cells[index] for name, cells in columns.items() if cells[index] is not None}
        has_nan = any(isinstance(value, float) and math.isnan(value) for value in fields.values())
        is_sound = not has_nan and all(name in fields for name in required)
        yield Record(f"{table.place}, row {row}", fields, is_sound)


def describe_columns(table: Table) -> None:
    """Keep what each header was read as, for the plant's summary."""
    parts = []
    for name, index in table.found.items():
        header, unit = table.headers[index], named_unit(table, name).time
        per = "in {}s" if table.matches[name].column.dimension == "duration" else "per {}"
        meaning = f"{name} {per.format(unit)}" if unit else name
        parts.append(meaning if key_of(header) == key_of(name) else f"{header!r:.60} as {meaning}")
    rows = counted(table.body.text.height, "row")
    table.reading.columns[table.place] = f"{rows} with {', '.join(parts)}"


def unify_case(rows: Sequence[Record], name: str) -> None:
    """Spell each of a column's labels as it was spelt first."""
    first: dict[str, str] = {}
    for row in rows:
        if label := row.fields.get(name):
            row.fields[name] = first.setdefault(label.casefold(), label)


def named_unit(table: Table, name: str) -> Unit:
    """The unit that a column's header names. One that cannot be used is a problem."""
    match = table.matches.get(name)
    if match is None or match.column.kind in ("text", "share"):
        return Unit()
    words = match.unit_words or [
        w for w in words_of(table.headers[table.found[name]]) if w in TIME_WORDS
    ]
    with table.reading.collecting(table.cell(table.header_number, table.found[name])):
        unit = unit_of(words, match.column.dimension)
        if name in _SETUP_TIMES and unit.time is None:
            return unit._replace(time=table.reading.settings.setup_unit)
        return unit
    return Unit()


def _numbers(table: Table, targets: Mapping[str, TimeUnit]) -> dict[str, list[Any]]:
    kinds = {name: table.matches[name].column.kind for name in table.found}
    numeric = {name: table.found[name] for name, kind in kinds.items() if kind != "text"}
    if not numeric:
        return {}
    shares = [index for name, index in numeric.items() if kinds[name] == "share"]
    cells = table.numbers(list(numeric.values()), shares)
    _check_measures(table)
    columns = {}
    for name, index in numeric.items():
        own = cells.filter(pl.col("column") == index)
        if kinds[name] == "share":
            columns[name] = _fractions(table, name, own).to_list()
        else:
            columns[name] = scaled(own["value"], _factor(table, name, targets)).to_list()
    return columns


def _factor(table: Table, name: str, targets: Mapping[str, TimeUnit]) -> float:
    dimension, source = table.matches[name].column.dimension, named_unit(table, name).time
    if dimension is None:
        return 1.0
    header = table.headers[table.found[name]]
    if name in _SETUP_TIMES and name not in targets and table.texts(name).count():
        return table.reading.setup_factor(header, source)
    return table.reading.convert(header, dimension, source, targets.get(name))


def _fractions(table: Table, name: str, cells: pl.DataFrame) -> pl.Series:
    """95%, 95 and 0.95 are one service level. A variation may exceed 1, so it needs the sign."""
    value, has_sign = pl.col("value"), pl.col("percent")
    if PERCENT_WORDS.intersection(table.matches[name].unit_words) and name != "service_level":
        is_percent, unclear = value.max() > 1, pl.lit(False)
    elif name == "service_level":
        is_percent, unclear = value >= 50, value.is_between(1, 50, closed="none")
    else:
        is_percent, unclear = pl.lit(False), value.is_between(5, math.inf)
    unclear &= ~has_sign
    table.report(cells.filter(unclear), "{} is unclear; write a fraction, or add a % sign")
    # Rounding makes 99.9% exactly the number that 0.999 is.
    fraction = pl.when(has_sign | is_percent).then((value / 100).round(14)).otherwise(value)
    return cells.select(pl.when(unclear).then(math.nan).otherwise(fraction)).to_series()


def _check_measures(table: Table) -> None:
    measures = {name: named_unit(table, name).measure for name in table.found}
    named = [(name, measure) for name, measure in measures.items() if measure]
    for name, measure in named:
        if measure != named[0][1]:
            text = f"counts in {measure}, but {named[0][0]} in {named[0][1]}; use one of them"
            table.header_problem(table.found[name], text)


def _note_defaults(table: Table, optional: Mapping[str, list[Any]]) -> None:
    for name, cells in optional.items():
        rows = [row for row, cell in zip(table.rows, cells, strict=True) if cell is None]
        if 0 < len(rows) < len(cells):
            table.reading.note(
                table.place, f"{name} is empty in row {listing(rows)}, which takes the default"
            )
