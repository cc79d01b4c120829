import pytest

import selsp


def test_what_if_factors_on_a_line(folder):
    products = (
        "product,rate,holding cost,demand,sd,order rate,order size\nA,90,1,5,3,,\nB,90,1,,,2,3"
    )
    path = folder(products=products, changeovers=",A,B\nA,0,1\nB,2,0")
    levels = {"demand_factor": [1, 4], "setup_factor": 0.5, "service_level": [None, 0.99]}
    instances = selsp.generate("files", paths=str(path), settings={"storage": 70}, **levels)
    assert len({instance.name for instance in instances}) == 4
    last = instances[-1]
    assert last.name == "plant, demand x4, setups x0.5, service 0.99"
    assert last.factors == {
        "plant": "plant",
        "demand_factor": 4,
        "setup_factor": 0.5,
        "service_level": 0.99,
    }
    a, b = last.plant.products
    assert (a.demand_rate, a.demand_sd, b.order_rate, b.order_size) == (20, 6, 8, 3)
    assert (last.plant.changeover_times, last.plant.storage) == (((0, 0.5), (1, 0)), 70)
    assert (a.service_level, instances[0].plant.products[0].service_level) == (0.99, 0.95)


def test_what_if_factors_reach_routings_and_forecasts():
    paths = ["example:jobshop", "example:lotsizing"]
    shop, lots = selsp.generate("files", paths=paths, demand_factor=0.5, setup_factor=2)
    assert shop.plant.products[0].operations[1].setup_time == 2 / 16  # An hour of a 16-hour day.
    assert (lots.plant.products[0].forecast[0], lots.plant.products[0].setup_time) == (380, 3)


def test_without_factors_it_is_the_plant_that_selsp_plan_reads():
    (instance,) = selsp.generate("files")
    assert instance.plant.fingerprint() == selsp.read_plant("example:line").fingerprint()


def test_a_factor_that_overloads_the_plant_is_named():
    with pytest.raises(selsp.InputError, match=r"line, demand x2: .*utilisation"):
        selsp.generate("files", demand_factor=2)
