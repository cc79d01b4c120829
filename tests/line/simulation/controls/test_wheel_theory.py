"""The simulator against theory, against a SimPy model, and against its own invariants."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from reference.line.compiled_wheel import CompiledWheel
from reference.line.examples import WHEEL_CONTROLS, programme_for, three_products
from reference.line.simpy_wheel import SimPyWheel
from selsp.line import Control, Evaluation, Plan, Plant, Product, Run, evaluate
from selsp.line.control import BOUNDED_CONTROLS
from selsp.line.simulation.demand import sample, window_for
from selsp.line.simulation.simulator import simulate
from selsp.line.simulation.tracing import trace_of
from selsp.stochastic.streams import Streams
from tests.line.simulation.batches import books_in_batches

PLANT = three_products()
SETUPS = 1.0 + 0.7 + 0.5 + 1.2


def outcome_of(programme, cycles, seed=0):
    window = window_for(programme, cycles)
    return simulate(programme, sample(programme.line.plant, window, Streams(seed)))


@pytest.mark.parametrize("name", WHEEL_CONTROLS)
def test_the_mean_cycle_is_setup_and_idle_time_over_spare_capacity(name):
    score = evaluate(PLANT, programme_for(PLANT, name).plan(), Streams(0), Evaluation(cycles=4000))
    idle = score.figures["idle_time"]
    assert (idle == 0) == (name in ("no_idle", "overproduce"))
    expected = (SETUPS + idle) / (1 - PLANT.utilisation)
    assert score.figures["cycle_length"] == pytest.approx(expected, rel=0.006)


def test_one_gated_product_has_the_cycle_variance_of_theory():
    # The next cycle is s + D(C) / p, so var C = (omega^2 / p^2) E[C] / (1 - rho^2).
    product = PLANT.products[0].replace(production_rate=20, setup_time=2)
    plan = Plan(runs=[Run(product="A", base_stock=200)])
    figures = evaluate(Plant(products=[product]), plan, Streams(0)).figures
    variance = (12 + 12**2) / 20**2 * (2 / 0.4) / (1 - 0.6**2)
    assert figures["cycle_sd"] ** 2 == pytest.approx(variance, rel=0.03)


def test_a_fast_machine_on_a_clock_is_periodic_review():
    # Reviews every 4 with a lead time of 1: the risk period's demand is Poisson(5 mu) orders.
    product = Product(
        name="A", production_rate=1e9, holding_cost=1, order_rate=2, order_size=3, setup_time=1
    )
    control = Control(name="cycle_clock", cycle_length=4)
    plan = Plan(control=control, runs=[Run(product="A", base_stock=42)])
    score = evaluate(Plant(products=[product]), plan, Streams(0))
    orders = np.arange(60)
    exact = stats.poisson.pmf(orders, 10) @ stats.poisson.cdf(42, 3 * orders)
    assert score.products[0].cycle_service == pytest.approx(exact, abs=0.006)


@pytest.mark.parametrize("availability", ["end_of_run", "as_made"])
def test_certain_demand_costs_what_the_exact_evaluator_says(availability):
    products = [item.replace(demand_sd=0) for item in three_products(flows=True).products]
    plant = three_products(products=products, availability=availability)
    simulated = evaluate(plant, programme_for(plant).plan(), Streams(0), Evaluation(replications=1))
    exact = evaluate(plant, Plan(runs=[Run(product=name) for name in "ABAC"]), Streams(0))
    assert exact.cost_ci == 0
    assert simulated.cost == pytest.approx(exact.cost, rel=1e-3)
    assert simulated.service == simulated.figures["fill_rate"] == 1


@pytest.mark.parametrize("name", WHEEL_CONTROLS)
def test_agrees_with_simpy(name):
    target = {"cycle_length": 13.0} if "clock" in name else {}
    plan = programme_for(PLANT, name, **target).plan()
    model = SimPyWheel(PLANT, plan, seed=1)
    model.measure(1000)
    batches = [model.measure(2500) for _ in range(16)]
    score = evaluate(PLANT, plan, Streams(0), Evaluation(cycles=4000))
    ours = {"cost": score.cost, **score.figures}
    for figure in batches[0]:
        theirs = [batch[figure] for batch in batches]
        # A batch's standard deviation runs a little low, because its cycles are correlated.
        allowed = 4 * stats.sem(theirs) + 0.02 * ours[figure] * (figure == "cycle_sd")
        assert ours[figure] == pytest.approx(np.mean(theirs), abs=allowed + 1e-9), figure


def test_the_compiled_peer_of_the_benchmarks_models_the_same_line():
    plan = programme_for(PLANT).plan()
    model, score = CompiledWheel(PLANT, plan, seed=1), evaluate(PLANT, plan, Streams(0))
    model.measure(1000)
    batches, ours = (
        [model.measure(10_000) for _ in range(50)],
        {"cost": score.cost, **score.figures},
    )
    for figure in batches[0]:
        theirs = [batch[figure] for batch in batches]
        assert ours[figure] == pytest.approx(np.mean(theirs), abs=5 * stats.sem(theirs)), figure


sequences = st.lists(st.integers(0, 2), max_size=3).flatmap(
    lambda extra: st.permutations([0, 1, 2, *extra])
)
plants = st.builds(
    three_products,
    flows=st.booleans(),
    availability=st.sampled_from(["end_of_run", "as_made"]),
    storage=st.sampled_from([None, 300]),
)
seeds = st.integers(0, 1000)


@given(plants, st.sampled_from(BOUNDED_CONTROLS), sequences, st.floats(0.02, 0.9), seeds)
def test_bounds_are_never_crossed(plant, name, sequence, epsilon, seed):
    programme = programme_for(plant, name, sequence, epsilon)
    log, runs = outcome_of(programme, 100, seed).log, len(sequence)
    # A run counts as finished when the next setup starts.
    lengths = log["setup_start"][runs:] - log["setup_start"][:-runs]
    bounded = lengths[::runs] if name == "bounded_cycle" else lengths
    assert abs(bounded / programme.timetable.cycle_length - 1).max() <= epsilon + 1e-9


@given(plants, st.sampled_from(WHEEL_CONTROLS), sequences, seeds)
def test_stock_balances_and_the_machine_does_one_thing_at_a_time(plant, name, sequence, seed):
    found = outcome_of(programme_for(plant, name, sequence), 30, seed)
    log, books = found.log, found.books()
    moments = np.column_stack([log["setup_start"], log["start"], log["end"]]).ravel()
    assert (np.diff(moments) >= 0).all()
    np.testing.assert_allclose((log["end"] - log["start"]) * 32, log["lot"], atol=1e-8)
    start, end = found.stretch.window[:2]
    if plant.availability == "as_made":
        made = 32 * (log["end"].clip(start, end) - log["start"].clip(start, end))
    else:
        made = log["lot"] * ((start < log["end"]) & (log["end"] <= end))
    for product, (times, net) in enumerate(trace_of(found).stock.values()):
        supplied = made[log["product"] == product].sum()
        assert net[-1] - net[1] == pytest.approx(supplied - books.demand[0, product], abs=1e-6)
        on_hand = np.interp(np.linspace(0, end - start, 40_001), times, net).clip(min=0).mean()
        mean_stock = books.stock_time[0, product] / (end - start)
        assert mean_stock == pytest.approx(on_hand, rel=0.005, abs=0.01)


@given(plants, st.sampled_from(WHEEL_CONTROLS), seeds)
def test_overflow_is_the_total_stock_beyond_the_storage(plant, name, seed):
    found = outcome_of(programme_for(plant.replace(storage=250), name), 20, seed)
    ends = found.visits["end"][: len(found.overflows())] - found.stretch.window.start
    stocks = [np.interp(ends, *series) for series in trace_of(found).stock.values()]
    expected = (np.clip(stocks, 0, None).sum(axis=0) - 250).clip(min=0)
    np.testing.assert_allclose(found.overflows(), expected, atol=1e-6)


@given(st.sampled_from(WHEEL_CONTROLS), st.booleans(), st.integers(-40, 40), seeds)
def test_a_shift_needs_no_second_simulation(name, flows, shift, seed):
    programme, shifts = programme_for(three_products(flows), name), np.array([shift, 0.0, -shift])
    again = books_in_batches(outcome_of(programme.shifted(shifts), 30, seed), 3)
    reread = books_in_batches(outcome_of(programme, 30, seed).shifted(shifts), 3)
    for first, second in zip(again, reread, strict=True):
        np.testing.assert_allclose(first, second, rtol=1e-7, atol=1e-6)
