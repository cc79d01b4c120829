import math
from itertools import permutations

import numpy as np
import pytest

import selsp
from reference.line.examples import WHEEL_CONTROLS, programme_for, three_products
from selsp.core.errors import InfeasibleError
from selsp.line import Control, Evaluation, Plant, Product, evaluate
from selsp.line.planners.groups import groups_of
from selsp.line.planners.wheel.levels import Merit, PaperTuner, Scheme
from selsp.line.planners.wheel.planner import Wheels, WheelSearch, plan_wheel
from selsp.line.planners.wheel.sequences import (
    Sequencing,
    candidate_sequences,
    deviation,
    golden_ratio_sequence,
    spacing_of,
)
from selsp.line.planners.wheel.years import Years
from selsp.line.simulation.demand import sample, window_for
from selsp.line.simulation.line import line_of
from selsp.line.simulation.simulator import simulate
from selsp.stochastic.streams import Streams

STREAMS = Streams(0, purpose="plan")


def small_scenario(groups=4, sizes=(1, 3)):
    return selsp.generate("random_2", count=1, groups=groups, products_a_group=sizes)[0].plant


def like_products(count, first=None, **shared):
    """Each takes a tenth of the machine and has a setup of 1."""
    fields = {"production_rate": 100, "holding_cost": 1, "order_rate": 5, "order_size": 2}
    products = [Product(name=f"P{n}", setup_time=1, **fields | shared) for n in range(count)]
    return Plant(products=[products[0].replace(**first or {}), *products[1:]])


def setup_time(times, sequence):
    return times[np.roll(sequence, 1), sequence].sum()


def test_equation_1_by_hand():
    # The cycle is 2 / 0.8 = 2.5 and a run takes 0.25, so the risk period is 2.5 + 1 + 0.25.
    programme = programme_for(like_products(2, service_level=0.99), sequence=(0, 1))
    assert programme.levels[0] == math.ceil(3.75 * 10 + 2.3263 * (3.75 * 5 * (2 + 4)) ** 0.5) == 63


def test_each_run_makes_the_demand_until_the_next_lot():
    times = programme_for(three_products()).timetable
    cover = [times.end[2] - times.end[0], times.end[0] + times.cycle_length - times.end[2]]
    assert (times.end - times.start)[[0, 2]] == pytest.approx(np.multiply(cover, 12 / 32))
    assert times.end[-1] == pytest.approx(3.4 / (1 - 23 / 32))


def test_golden_ratio_start_by_hand():
    # The five runs get 0.618, 0.236, 0.854, 0.472 and 0.090.
    assert list(golden_ratio_sequence((2, 1, 1, 1))) == [3, 0, 2, 0, 1]


def test_deviation_by_hand():
    spacing = spacing_of(groups_of(line_of(like_products(5))), (2, 1, 1, 1, 1))
    assert deviation(spacing, np.array([0, 1, 2, 0, 3, 4])) == pytest.approx(0, abs=1e-3)
    # The cycle is 12 and other runs take 1 + 1.2: gaps of 3.2 and 7.6 against an even 5.4.
    uneven = deviation(spacing, np.array([0, 1, 0, 2, 3, 4]))
    assert uneven == pytest.approx(0.2 * 2.2 / 5.4, abs=1e-3)


def test_groups_are_made_in_their_quickest_order():
    line = line_of(small_scenario(2, (5, 5)))
    times, groups = line.setups[:, :, 0], groups_of(line)
    for own, inner in zip(groups.members, groups.inner_setups, strict=True):
        paths = (times[order[:-1], order[1:]].sum() for order in permutations(own))
        assert inner == pytest.approx(min(paths))


def test_the_bounds_lead_from_the_smoothest_sequence_to_the_quickest():
    groups, frequencies = groups_of(line_of(small_scenario(5, (2, 3)))), (2, 1, 2, 1, 1)
    spacing = spacing_of(groups, frequencies)
    every = [np.array([1, *rest]) for rest in set(permutations([0, 0, 2, 2, 3, 4]))]
    found = [np.array(one) for one in candidate_sequences(groups, frequencies, Sequencing(STREAMS))]
    assert deviation(spacing, found[0]) <= min(deviation(spacing, one) for one in every) + 1e-3
    quickest = min(setup_time(groups.changeovers, one) for one in every)
    assert setup_time(groups.changeovers, found[-1]) == pytest.approx(quickest)


def test_a_group_never_follows_itself_for_free():
    plant = selsp.generate("beverage_1", products=8, groups=4)[0].plant
    found = candidate_sequences(groups_of(line_of(plant)), (2, 1, 1, 1), Sequencing(STREAMS, 0.5))
    assert found
    assert all((np.roll(sequence, 1) != sequence).all() for sequence in found)


@pytest.mark.parametrize("name", ["no_idle", "bounded_runs"])
def test_paper_levels_meet_the_target_in_the_median_year(name):
    plant = three_products()
    programme = programme_for(plant, name, (0, 1, 2), epsilon=0.1)
    years = tuple(sample(plant, window_for(programme, 50), STREAMS, year) for year in range(21))
    tuned = PaperTuner(years[0], years).tune(programme).programme
    books = [simulate(tuned, year).books() for year in years]
    service = np.median([1 - year.runs_short[0] / year.runs[0] for year in books], axis=0)
    assert (service >= 0.95).all()
    assert np.median(service) < 0.975  # Whole rounds of cutbacks may lift one product to 1.


