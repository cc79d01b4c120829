import numpy as np
import pytest

import selsp


@pytest.mark.parametrize(("name", "dearest"), [("random_1", 0.00025), ("random_2", 0.0005)])
def test_random_scenarios_keep_to_the_papers_ranges(name, dearest):
    for instance in selsp.generate(name, count=8):
        plant = instance.plant
        groups = np.array([product.group for product in plant.products])
        sizes = np.unique(groups, return_counts=True)[1]
        assert (len(sizes), sizes.max() <= 8, plant.storage) == (12, True, None)
        assert 0.85 <= plant.utilisation <= 0.95
        holding, times = plant.column("holding_cost"), plant.setup_times()
        assert 0.00008 <= holding.min() < holding.max() <= dearest
        same = np.equal.outer(groups, groups)
        minor = times[same & ~np.eye(len(groups), dtype=bool)]
        assert 0.5 <= minor.min() < minor.max() <= 0.75
        assert 3 <= times[~same].min() < times[~same].max() <= 5
        assert np.ptp(times[np.ix_(groups == "G01", groups == "G02")]) == 0


def test_more_instances_leave_the_first_ones_alone():
    few, many = (selsp.generate("random_1", count=count) for count in (2, 4))
    assert few == many[:2]
    assert len({instance.plant.fingerprint() for instance in many}) == 4


@pytest.mark.parametrize(
    ("name", "products", "groups", "utilisation"),
    [
        ("beverage_1", 63, 12, 0.91),
        ("beverage_2", 56, 11, 0.62),
        ("pharma_1", 42, 8, 0.93),
        ("pharma_2", 45, 16, 0.82),
    ],
)
def test_templates_have_the_published_size(name, products, groups, utilisation):
    plant = selsp.generate(name)[0].plant
    assert (len(plant.products), len({item.group for item in plant.products})) == (products, groups)
    assert plant.utilisation == pytest.approx(utilisation, abs=1e-5)
