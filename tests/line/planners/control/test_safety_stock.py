"""Papers IV and V against their own tables, which data/published holds."""

from importlib.resources import files

import numpy as np
import pytest
import yaml

from reference.line.examples import three_products
from selsp.core.errors import InfeasibleError, InputError
from selsp.line import Evaluation, evaluate
from selsp.line.instances.control import fixed_sequence_plant, thesis_table
from selsp.line.planners.control.safety_stock import lead_times, safety_stock
from selsp.line.simulation.demand import sample, window_for
from selsp.line.simulation.simulator import simulate
from selsp.scoreboard.brander import stochastic as thesis_figures
from selsp.stochastic.streams import Streams

STREAMS = Streams(0)
SEQUENCE = thesis_table("fixed_sequence")["sequence"]
PUBLISHED = (files("selsp.data") / "published" / "stochastic-control.yaml").read_text("utf-8")
COMPUTED = {
    check["function"].rpartition(".")[2]: check
    for check in yaml.safe_load(PUBLISHED)["checks"]
    if "function" in check
}


def simulated_service(plant, **settings):
    plan = safety_stock(plant, STREAMS, sequence=SEQUENCE, tuning="paper", **settings)
    return evaluate(plant, plan, STREAMS, Evaluation(replications=10)).service


@pytest.mark.parametrize("name", [name for name, check in COMPUTED.items() if "why" not in check])
def test_computed_tables_match_to_their_printed_precision(name):
    tolerance = {key[:3]: value for key, value in COMPUTED[name]["tolerance"].items()}
    assert getattr(thesis_figures, name)() == pytest.approx(COMPUTED[name]["figures"], **tolerance)


def test_lead_times_with_idle_time_add_up_to_the_cycle_where_the_papers_do_not():
    leads = lead_times(fixed_sequence_plant(dispersion=1), SEQUENCE, 0.97)
    assert np.bincount(leads.programme.sequence, leads.means) == pytest.approx(8 * 12.31, abs=0.04)
    assert COMPUTED["idle_lead_times"]["figures"]["36 C"] > 8 * 12.31 + 1


@pytest.mark.parametrize(
    ("settings", "published"),
    [
        ({"busy_fraction": 1}, 0.967),
        ({"busy_fraction": 0.97}, 0.976),
        ({"busy_fraction": 1, "independent": True}, 0.902),
    ],
)
def test_paper_iv_service(settings, published):
    found = simulated_service(fixed_sequence_plant(dispersion=1), **settings)
    assert found == pytest.approx(published, abs=0.01)


@pytest.mark.parametrize(
    ("unit", "setup", "demand", "published"),
    [
        *zip((2, 4, 8, 12), [0] * 4, [0] * 4, (0.973, 0.973, 0.970, 0.963), strict=True),
        *zip([0] * 4, (0.5, 1, 2, 3), [0] * 4, (0.975, 0.971, 0.963, 0.961), strict=True),
        (4, 1, 0.4, 0.966),
        (8, 2, 0.8, 0.960),
        (12, 3, 1.2, 0.954),
    ],
)
def test_paper_v_service(unit, setup, demand, published):
    plant = fixed_sequence_plant(demand_cv=demand, unit_time_cv=unit, setup_time_cv=setup)
    assert simulated_service(plant, busy_fraction=1) == pytest.approx(published, abs=0.01)


def test_levels_for_output_at_the_end_of_a_run_are_just_enough_for_certain_demand():
    plant = fixed_sequence_plant().replace(availability="end_of_run")
    programme = lead_times(plant, SEQUENCE, 0.97).programme
    log = simulate(programme, sample(plant, window_for(programme, 20), STREAMS)).log
    assert log["shortfall"][:100] == pytest.approx(0, abs=1e-5)


@pytest.mark.parametrize(
    ("settings", "error", "message"),
    [
        ({"sequence": "A,B"}, InputError, "never makes 'C'"),
        ({"sequence": "A,B,Cc"}, InputError, "Did you mean 'C'"),
        ({"sequence": "A,,B"}, InputError, "between commas"),
        ({"busy_fraction": 0.7}, InfeasibleError, "production alone takes 0.7188"),
    ],
)
def test_wrong_settings_are_named(settings, error, message):
    with pytest.raises(error, match=message):
        safety_stock(three_products(), STREAMS, **settings)
