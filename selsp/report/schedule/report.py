"""The three files of a schedule."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

import polars as pl

from selsp.line.calendar import WEEKDAYS, days_text, hour_text
from selsp.line.scheduling.outlook import covered
from selsp.line.scheduling.schedule import Schedule
from selsp.report.page import family_colours, render
from selsp.report.schedule import figures
from selsp.report.schedule.drawings import gantt, stock_chart
from selsp.report.schedule.figures import Row, chance_text, when
from selsp.tables.plans.workbook_out import workbook
from selsp.tables.reading import listing
from selsp.tables.sheets.csv_out import csv_text

FILES = ("schedule.xlsx", "schedule.csv", "schedule.html")
_COLUMNS = ("product", "quantity", "setup_start", "start", "end")
_MOST_CHARTS = 60
_MAY_BE_EMPTY = ("description", "fixed", "runs out")


@dataclass(frozen=True)
class ScheduleReport:
    """A schedule with the name of its plant, and the notes from reading the user's files."""

    name: str
    schedule: Schedule
    is_setup_known: bool
    notes: Sequence[str] = ()

    def files(self) -> dict[str, bytes]:
        """The content of each of `FILES`."""
        contents = self.workbook(), csv_text(self.frame()).encode(), self.html().encode()
        return dict(zip(FILES, contents, strict=True))

    def frame(self) -> pl.DataFrame:
        """The runs, with times as ISO text."""
        rows = figures.run_rows(self.schedule)
        is_whole = all(isinstance(row["quantity"], int) for row in rows)
        kinds = dict.fromkeys(_COLUMNS, pl.String) | {
            "quantity": pl.Int64 if is_whole else pl.Float64
        }
        texts = [row | {name: row[name].isoformat() for name in _COLUMNS[2:]} for row in rows]
        return pl.DataFrame(texts, schema=kinds)

    def workbook(self) -> bytes:
        """The runs come first, in a form that can be given back as fixed runs."""
        runs, stock = self._runs(), figures.stock_rows(self.schedule)
        notes = [*figures.warnings(self.schedule), *self.assumptions(), *self.notes]
        return workbook(
            {
                "schedule": _grid(runs) if runs else [_COLUMNS],
                "risk": _grid(figures.risk_rows(self.schedule)),
                "stock": _grid(stock),
                "notes": [["note"], *([note] for note in notes)],
            }
        )

    def html(self) -> str:
        """One page that needs no other file."""
        schedule, products = self.schedule, self.schedule.plant.products
        horizon, order = schedule.horizon, schedule.worst_first()
        palette, key = family_colours({product.name: product.group for product in products})
        last = horizon.start + timedelta(horizon.days - 1)
        risks = [
            _to_read(row | {"chance of running out": chance_text(row["chance of running out"])})
            for row in figures.risk_rows(schedule)
        ]
        charts = [stock_chart(horizon, schedule.projections[i]) for i in order[:_MOST_CHARTS]]
        runs = [_to_read({"run": place} | row) for place, row in enumerate(self._runs(), 1)]
        return render(
            "schedule.html",
            title=f"Schedule for {self.name}",
            period=f"{when(horizon.start)} to the end of {last:%a} {last.day} {last:%b %Y}",
            warnings=figures.warnings(schedule),
            headlines=figures.headlines(schedule),
            gantt=gantt(schedule),
            palette=palette,
            key=key if len(key) < len(palette) else {},
            runs=runs,
            run_table=_without_empty(runs, "run (min)"),
            risk_table=_without_empty(risks),
            charts=list(zip(risks, charts, strict=False)),
            replications=schedule.replications,
            is_lost=schedule.plant.shortage == "lost",
            assumptions=self.assumptions(),
            notes=self.notes,
        )

    def assumptions(self) -> list[str]:
        """What the schedule rests on, in sentences."""
        schedule, said = self.schedule, []
        if schedule.after is not None:
            said.append(
                f"The line starts set up for {schedule.after!r}."
                if self.is_setup_known
                else f"The line is assumed to start set up for {schedule.after!r}; if it is not, "
                "name the product last made with --after."
            )
        calendar = schedule.horizon.calendar
        days = (
            "every day"
            if calendar.sales_days == WEEKDAYS
            else f"on {days_text(calendar.sales_days)}"
        )
        hour = calendar.sales_hour
        timing = f"{days}, " + ("round the clock" if hour is None else f"at {hour_text(hour)}")
        if not schedule.needs:
            return [*said, f"Demand is expected at its mean, and comes {timing}."]
        is_firm = schedule.needs[0].end is None
        first, last = map(schedule.horizon.moment, covered(schedule.horizon, schedule.needs))
        what = (
            "Your open orders, which are taken as certain, replace"
            if is_firm
            else "Your forecast replaces"
        )
        said.append(f"{what} mean demand from {when(first)} until {when(last)}.")
        named = {need.product for need in schedule.needs}
        if others := [name for name in schedule.plant.names if name not in named]:
            said.append(f"The file does not name {listing(others)}, whose mean demand stands.")
        return [*said, f"Other demand is expected at its mean, and comes {timing}."]

    def _runs(self) -> list[Row]:
        pairs = zip(
            figures.run_rows(self.schedule), figures.run_details(self.schedule), strict=True
        )
        return [row | details for row, details in pairs]


def _to_read(row: Row) -> Row:
    """With its moments in words."""
    return {
        name: when(value) if value is None or isinstance(value, datetime) else value
        for name, value in row.items()
    }


def _without_empty(rows: list[Row], *needless: str) -> list[Row]:
    empty = [*needless, *(name for name in _MAY_BE_EMPTY if not any(row.get(name) for row in rows))]
    return [{name: value for name, value in row.items() if name not in empty} for row in rows]


def _grid(rows: list[Row]) -> list[list[Any]]:
    return [list(rows[0]), *(list(row.values()) for row in rows)]
