"""A schedule's tables, headline figures and warnings."""

from datetime import datetime, timedelta
from typing import Any

import numpy as np

from selsp.core.errors import InputError
from selsp.line.scheduling.outlook import covered
from selsp.line.scheduling.schedule import Schedule
from selsp.tables.reading import listing

Row = dict[str, Any]

_THIN = 0.7
"""Orders or a forecast of under this share of mean demand are probably incomplete."""


def run_rows(schedule: Schedule) -> list[Row]:
    """A row a run, in the five columns that programs read."""
    names, moment = schedule.plant.names, schedule.horizon.moment
    return [
        {
            "product": names[lot.product],
            "quantity": _tidy(lot.quantity),
            "setup_start": moment(lot.setup_start),
            "start": moment(lot.start),
            "end": moment(lot.end),
        }
        for lot in schedule.lots
    ]


def run_details(schedule: Schedule) -> list[Row]:
    """What else a planner wants to know of each run."""
    hours = schedule.horizon.open_hours
    return [
        {
            "changeover (min)": round(60 * hours(lot.setup_start, lot.start)),
            "run (min)": round(60 * hours(lot.start, lot.end)),
            "description": schedule.plant.products[lot.product].description,
            "fixed": "yes" if lot.is_fixed else "",
        }
        for lot in schedule.lots
    ]


def risk_rows(schedule: Schedule) -> list[Row]:
    """A row a product, the worst first."""
    horizon, rows = schedule.horizon, []
    for index in schedule.worst_first():
        product, found = schedule.plant.products[index], schedule.projections[index]
        outlook, lots = schedule.outlooks[index], [x for x in schedule.lots if x.product == index]
        rows.append(
            {
                "product": product.name,
                "description": product.description,
                "chance of running out": found.chance,
                "mean shortage": round(found.shortfall),
                "runs out": None if found.runs_out is None else horizon.moment(found.runs_out),
                "first lot ready": horizon.moment(lots[0].end) if lots else None,
                "stock now": round(product.stock or 0),
                "demand": round(np.interp(horizon.end, outlook.times, outlook.expected)),
                "to make": _tidy(sum(lot.quantity for lot in lots)),
                "stock at the end": round(found.expected[-1]),
            }
        )
    return rows


def stock_rows(schedule: Schedule) -> list[Row]:
    """Each product's stock at the end of each day, with its band."""
    horizon, rows = schedule.horizon, []
    days = [horizon.start.date() + timedelta(day) for day in range(horizon.days)]
    for name, found in zip(schedule.plant.names, schedule.projections, strict=True):
        parts = (found.expected, found.low, found.high)
        values = np.round([np.interp(horizon.midnights[1:], found.times, part) for part in parts])
        rows += [
            {"product": name, "date": day, "stock": stock, "low": low, "high": high}
            for day, (stock, low, high) in zip(days, values.T.astype(int).tolist(), strict=True)
        ]
    return rows


def headlines(schedule: Schedule) -> list[tuple[str, str, str]]:
    """Label, value and note. Hours are those up to the schedule's end."""
    horizon, lots, end = schedule.horizon, schedule.lots, schedule.horizon.end
    total = horizon.open_hours(0, end)
    making = sum(horizon.open_hours(min(lot.start, end), min(lot.end, end)) for lot in lots)
    changing = sum(horizon.open_hours(min(x.setup_start, end), min(x.start, end)) for x in lots)
    worst = schedule.worst_first()[0]
    chance = schedule.projections[worst].chance

    def of_the_open(label: str, hours: float) -> tuple[str, str, str]:
        return label, f"{hours:,.1f} h", f"{hours / (total or 1):.0%} of {total:,.4g} open hours"

    return [
        ("Runs", f"{len(lots):,}", f"{sum(lot.quantity for lot in lots):,.0f} units"),
        of_the_open("Producing", making),
        of_the_open("Changeovers", changing),
        of_the_open("Idle", max(total - making - changing, 0.0)),
        ("Highest risk", chance_text(chance), f"that {schedule.plant.names[worst]} runs out"),
    ]


def warnings(schedule: Schedule) -> list[str]:
    """What a planner should act on."""
    found = [*_shortages(schedule), *_overflow(schedule), *_thin_demand(schedule)]
    for lot in filter(lambda lot: lot.is_fixed, schedule.lots):
        try:
            schedule.plant.products[lot.product].require_allowed(lot.quantity)
        except InputError as error:
            found.append(f"A fixed run is kept, though {error}.")
    if not schedule.horizon.open_hours(0, schedule.horizon.end):
        found.append("The line is closed on all of these days; give more days or another start.")
    return found


def chance_text(chance: float) -> str:
    """A percentage that is 0% or 100% only if no draw or every draw ran out."""
    if 0 < chance < 0.005 or 0.995 <= chance < 1:
        return f"{min(max(chance, 0.001), 0.999):.1%}"
    return f"{chance:.0%}"


def when(moment: datetime | None) -> str:
    """Such as "Mon 15 Mar 06:35"."""
    if moment is None:
        return ""
    minute = moment + timedelta(seconds=30)
    return f"{minute:%a} {minute.day} {minute:%b %H:%M}"


def _shortages(schedule: Schedule) -> list[str]:
    pairs = zip(schedule.projections, schedule.plant.names, strict=True)
    short = sorted((found.runs_out, name) for found, name in pairs if found.runs_out is not None)
    if not short:
        return []
    first = when(schedule.horizon.moment(short[0][0]))
    names = listing(name for _, name in short)
    what = f"runs out on {first}" if len(short) == 1 else f"run out, the first on {first}"
    return [f"Even if demand is as expected, {names} {what}. Fix a run sooner, or add a shift."]


def _overflow(schedule: Schedule) -> list[str]:
    plant, horizon = schedule.plant, schedule.horizon
    if plant.storage is None:
        return []
    times = np.array([0.0, *(min(lot.end, horizon.end) for lot in schedule.lots)])
    stocks = [np.interp(times, found.times, found.expected) for found in schedule.projections]
    used = plant.column("space") @ np.clip(stocks, 0, None)
    if used.max() <= plant.storage:
        return []
    peak = when(horizon.moment(times[used.argmax()]))
    return [
        f"On {peak}, stock takes a space of {used.max():,.0f} in a storage of {plant.storage:,.0f}."
    ]


def _thin_demand(schedule: Schedule) -> list[str]:
    named = {need.product for need in schedule.needs}
    span = covered(schedule.horizon, schedule.needs).clip(max=schedule.horizon.end)
    given = usual = 0.0
    for name, outlook in zip(schedule.plant.names, schedule.outlooks, strict=True):
        if name in named:
            given += np.ptp(np.interp(span, outlook.times, outlook.expected))
            usual += np.ptp(np.interp(span, outlook.times, outlook.usual))
    if named and span[0] == span[1]:
        return ["The orders or the forecast that you gave lie outside these days; check the dates."]
    if given >= _THIN * usual:
        return []
    return [
        f"The demand that you gave is {given:,.0f} units, where the mean would be {usual:,.0f}. "
        "If more orders are still to come, the schedule makes too little."
    ]


def _tidy(quantity: float) -> int | float:
    return round(quantity) if abs(quantity - round(quantity)) < 1e-6 else round(quantity, 6)
