"""The controls of Brander and of Wagner and Smits, worked by hand and against a second model.

In the hand traces A and B are each made at 10 a time unit after a setup of 1. Demand is expected
at 2.5 a time unit with a standard deviation of 2, and the safety factor is 1.
"""

from statistics import NormalDist

import numpy as np
import pytest

import selsp
from reference.line.examples import three_products
from reference.line.plain_runout import plain_runout
from selsp.core.errors import InputError
from selsp.core.timeline import DemandHistory, Series
from selsp.line import Control, Plan, Plant, Product, Run
from selsp.line.instances.control import runout_plants
from selsp.line.planners.control.runout import runout
from selsp.line.planners.control.safety_stock import safety_stock
from selsp.line.planners.control.stochastic_annealing import stochastic_annealing
from selsp.line.simulation.demand import Window, recorded, sample, window_for
from selsp.line.simulation.programme import Programme
from selsp.line.simulation.simulator import simulate
from selsp.stochastic.streams import Streams

STREAMS = Streams(0)
SHARED = {"production_rate": 10, "holding_cost": 1, "demand_rate": 2.5, "demand_sd": 2}
PLANT = Plant(
    products=[
        Product(name=name, setup_time=1, service_level=NormalDist().cdf(1), **SHARED)
        for name in "AB"
    ],
    availability="as_made",
)


def outcome(orders, idle=0.0, **control):
    """Base stocks are 20 and 30, and `orders` gives each product one (time, quantity)."""
    runs = [Run(product="A", base_stock=20, idle=idle), Run(product="B", base_stock=30, idle=idle)]
    series = {name: Series(*np.array([order], dtype=float).T) for name, order in orders.items()}
    programme = Programme.of(PLANT, Plan(control=Control(**control), runs=runs))
    return simulate(programme, recorded(PLANT, DemandHistory(series, 18), STREAMS))


def runs_of(found):
    return np.column_stack([found.log["setup_start"], found.log["end"], found.log["lot"]])


def test_order_up_to_counts_demand_during_the_setup():
    # The cycle is 4, with runs from 1 and 3, so the stocks open at 12.5 and 27.5.
    found = outcome({"A": (0.5, 30), "B": (5, 2)}, name="order_up_to")
    np.testing.assert_allclose(
        runs_of(found)[:3], [(0, 4.75, 37.5), (4.75, 6.2, 4.5), (6.2, 7.2, 0)]
    )


def test_periodic_release_fixes_a_lot_at_its_release_however_long_it_waits():
    # A is released at 0, 6 and 12, and B at 3, 9 and 15. B's order at 9.5 comes as B waits.
    found = outcome({"A": (0.5, 30), "B": (9.5, 2)}, idle=0.5, name="periodic_release")
    expected = [(0, 2.5, 15), (3, 4.75, 7.5), (6, 10, 30), (10, 11, 0), (12, 13, 0), (15, 16.2, 2)]
    np.testing.assert_allclose(runs_of(found), expected, atol=1e-9)
    assert found.waits() == {"wait": pytest.approx(1 / 6)}


@pytest.mark.parametrize(
    ("product", "limit", "cycle_cv"),
    [
        # A opens at 7.5 and is 1 away: 2.5 + 2 must be left.
        ("A", 7.5 - 4.5, 0.0),
        # B opens at 25 and is two setups and a lot of 15 away, which is 3.5.
        ("B", 25 - 8.75 - 14**0.5, 0.0),
        ("B", 25 - 8.75 - (14 + 1.75**2) ** 0.5, 0.2),
    ],
)
def test_time_to_safety_stock_idles_until_a_product_is_at_risk(product, limit, cycle_cv):
    control = {"name": "time_to_safety_stock", "cycle_cv": cycle_cv, "idle": 0.5}
    assert not len(outcome({product: (5, limit - 0.01)}, **control).log)
    first = outcome({product: (5, limit + 0.01)}, **control).log[0]
    assert first["product"] == 0
    assert 5 <= first["setup_start"] <= 5.001


