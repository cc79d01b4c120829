"""Checks a schedule.csv against a plant that is described by hand. It imports nothing of selsp."""

import csv
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta

TOLERANCE = 2.0
"""In seconds, to which a schedule's times are rounded."""


@dataclass
class Facts:
    """Rates are per open hour and changeovers in minutes, by (from, to)."""

    rates: dict
    changeovers: dict
    week: dict
    """Pairs of hours by weekday, where Monday is 0. An end beyond 24 lies in the next day."""
    dates: dict = field(default_factory=dict)
    min_lots: dict = field(default_factory=dict)
    multiples: dict = field(default_factory=dict)

    def shifts(self, first: date, last: date):
        for day in (first + timedelta(n) for n in range(-1, (last - first).days + 1)):
            midnight = datetime.combine(day, time())
            for start, end in self.dates.get(day, self.week.get(day.weekday(), [])):
                yield midnight + timedelta(hours=start), midnight + timedelta(hours=end)

    def open_seconds(self, start, end):
        parts = (min(end, b) - max(start, a) for a, b in self.shifts(start.date(), end.date()))
        return sum(max(part.total_seconds(), 0) for part in parts)

    def is_open(self, moment):
        return any(a <= moment <= b for a, b in self.shifts(moment.date(), moment.date()))


def read_runs(path):
    with path.open(encoding="utf-8", newline="") as file:
        return [
            {"product": row["product"], "quantity": float(row["quantity"])}
            | {key: datetime.fromisoformat(row[key]) for key in ("setup_start", "start", "end")}
            for row in csv.DictReader(file)
        ]


def faults(runs, facts, start, after):
    """Everything that would stop the line from running the schedule as it is written."""
    found, free = [], start
    for number, run in enumerate(runs, 1):
        name, lot = run["product"], run["quantity"]
        change = facts.open_seconds(run["setup_start"], run["start"])
        making = facts.open_seconds(run["start"], run["end"])
        checks = {
            "overlaps": free <= run["setup_start"] <= run["start"] <= run["end"],
            "is outside the shifts": all(map(facts.is_open, list(run.values())[2:])),
            "has the wrong changeover": abs(change - 60 * facts.changeovers[after, name])
            <= TOLERANCE,
            "has the wrong length": abs(making - 3600 * lot / facts.rates[name]) <= TOLERANCE,
            "is under its minimum": lot >= max(facts.min_lots.get(name, 0), 1),
            "is no whole multiple": lot % facts.multiples.get(name, 1) == 0,
        }
        found += [f"run {number} {fault}" for fault, holds in checks.items() if not holds]
        free, after = run["end"], name
    return found
