"""A quantity in a plan is made, refused or explained."""

import json

import pytest

import selsp
from selsp.line import Plant, Product

# The cycle is 2 and the mean lot 20.
PRODUCT = Product(name="A", production_rate=20, holding_cost=1, demand_rate=10, setup_time=1)
PLANT = Plant(products=[PRODUCT.replace(setup_cost=50)])


@pytest.mark.parametrize("column", ["quantity", "fixed lot"])
def test_a_typed_lot_is_made(save, column):
    plan = selsp.read_plan(save(f"product,base stock,{column}\nA,100,125"), PLANT)
    assert selsp.simulate(PLANT, plan, replications=1).setup_cost == pytest.approx(4, rel=0.01)
    assert plan.format == 2


def test_a_quantity_that_is_the_mean_lot_only_describes_the_plan(save, caplog):
    assert (
        selsp.read_plan(save("product,base stock,quantity\nA,100,20"), PLANT).runs[0].fixed_lot
        is None
    )
    assert "name the column fixed_lot" in caplog.text


def test_a_typed_lot_that_breaks_a_rule_is_refused(save, refusal):
    plant = Plant(products=[PRODUCT.replace(lot_multiple=50)])
    message = refusal(save("product,base stock,quantity\nA,100,125"), plant, reader=selsp.read_plan)
    assert "125 of 'A' is no multiple of its lot_multiple of 50; make 150" in message


@pytest.mark.parametrize("quantity", [20, 125])
def test_an_edited_quantity_in_a_json_file_is_pointed_out(save, caplog, quantity):
    runs = [{"product": "A", "base_stock": 100, "quantity": quantity}]
    selsp.read_plan(save(json.dumps({"runs": runs}), "plan.json"), PLANT)
    assert ("give the run a fixed_lot" in caplog.text) == (quantity != 20)