def planned_lots(order, lot=10, **settings):
    runs = [
        Run(product="A", quantity=lot, base_stock=12),
        Run(product="B", quantity=20, base_stock=20),
    ]
    settings = {"lots": "planned", "smoothing": 0} | settings
    plan = Plan(control=Control(name="runout", runout=settings, cycle_length=6), runs=runs)
    history = DemandHistory({"A": ([5], [order])}, 18)
    return simulate(Programme.of(PLANT, plan), recorded(PLANT, history, STREAMS)).log


@pytest.mark.parametrize(("safety_factor", "limit"), [(0, 7.5), (None, 5.5)])
def test_a_planned_lot_is_made_whole_once_it_is_due(safety_factor, limit):
    # A opens at 12, of which 2 are its reserve. Its setup needs 2.5 more, plus 2 a safety factor.
    assert not len(planned_lots(limit - 0.01, safety_factor=safety_factor))
    (run,) = planned_lots(limit + 0.01, safety_factor=safety_factor)
    assert (run["product"], run["lot"]) == (0, pytest.approx(10))
    assert 5 <= run["setup_start"] <= 5.1


def test_planned_lots_need_quantities_and_no_smoothing():
    with pytest.raises(InputError, match="'A', has no quantity"):
        planned_lots(1, lot=0)
    with pytest.raises(InputError, match="set smoothing to 0"):
        planned_lots(1, smoothing=0.1)


@pytest.mark.parametrize("availability", ["as_made", "end_of_run"])
@pytest.mark.parametrize("method", [safety_stock, runout])
def test_a_watching_control_is_just_in_time_for_certain_demand(method, availability):
    products = [item.replace(demand_sd=0, setup_cost=100) for item in PLANT.products]
    plant = Plant(products=products, availability=availability)
    programme = Programme.of(plant, method(plant, STREAMS, tuning="paper"))
    visits = simulate(programme, sample(plant, window_for(programme, 10), STREAMS)).visits
    lot = 2.5 * (100 / (2.5 * (0.75 if availability == "as_made" else 1) / 2)) ** 0.5
    assert visits["lot"].mean() == pytest.approx(lot, rel=0.01)
    assert 0 <= visits["shortfall"].max() < 0.01 * lot


@pytest.mark.parametrize("smoothing", [0, 0.1])
def test_runout_control_makes_the_runs_of_a_plain_model(smoothing):
    """The plain model looks at every step of idling, which ours does only under smoothing."""
    (instance,) = runout_plants(variations=[0.3])
    plant = instance.plant
    plan = runout(plant, STREAMS, day=1, smoothing=smoothing, tuning="paper")
    programme = Programme.of(plant, plan)
    stretch = sample(plant, window_for(programme, 100), STREAMS)
    knots = [stretch.tapes.knots(product) for product in range(4)]

    def demand(*span):
        return np.array([np.ptp(np.interp(span, *tape)) for tape in knots])

    expected, _ = plain_runout(plant, demand, 600, smoothing=smoothing)
    log = simulate(programme, stretch).log[: len(expected)]
    assert len(expected) > 50
    found = np.column_stack([log["product"], log["setup_start"], log["lot"]])
    np.testing.assert_allclose(found, expected, rtol=1e-4)  # The forecasts amplify rounding.


def test_runout_control_opens_with_the_stocks_and_variances_given():
    # A's setup needs 2.5, and a safety factor of 1 as much again as the standard deviation.
    def first_setup(variance):
        opening = {"opening_stocks": {"A": 12, "B": 99}, "opening_variances": {"A": variance}}
        plan = runout(PLANT, STREAMS, day=1, tuning="paper", **opening)
        history = DemandHistory({"A": ([5, 9], [5, 5])}, 18)
        programme = Programme.of(PLANT, plan)
        assert programme.opening_stocks() == pytest.approx([12, 99])
        return simulate(programme, recorded(PLANT, history, STREAMS)).log["setup_start"][0]

    assert first_setup(4.4**2) == pytest.approx(9, abs=0.11)
    assert first_setup(4.6**2) == pytest.approx(5, abs=0.11)
    with pytest.raises(InputError, match="Unknown product 'Z'"):
        runout(PLANT, STREAMS, opening_stocks={"Z": 1})


