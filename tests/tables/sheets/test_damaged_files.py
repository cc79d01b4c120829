"""Whatever is typed into a good file's cells, a reader gives a result or an `InputError`."""

import contextlib
import random
import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from selsp.core.errors import InputError
from selsp.tables.examples import example_folder
from selsp.tables.plans.reader import read_plan
from selsp.tables.plants.reader import read_plant

JUNK = [
    "",
    "-",
    "x",
    "0",
    "-1",
    "1e308",
    "1.000",
    "5%",
    "Total",
    "product",
    "date",
    "1/2/24",
    "(h)",
    '"',
    "Apple",
    "W5",
    "202413",
    "Cancelled",
]
SALES = [
    "date,product,quantity\n2024-01-01,Apple,1\n2024-01-02,Mango,2",
    "date,Apple,Mango\n2024-01-01,1,2\n2024-01-02,3,4",
    "product,2024-01-01,2024-01-02,2024-01-03\nApple,1,2,3",
    "year,week,Apple\n2024,1,2\n2024,2,4",
    "sku,year,Jan,Feb\nApple,2023,1,2\nApple,2024,3,4",
    "date,material,mvt,qty,unit,status\n2024-01-01,Apple,601,-1,PC,\n2024-01-02,Apple,601,-2,PC,",
]
OPTIONS = [
    {},
    *({"layout": layout} for layout in ("lines", "single", "columns", "rows")),
    *({"incomplete": "fill"}, {"period": "month"}, {"where": "A=*"}, {"quantity_column": "B"}),
]
PLANS = {
    "line": "position,product,base stock\n1,Apple,5\n2,Mango,6",
    "jobshop": "machine,position,product,cycle,base stock\nLathe,2,Gear,5,9\nLathe,1,Shaft,5,9",
    "lotsizing": "period,product,quantity\n1,Primer,5\n2,Primer,6",
}


@st.composite
def damaged(draw, text):
    rows = [row.split(",") for row in text.splitlines()]
    for _ in range(draw(st.integers(1, 3))):
        row, junk = draw(st.sampled_from(rows)), draw(st.sampled_from(JUNK))
        column = draw(st.integers(0, len(row) - 1))
        for changed in draw(st.sampled_from([[row], rows[1:]])):
            changed[column] = junk
    return "\n".join(map(",".join, rows[: draw(st.sampled_from([None, None, 2, 1]))]))


@contextlib.contextmanager
def scratch():
    with tempfile.TemporaryDirectory() as folder:
        try:
            yield Path(folder)
        except InputError as error:
            assert folder in str(error) or "setting" in str(error)  # noqa: PT017


@pytest.mark.parametrize("kind", PLANS)
@given(data=st.data())
def test_plant(kind, data):
    tables = {file.name: file.read_text() for file in sorted(example_folder(kind).glob("*.csv"))}
    name = data.draw(st.sampled_from(list(tables)))
    with scratch() as folder:
        for file, text in (tables | {name: data.draw(damaged(tables[name]))}).items():
            (folder / file).write_text(text)
        assert read_plant(folder).family == kind.replace("lotsizing", "rolling")


@settings(max_examples=80)
@given(st.sampled_from(SALES).flatmap(damaged), st.sampled_from(OPTIONS))
def test_history(text, options):
    with scratch() as folder:
        (folder / "products.csv").write_text("product,rate,holding cost\nApple,1e9,1")
        (folder / "sales.csv").write_text(text)
        plant = read_plant(folder / "products.csv", history=folder / "sales.csv", **options)
        assert plant.utilisation < 1


def test_a_workbook_with_damaged_bytes(book):
    path = book(products=[["product", "rate", "holding cost", "demand"], ["Apple", 9, 1, 2]])
    whole, draw = path.read_bytes(), random.Random(0)
    for _ in range(50):
        data = bytearray(whole)
        data[draw.randrange(len(data))] = draw.randrange(256)
        path.write_bytes(data)
        with contextlib.suppress(InputError):
            assert read_plant(path).products[0].demand_rate == 2


@pytest.mark.parametrize("kind", PLANS)
def test_plan(kind):
    plant = read_plant(f"example:{kind}")

    @given(damaged(PLANS[kind]))
    def read(text):
        with scratch() as folder:
            (folder / "plan.csv").write_text(text)
            rows = read_plan(folder / "plan.csv", plant).rows()
            assert {row["product"] for row in rows} <= set(plant.names)

    read()
