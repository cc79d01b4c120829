"""The simulators against hand calculations, queueing theory and SimPy."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.stats import poisson

from reference.jobshop.examples import CROSSING_SLOTS, crossing, plan_for, product
from reference.jobshop.simpy_shop import SimpyShop
from selsp.core.timeline import DemandHistory, Series
from selsp.jobshop import Evaluation, Plant, evaluate, replay, trace
from selsp.jobshop.simulation import demand
from selsp.jobshop.simulation.floor import Jobs, run_first_come
from selsp.jobshop.simulation.policy import read_plan
from selsp.jobshop.simulation.shop import Shop
from selsp.jobshop.simulation.simulator import draw_tapes
from selsp.stochastic.streams import Streams

STREAMS = Streams(0)
UNITS = {"order_size": 1, "order_size_cv": 0}


def first_cycle(plan):
    bars = trace(crossing(), plan, STREAMS).activities
    return {(b.machine, b.product, b.kind): (b.start, b.end) for b in bars if b.start < 10}


def test_fixed_sequences_follow_a_trace_worked_by_hand():
    """Batches of 10. Each second operation is set up while its batch may still be elsewhere."""
    assert first_cycle(plan_for(crossing(), 10, 15, "sequence", CROSSING_SLOTS)) == {
        ("saw", "A", "setup"): (0, 1),
        ("saw", "A", "run"): (1, 3),
        ("drill", "B", "setup"): (0, 2),
        ("drill", "B", "run"): (2, 3),
        ("saw", "B", "setup"): (3, 4),
        ("saw", "B", "run"): (4, 6),
        ("drill", "A", "setup"): (3, 4),
        ("drill", "A", "run"): (4, 7),
    }


def test_only_a_cyclic_plan_sets_up_before_the_batch_arrives():
    plant = Plant(products=[product("A", ("saw", 0.2, 1.0), ("drill", 0.3, 2.0))])
    slots = [("saw", "A", 1.5), ("drill", "A", 4.0)]
    expected = {"fcfs": (8.0, 8.0), "sequence": (6.0, 5.0), "timetable": (7.0, 5.5)}
    for control, (throughput_time, wip) in expected.items():
        plan = plan_for(plant, 10, 20, control, slots if control != "fcfs" else ())
        figures = evaluate(plant, plan, STREAMS, Evaluation(replications=1, cycles=5)).figures
        assert (figures["throughput_time"], figures["wip_cost"]) == pytest.approx(
            (throughput_time, wip)
        )


def test_traced_stock_is_a_saw_tooth():
    plan = plan_for(crossing(), 10, 15, "sequence", CROSSING_SLOTS)
    times, values = trace(crossing(), plan, STREAMS).stock["A"]
    assert times[:5] == pytest.approx([0, 7, 7, 17, 17])
    assert values[:5] == pytest.approx([5, -2, 8, -2, 8])


def test_replay_matches_a_hand_calculation():
    """Orders of 2, 6 and 1 at times 0, 4 and 25. Batches run over [0, 2) and [10, 14).

    On hand are 3 until 2, 5 until 4, none until 14, 5 until 25, and then 4. The review at 20
    finds nothing to order, so there is no third setup.
    """
    plant = Plant(products=[product("A", ("saw", 0.5, 1.0), ordering_cost=60, holding_cost=2)])
    orders = Series(np.array([0.0, 4.0, 25.0]), np.array([2.0, 6.0, 1.0]))
    score = replay(plant, plan_for(plant, 10, 5), STREAMS, DemandHistory({"A": orders}, 30.0))
    assert score.setup_cost == pytest.approx(2 * 60 / 30)
    assert score.figures["stock_cost"] == pytest.approx(2 * (3 * 2 + 5 * 2 + 5 * 11 + 4 * 5) / 30)
    assert score.figures["wip_cost"] == pytest.approx(2 * (2 * 2 + 6 * 4) / 30)
    assert (score.service, score.products[0].cycle_service) == pytest.approx((8 / 9, 1 / 2))


@pytest.mark.parametrize("slots", [(), CROSSING_SLOTS])
def test_replay_without_orders_keeps_the_stock(slots):
    plan = plan_for(crossing(), 10, 15, "sequence" if slots else "fcfs", slots)
    score = replay(crossing(), plan, STREAMS, DemandHistory({}, 5.0))
    assert (score.cost, score.service) == (30.0, 1.0)


def poisson_released(plant, rates, draw_service, count=200_000):
    """Each product's mean time through the floor when its batches come as a Poisson process."""
    rng, routings = np.random.default_rng(1), Shop(plant).routings
    sizes = [int(count * rate) for rate in rates]
    releases = [np.cumsum(rng.exponential(1 / r, n)) for r, n in zip(rates, sizes, strict=True)]
    first_job = np.cumsum([0, *(sizes[index] for index in routings.product)])
    service = draw_service(rng, first_job[-1])
    batches = np.cumsum([0, *sizes]), np.concatenate(releases), np.ones(sum(sizes))
    log = run_first_come(routings, Jobs(*batches, first_job, service / 4, 3 * service / 4))
    lasts = np.flatnonzero(routings.following < 0)
    finishes = [log.finish[first_job[last] : first_job[last + 1]] for last in lasts]
    return [np.mean(f - r) for f, r in zip(finishes, releases, strict=True)]


@pytest.mark.parametrize("scv", [0.25, 1.0, 3.0])
def test_one_work_centre_meets_pollaczek_khinchine(scv):
    plant = Plant(products=[product("A", ("saw", 0.1, 0))])
    times = poisson_released(plant, [0.6], lambda rng, n: rng.gamma(1 / scv, scv, n))
    assert times == pytest.approx([1 + 0.6 / 0.4 * (1 + scv) / 2], rel=0.04)


