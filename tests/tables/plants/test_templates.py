import openpyxl
import pytest

from selsp.tables.plants.reader import read_plant
from selsp.tables.plants.templates import write_template

FILLED = {
    "line": {"products": [["007", 90, 1, 5]]},
    "jobshop": {"products": [["007", 1, 5]], "operations": [["007", 1, "Saw", 0.1]]},
    "lotsizing": {"products": [["007", 1, 2, 30]], "forecast": [[1, 40, 5]]},
}


@pytest.mark.parametrize("name", ["plant.xlsx", "folder"])
@pytest.mark.parametrize("kind", FILLED)
def test_a_copy_of_an_example_is_that_plant_and_needs_no_note(tmp_path, caplog, kind, name):
    write_template(tmp_path / name, kind, example=True)
    assert read_plant(tmp_path / name) == read_plant(f"example:{kind}")
    assert not caplog.text


@pytest.mark.parametrize(
    ("kind", "family"), [("line", "line"), ("jobshop", "jobshop"), ("lotsizing", "rolling")]
)
def test_an_empty_template_becomes_a_plant_when_filled_in(tmp_path, refusal, kind, family):
    write_template(path := tmp_path / "plant.xlsx", kind)
    assert "no rows under the header" in refusal(path)
    workbook = openpyxl.load_workbook(path)
    for name, rows in FILLED[kind].items():
        for row in rows:
            workbook[name].append(row)
    if kind == "lotsizing":
        workbook["forecast"]["C1"] = "007"
    workbook.save(path)
    plant = read_plant(path)
    assert (plant.family, plant.names) == (family, ["007"])


@pytest.mark.parametrize(
    ("shortage", "cost"), [("backorder", "backorder_cost"), ("lost", "lost_sale_cost")]
)
def test_shortage_costs_come_back_from_a_template_with_no_target_added(tmp_path, shortage, cost):
    write_template(path := tmp_path / "plant.xlsx", "line")
    workbook = openpyxl.load_workbook(path)
    headers = [cell.value for cell in workbook["products"][1]]
    rows = {"A": {cost: 4}, "B": {cost: 4, "service_level": 0.9}, "C": {}}
    for name, cells in rows.items():
        row = {"product": name, "production_rate": 90, "holding_cost": 1, "demand_rate": 5} | cells
        workbook["products"].append([row.get(header) for header in headers])
    workbook["settings"].append(["shortage", shortage])
    workbook.save(path)
    plant = read_plant(path)
    assert plant.shortage == shortage
    assert [getattr(product, cost) for product in plant.products] == [4, 4, 0]
    assert [product.service_level for product in plant.products] == [None, 0.9, 0.95]
    assert type(plant).model_validate_json(plant.model_dump_json()) == plant


def test_no_file_is_replaced(save, refusal):
    mine = save("mine")
    assert "exists already" in refusal(mine.parent, "line", reader=write_template)
    assert [file.read_text() for file in mine.parent.iterdir()] == ["mine"]
