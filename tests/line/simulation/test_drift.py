import numpy as np
import pytest

import selsp
from reference.line.examples import programme_for, three_products
from selsp.core.errors import InfeasibleError
from selsp.line import Control, Plan, Run
from selsp.line.simulation.drift import require_steady

PROGRAMME = programme_for(three_products())


@pytest.mark.slow
def test_the_bounded_wheel_that_is_refused_does_lose_its_service():
    plant = selsp.generate("beverage_1")[0].plant
    plan = selsp.plan(plant, "bounded_runs", epsilon=0.1, tuning="paper", simulation_runs=1)
    short, long = (selsp.simulate(plant, plan, replications=3, cycles=n) for n in (200, 4000))
    assert long.figures["mean_backlog"] > 4 * short.figures["mean_backlog"]
    with pytest.raises(InfeasibleError, match=r"falls further and further.*raise epsilon"):
        selsp.tune(plant, plan)


def test_overproduction_to_a_cycle_longer_than_demand_needs_is_refused():
    control = Control(name="overproduce", epsilon=0.1, cycle_length=40)
    plan = Plan(control=control, runs=[Run(product=name, base_stock=300) for name in "ABC"])
    with pytest.raises(InfeasibleError, match=r"overproduce with epsilon 0.1.*grows without end"):
        selsp.tune(three_products(), plan)


def test_planned_lots_too_small_for_their_setups_are_refused():
    control = Control(name="runout", runout={"lots": "planned", "smoothing": 0}, cycle_length=12)
    plan = Plan(control=control, runs=[Run(product=name, quantity=40) for name in "ABC"])
    with pytest.raises(InfeasibleError, match=r"falls further and further.*or its lots"):
        selsp.tune(three_products(), plan)


def test_wide_swings_are_seldom_taken_for_a_drift():
    rng, refused = np.random.default_rng(0), 0
    for _ in range(2_000):
        try:
            require_steady(PROGRAMME, 50 * rng.standard_t(3, (8, 3)))
        except InfeasibleError:
            refused += 1
    assert refused <= 6


def test_a_drift_must_both_matter_and_be_beyond_chance():
    noise = np.tile([[-1.0, 0, 0], [1, 0, 0]], (4, 1))
    assert require_steady(PROGRAMME, 0.9 + 0.001 * noise)
    assert not require_steady(PROGRAMME, [2, 0, 0] + 2 * noise)
    with pytest.raises(InfeasibleError, match="'A' grows"):
        require_steady(PROGRAMME, np.tile([2, 0, 0] + 2 * noise, (8, 1)))


@pytest.mark.slow
def test_a_stock_that_only_settles_slowly_is_not_refused():
    # One product has an order every 30 cycles, and the others' stocks take hundreds to settle.
    plant = selsp.generate("pharma_2", products=8, groups=4)[0].plant
    plan = selsp.plan(plant, "runout")
    short, long = (selsp.simulate(plant, plan, replications=16, cycles=n) for n in (3000, 12_000))
    assert long.cost == pytest.approx(short.cost, rel=0.03)
    assert long.service > long.service_target - 0.005


def test_under_certain_demand_a_swing_passes_and_a_trend_does_not():
    plant = selsp.generate("elsp_published", names=["bom4"])[0].plant
    plan = selsp.plan(plant, "runout")
    small = [run.replace(quantity=run.quantity / 4) for run in plan.runs]
    settings = plan.control.runout.replace(lots="planned")
    with pytest.raises(InfeasibleError, match="falls further and further"):
        selsp.tune(plant, plan.replace(runs=small, control=plan.control.replace(runout=settings)))