def test_a_network_meets_jacksons_theorem():
    products = [*crossing().products, product("C", ("drill", 0.1, 0))]
    times = poisson_released(
        Plant(products=products), [0.2, 0.3, 0.2], lambda r, n: r.exponential(1, n)
    )
    saw, drill = 1 / (1 - 0.5), 1 / (1 - 0.7)
    assert times == pytest.approx([saw + drill, saw + drill, drill], rel=0.03)


def test_periodic_reviews_make_a_d_m_1_queue():
    """The time in a D/M/1 queue is exponential, at a rate that a fixed point gives."""
    step = ("saw", 0.7, 0, {"unit_time_cv": 1})
    plant = Plant(products=[product("A", step)], processing="per_batch")
    figures = evaluate(plant, plan_for(plant, 1, 5), STREAMS, Evaluation(cycles=30_000)).figures
    root = brentq(lambda x: x - math.exp(-(1 - x) / 0.7), 0, 0.99)
    assert figures["throughput_time"] == pytest.approx(0.7 / (1 - root), rel=0.02)
    assert figures["throughput_scv"] == pytest.approx(1, rel=0.05)


@pytest.mark.parametrize(("rate", "level"), [(0.3, 6), (20.0, 290)])
def test_fill_rate_and_stock_meet_the_r_s_formulas(rate, level):
    """A lead time of 5 and Poisson demand, order by order and in groups."""
    plant = Plant(products=[product("A", ("saw", 1e-9, 5.0), order_rate=rate, **UNITS)])
    score = evaluate(plant, plan_for(plant, 10, level), STREAMS, Evaluation())
    means = rate * (5 + (np.arange(200) + 0.5) / 20)[:, np.newaxis]
    counts = np.arange(level)
    on_hand = (poisson.pmf(counts, means) @ (level - counts)).mean()
    assert score.service == pytest.approx(poisson.cdf(level - 1, means).mean(), abs=0.004)
    assert score.products[0].mean_stock == pytest.approx(on_hand, rel=0.006)


@pytest.mark.parametrize(
    "fields",
    [
        {"demand_rate": 2e6, "demand_sd": 5e5},
        {"demand_rate": 0.1, "demand_sd": 0.3},
        {"order_rate": 0.5, "order_size": 4.0},
        {"order_rate": 1e5, "order_size": 30.0},
        {"order_rate": 40.0, "order_size": 2.5, "order_size_cv": 1.5, "interarrival_cv": 2.0},
        {"order_rate": 40.0, "interarrival_cv": 0.5} | UNITS,
    ],
)
def test_a_tape_has_the_products_mean_and_variance_at_any_scale(fields):
    item = product("A", ("saw", 1e-9, 0), **fields)
    tape = demand.draw_tape(item, 200_000.0, 1.0, STREAMS, 0)
    totals = np.diff(demand.demand_until(tape, np.arange(0.0, 200_001.0, 25.0)))
    assert tape.times.size < 420_000
    assert totals.mean() == pytest.approx(25 * item.mean_demand, rel=0.02)
    assert totals.var() == pytest.approx(25 * item.demand_variance, rel=0.08)


def test_plans_with_different_periods_meet_the_same_demand():
    plant = crossing(order_rate=10.0, order_size=0.1)
    shop, times = Shop(plant), np.linspace(0, 500, 77)
    seen = []
    for period, horizon in [(7.0, 500.0), (19.0, 900.0)]:
        policy, _ = read_plan(shop, plan_for(plant, period, 0))
        seen.append(demand.demand_until(draw_tapes(shop, policy, horizon, STREAMS, 0)[1], times))
    assert np.array_equal(*seen)


def noisy_crossing(orders_a_cycle, interarrival_cv, processing):
    rate, noise = orders_a_cycle / 12, {"unit_time_cv": 0.7, "setup_time_cv": 1.2}
    orders = {"order_rate": rate, "interarrival_cv": interarrival_cv, "ordering_cost": 5} | UNITS
    cheap = noise | {"holding_cost": 0.4}
    a = product("A", ("saw", 0.2 / rate, 1, cheap), ("drill", 0.3 / rate, 1, noise), **orders)
    b = product("B", ("drill", 0.1 / rate, 2, cheap), ("saw", 0.2 / rate, 1, noise), **orders)
    return Plant(products=[a, b], processing=processing)


@pytest.mark.parametrize(
    ("control", "orders_a_cycle", "interarrival_cv", "processing"),
    [
        ("fcfs", 2, 1.0, "per_unit"),
        ("fcfs", 40, 1.5, "per_batch"),
        ("sequence", 2, 0.6, "per_unit"),
        ("timetable", 40, 1.0, "per_unit"),
    ],
)
def test_every_figure_agrees_with_simpy(control, orders_a_cycle, interarrival_cv, processing):
    plant = noisy_crossing(orders_a_cycle, interarrival_cv, processing)
    slots = [(machine, name, 1.4 * start) for machine, name, start in CROSSING_SLOTS]
    plan = plan_for(plant, 12, 2 * orders_a_cycle, control, slots if control != "fcfs" else ())
    score = evaluate(plant, plan, STREAMS, Evaluation(replications=10, cycles=10_000))
    ours = {"setup_cost": score.setup_cost, "service": score.service, **score.figures}
    runs = [SimpyShop(plant, plan, seed).run(12 * 20.5, 12 * 420.5) for seed in range(8)]
    for figure in runs[0]:
        theirs = np.array([run[figure] for run in runs])
        four_errors = 4 * theirs.std(ddof=1) / math.sqrt(len(runs))
        assert ours[figure] == pytest.approx(theirs.mean(), abs=four_errors + 1e-9), figure
