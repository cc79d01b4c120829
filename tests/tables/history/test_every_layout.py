"""One history gives one fit, in whatever layout and spelling it is written."""

import csv
import io
from datetime import date, timedelta

import numpy as np
import pytest

from selsp.tables.history.fitting import fit_demand
from selsp.tables.history.reader import load_history
from selsp.tables.reading import Reading

NAMES = ["Crème", "007", "Gel, 50 ml", "P2", "Total Care"]
SPELLINGS = {
    "day": ["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%d %b %Y", "%Y%m%d", "%Y-%m-%d 08:30"],
    "week": ["%Y-%m-%d", "%d/%m/%Y", "%G-W%V", "%G%V", "KW %V/%G"],
    "month": ["%Y-%m-%d", "%Y-%m", "%b %Y", "%m/%Y", "%Y%m", "%b-%y"],
}


def starts(period, count, random):
    first = date(2021, 1, 4) + timedelta(7 * int(random.integers(200)))
    if period == "month":
        months = first.year * 12 + first.month + np.arange(count)
        return [date(month // 12, month % 12 + 1, 1) for month in months]
    return [first + timedelta(step * (7 if period == "week" else 1)) for step in range(count)]


def layouts(names, days, sales, period, random):
    """Each layout as its files' rows. Order lines are split in two and shuffled."""
    spelling = str(random.choice(SPELLINGS[period]))
    dates = [day.strftime(spelling) for day in days]
    sold = [
        [dates[column], names[row], part]
        for (row, column), amount in np.ndenumerate(sales)
        for part in (0.25 * amount, 0.75 * amount)
    ]
    sold = [sold[index] for index in random.permutation(len(sold))]
    header, by_date = [period, "product", "quantity"], sales.T.tolist()
    rows = [[name, *own] for name, own in zip(names, sales.tolist(), strict=True)]
    letter = {"day": "d_", "week": "W", "month": "Month "}[period]
    half = set(dates[: len(dates) // 2])
    issues = [[d, n, "601", -q] for d, n, q in sold]
    return {
        "lines": [[header, *sold]],
        "lines with money and a status": [
            [
                ["Amount", period, "SKU", "Boxes", "Status"],
                *([9.5 * q, d, n, q, "Open"] for d, n, q in sold),
                [5.0, dates[0], names[0], 1.0, "Cancelled"],
            ]
        ],
        "goods issues": [
            [[period, "Material", "MvT", "Quantity"], *issues, ["", "", "", -sales.sum()]]
        ],
        "a folder": [
            [header, *(line for line in sold if (line[0] in half) == side)] for side in (0, 1)
        ],
        "columns": [
            [[period, *names], *([d, *own] for d, own in zip(dates, by_date, strict=True))]
        ],
        "rows": [[["product", *dates], *rows]],
        "numbered rows": [
            [
                ["Report"],
                ["sku", *(f"{letter}{n + 1}" for n in range(len(dates))), "Total"],
                *([*row, sum(row[1:])] for row in rows),
            ]
        ],
    }


def saved(rows, random):
    separator = str(random.choice(list(",;\t|")))
    mark = "," if separator == ";" else "."
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(
        [f"{cell:.2f}".replace(".", mark) if isinstance(cell, float) else cell for cell in row]
        for row in rows
    )
    return text.getvalue().encode(str(random.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])))


@pytest.mark.parametrize("period", SPELLINGS)
@pytest.mark.parametrize("seed", range(6))
def test_one_fit(save, period, seed):
    random = np.random.default_rng(seed)
    names = list(random.permutation(NAMES)[: random.integers(2, 6)])
    days = starts(period, int(random.integers(20, 60)), random)
    shape = len(names), len(days)
    sales = (random.integers(1, 3000, shape) * (random.random(shape) < 0.7)).astype(float)
    expected = {
        name: pytest.approx((own.mean(), own.std(ddof=1)))
        for name, own in zip(names, sales, strict=True)
    }
    for layout, files in layouts(names, days, sales, period, random).items():
        paths = [save(saved(rows, random), f"{layout}/{i}.csv") for i, rows in enumerate(files)]
        reading = Reading({"time_unit": period})
        fitted = fit_demand(load_history(paths[0].parent, reading), reading)
        assert {row[0]: row[1:3] for row in fitted.rows()} == expected, layout