def test_stage_1_reads_each_years_own_risk_periods():
    plant = three_products()
    programme = programme_for(plant)  # The first product is made twice a cycle.
    years = [sample(plant, window_for(programme, 12), STREAMS, year) for year in range(5)]
    quantiles = []
    for year in years:
        demands, last = [[] for _ in programme.sequence], {}
        for visit in simulate(programme, year).log:
            if year.window.start <= visit.arrival < year.window.end:
                before = last[visit.product]
                demands[before.position].append(visit.arrival_demand - before.gate_demand)
            last[visit.product] = visit
        quantiles.append([np.quantile(own, 0.95, method="inverted_cdf") for own in demands])
    found = Years.of(programme, years).risk_period_demand()
    assert list(found) == list(np.median(quantiles, axis=0))


def test_the_papers_runs_are_independent_years_with_their_own_warm_up():
    wheels = Wheels(line_of(three_products()), Control(), run_length=300)
    runs = WheelSearch(wheels, STREAMS).paper_tuner(3, warm_up=100).runs
    assert [run.window[:2] for run in runs] == [(100, 400)] * 3
    assert len({run.tapes.times[1] for run in runs}) == 3


def test_a_hopeless_candidate_is_never_tuned():
    # A second run of a product with a long setup only lengthens the cycle.
    search = WheelSearch(Wheels(line_of(like_products(4, {"setup_time": 9})), Control()), STREAMS)
    tuner = Scripted({(1, 1, 1, 1): (0, 100)})
    tuner.stretch = search.pooled_tuner().stretch
    search.plan(tuner)
    assert len(tuner.asked) > 1
    assert (2, 1, 1, 1) not in tuner.asked


class Scripted:
    """Gives each vector of frequencies a set merit, and notes the order of the questions."""

    def __init__(self, merits):
        self.merits, self.asked = merits, []

    def tune(self, programme):
        self.asked.append(frequencies := tuple(np.bincount(programme.sequence)))
        return Scheme(Merit(*self.merits.get(frequencies, (99, 999))), programme)


@pytest.mark.parametrize(
    ("merits", "chosen"),
    [
        ({(1, 1, 1): (0, 100), (1, 2, 1): (0, 104), (2, 2, 1): (0, 90)}, (2, 2, 1)),
        ({(1, 1, 1): (0, 100), (1, 2, 1): (0, 106), (2, 2, 1): (0, 90)}, (1, 1, 1)),
        ({(1, 1, 1): (0, 100), (1, 2, 1): (0, 104)}, (1, 1, 1)),
        ({(1, 1, 1): (9, 100), (2, 1, 1): (8, 50), (1, 1, 2): (7, 300)}, (1, 1, 2)),
    ],
    ids=["through a worse step", "not past the threshold", "back to the best", "storage first"],
)
def test_frequency_search(merits, chosen):
    tuner = Scripted(merits)
    plan = WheelSearch(
        Wheels(line_of(three_products()), Control()), STREAMS, glimpse_cycles=None
    ).plan(tuner)
    assert tuple(np.bincount(plan.sequence(three_products()))) == chosen
    # Holding cost times demand is 36, 7 and 8.
    assert list(dict.fromkeys(tuner.asked))[1:4] == [(2, 1, 1), (1, 1, 2), (1, 2, 1)]


def test_bounded_cycle_tries_every_first_group():
    wheels = Wheels(line_of(three_products()), Control(name="bounded_cycle", epsilon=0.2))
    tuner = Scripted({})
    WheelSearch(wheels, STREAMS, glimpse_cycles=None).plan(tuner)
    assert tuner.asked.count((1, 1, 1)) == 3


def test_a_dear_product_is_made_more_often():
    plan = plan_wheel(
        like_products(6, {"holding_cost": 30}), STREAMS, tuning="paper", run_length=300
    )
    assert [run.product for run in plan.runs].count("P0") > 1


@pytest.mark.parametrize("name", WHEEL_CONTROLS)
def test_every_method_config_plans_to_its_targets(name):
    plant = small_scenario(3, (2, 2))
    plan = selsp.plan(plant, name)
    # Bounds on so few groups cause long backlogs: a replication's service varies by 5 points.
    replications = 1_000 if plan.control.epsilon else 100
    score = evaluate(plant, plan, Streams(1), Evaluation(replications=replications))
    assert plan.control.name == name
    assert score.service == pytest.approx(score.service_target, abs=0.005)
    assert score.service_gap > -0.01


@pytest.mark.parametrize("measure", ["fill", "order"])
def test_paper_tuning_takes_the_other_measures(measure):
    plant = three_products(measure=measure)
    score = evaluate(plant, plan_wheel(plant, STREAMS, tuning="paper", run_length=2000), Streams(1))
    assert score.service == pytest.approx(0.95, abs=0.01)


def test_a_plan_does_not_depend_on_what_was_planned_before():
    plant = small_scenario()
    candidate_sequences.cache_clear()
    alone = plan_wheel(plant, STREAMS, tuning="paper")
    candidate_sequences.cache_clear()
    plan_wheel(plant, STREAMS, control="overproduce", epsilon=0.1, tuning="paper")
    assert plan_wheel(plant, STREAMS, tuning="paper") == alone


@pytest.mark.parametrize(
    ("plant", "reason"),
    [
        (three_products(changeover_times=None), "take no time"),
        (like_products(2, order_rate=0), "no product has demand"),
        (like_products(101, production_rate=1e4), "takes 100 groups"),
    ],
)
def test_a_plant_outside_the_method_gets_the_reason(plant, reason):
    with pytest.raises(InfeasibleError, match=reason):
        plan_wheel(plant, STREAMS)
