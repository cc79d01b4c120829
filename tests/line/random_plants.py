"""Small lines with something random, each awkward in its own way."""

from selsp.line import Plant, Product


def product(name="A", **fields):
    usual = {"production_rate": 50, "holding_cost": 1, "setup_time": 0.2, "setup_cost": 40}
    demand = {} if "order_rate" in fields else {"demand_rate": 10, "demand_sd": 6}
    return Product(name=name, **usual | demand | fields)


def pair(availability="end_of_run", **fields):
    return Plant(products=[product(**fields), product("B", **fields)], availability=availability)


PLANTS = {
    "one product": Plant(products=[product()]),
    "no demand for one": Plant(products=[product(), product("Z", demand_rate=0, demand_sd=0)]),
    "no setups": pair(setup_time=0, setup_cost=0),
    "no setups, certain": pair(setup_time=0, setup_cost=0, demand_sd=0),
    "no setup time": pair(setup_time=0),
    "free stock": pair(holding_cost=0),
    "certain beside random": Plant(products=[product(), product("B", demand_sd=0)]),
    "random times": pair(demand_sd=0, setup_time_cv=0.5, unit_time_cv=1),
    "fill, as made": pair("as_made", service_measure="fill"),
    "whole orders": pair(order_rate=1, order_size=9, order_size_cv=0.5, service_measure="order"),
    "rare orders": Plant(products=[product(), product("B", order_rate=0.002, order_size=50)]),
    "nearly full": pair(demand_rate=24.5),
}