def test_runout_at_its_defaults_is_no_straw_man_on_alike_products():
    rates = dict(zip("ABCDE", (30, 45, 60, 75, 90), strict=True))
    shared = {"production_rate": 300 / 0.9, "holding_cost": 0.01, "setup_time": 0.25}
    products = [
        Product(name=n, demand_rate=d, demand_sd=0.3 * d, **shared) for n, d in rates.items()
    ]
    plant, short = Plant(products=products), {"replications": 2, "equal_service": True}
    plans = (selsp.plan(plant, method, tuning="paper") for method in ("runout", "safety_stock"))
    cost, best = (selsp.simulate(plant, plan, **short).figures["cost_at_target"] for plan in plans)
    assert cost < 1.3 * best


def test_a_uniform_rate_is_drawn_once_a_demand_step():
    (instance,) = runout_plants(variations=[0.3], demand_step=0.1)
    times, totals = sample(instance.plant, Window(0, 500, 30), STREAMS).tapes.knots(0)
    assert np.diff(times) == pytest.approx(0.1)
    rates = np.diff(totals) / 0.1
    assert np.quantile(rates, [0, 0.25, 1]) == pytest.approx([700, 850, 1300], rel=0.015)


@pytest.mark.parametrize(("target", "published"), [(0.95, 147_121), (0.5, 139_119)])
def test_with_a_rate_drawn_for_each_event_the_plain_model_holds_the_papers_stock(target, published):
    (instance,) = runout_plants(variations=[0.3], service_level=target)
    rng, rates = np.random.default_rng(0), instance.plant.column("mean_demand")
    opening = ([17_000, 22_000, 50_000, 6_000], [3_000, 6_000, 12_000, 600])

    def demand(begin, end):
        return (end - begin) * rates * rng.uniform(0.7, 1.3, 4)

    stocks = [plain_runout(instance.plant, demand, 960, opening)[1] for _ in range(5)]
    assert np.mean(stocks) == pytest.approx(published, rel=0.05)


@pytest.mark.parametrize(
    ("method", "settings", "control"),
    [
        (safety_stock, {"busy_fraction": 1}, "order_up_to"),
        (safety_stock, {"busy_fraction": 0.9}, "time_to_safety_stock"),
        (stochastic_annealing, {"plateaus": 1}, "periodic_release"),
        (runout, {}, "runout"),
        (runout, {"opening_stocks": {"A": 3}}, "runout"),
    ],
)
def test_more_safety_stock_leaves_the_timing_alone(method, settings, control):
    plant = three_products(flows=True)
    plan = method(plant, STREAMS, tuning="paper", **settings)
    programmes = [
        Programme.of(plant, each) for each in (plan, plan.shifted({"A": 7, "B": -3, "C": 50}))
    ]
    stretch = sample(plant, window_for(programmes[0], 20), STREAMS)
    first, second = (runs_of(simulate(programme, stretch)) for programme in programmes)
    assert plan.control.name == control
    assert Plan.model_validate_json(plan.model_dump_json()) == plan
    np.testing.assert_allclose(first, second, atol=1e-6)


@pytest.mark.parametrize(
    ("control", "message"),
    [
        ({"name": "no_idle", "cycle_cv": 0.1}, "belongs to the control time_to_safety_stock"),
        ({"name": "runout"}, "needs its settings"),
        ({"name": "runout", "runout": {}, "skip_below": 0.1}, "cannot skip"),
        ({"name": "runout", "runout": {"smoothing": 2}}, "smoothing"),
        ({"name": "runout", "runout": {"day": 1e-9}}, "too short to simulate"),
        ({"name": "time_to_safety_stock", "safety_stocks": {"Z": 1}}, "Unknown product 'Z'"),
    ],
)
def test_wrong_settings_are_named(control, message):
    with pytest.raises(InputError, match=message):
        outcome({}, **control)


def test_runout_control_refuses_a_product_listed_twice():
    runs = [Run(product=name, base_stock=10) for name in "ABA"]
    programme = Programme.of(PLANT, Plan(control=Control(name="runout", runout={}), runs=runs))
    with pytest.raises(InputError, match="one run for each product"):
        simulate(programme, recorded(PLANT, DemandHistory({}, 1), STREAMS))
