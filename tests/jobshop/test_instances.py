"""The generator keeps to its description."""

from collections import Counter
from itertools import pairwise

import pytest

import selsp
from reference.jobshop.examples import bed_shop
from selsp.core.errors import InputError
from selsp.jobshop.instances import job_shops


@pytest.fixture(scope="module")
def bed():
    return selsp.generate("job_shops")


def steps_of(plant):
    return [step for product in plant.products for step in product.operations]


def test_the_config_gives_the_full_factorial_design(bed):
    assert len({instance.plant.fingerprint() for instance in bed}) == 240
    levels = {name: len({i.factors[name] for i in bed}) for name in bed[0].factors}
    assert list(levels.values()) == [5, 3, 2, 4, 2]
    assert bed == list(job_shops())


def test_each_instance_has_its_factors_levels(bed):
    for instance in bed:
        plant, factors = instance.plant, instance.factors
        loads = list(plant.net_utilisation.values())
        assert loads == pytest.approx([factors["net_utilisation"]] * 5)
        assert {p.service_level for p in plant.products} == {factors["target_fill_rate"]}
        for step in steps_of(plant):
            assert step.setup_time == pytest.approx(factors["mean_setup_time"], rel=0.334)
            assert step.setup_cost == pytest.approx(factors["mean_setup_cost"], rel=0.334)


def test_a_configurations_variants_share_its_routings(bed):
    shapes = {
        (i.factors["configuration"], tuple((s.machine, s.unit_time) for s in steps_of(i.plant)))
        for i in bed
    }
    assert len(shapes) == 5
    for _, steps in shapes:
        assert len(steps) == 30
        assert all(4 <= count <= 8 for count in Counter(m for m, _ in steps).values())


def test_value_is_added_along_each_routing(bed):
    for product in bed[0].plant.products:
        costs = [*(step.holding_cost for step in product.operations), product.holding_cost]
        values = [cost * 525_600 / 0.15 for cost in costs]
        assert 100 <= values[0] <= 300
        assert all(50 <= b - a <= 150 for a, b in pairwise(values))


@pytest.mark.parametrize("size", [(1, 1, 1), (2, 6, 3), (6, 3, 3), (40, 12, 5)])
def test_other_sizes_work(size):
    products, machines, operations = size
    plant = bed_shop(products=products, machines=machines, operations=operations)
    assert (len(plant.products), len(steps_of(plant))) == (products, products * operations)
    assert list(plant.net_utilisation.values()) == pytest.approx([0.75] * machines)


@pytest.mark.parametrize("keys", [{"operations": 6}, {"products": 1}, {"products": 10**9}])
def test_impossible_sizes_are_refused(keys):
    with pytest.raises(InputError, match="operations"):
        bed_shop(**keys)
