import numpy as np
import pytest
from scipy import stats

from selsp.stochastic.streams import Streams
from selsp.stochastic.tapes import PoissonOrders, Tape, arrival_times, drawn, join, poisson_sizes


@pytest.mark.parametrize("mean", [0.05, 3, 15_000, 3e6])
def test_sizes_are_poisson(mean):
    sizes = poisson_sizes(np.random.default_rng(0), mean, 200_000)
    values = np.unique(sizes)
    observed = np.searchsorted(np.sort(sizes), values, side="right") / len(sizes)
    assert abs(observed - stats.poisson.cdf(values, mean)).max() < 1.63 / len(sizes) ** 0.5


@pytest.mark.parametrize("mean", [0.05, 3, 15_000, 1e6])
def test_each_size_is_the_quantile_of_its_uniform_draw(mean):
    sizes = poisson_sizes(np.random.default_rng(0), mean, 20_000)
    assert list(sizes) == list(stats.poisson.ppf(np.random.default_rng(0).random(20_000), mean))


def test_arrivals_are_a_poisson_process_that_a_longer_horizon_extends():
    short, long = (
        arrival_times(np.random.default_rng(0).standard_exponential, 4, horizon)
        for horizon in (100, 10_000)
    )
    assert stats.kstest(np.diff(long), stats.expon(scale=1 / 4).cdf).pvalue > 0.01
    assert list(short) == list(long[long <= 100])


def test_arrivals_reach_the_horizon_however_many_gaps_that_takes():
    assert arrival_times(lambda count: np.full(count, 1 / 64), 1, 2)[-1] == 2
    assert not arrival_times(np.ones, 0, 5).size


def test_joined_tapes_hold_cumulative_demand():
    tapes = join([Tape(np.array([1, 4]), np.array([5, 2])), Tape(np.empty(0), np.empty(0), True)])
    assert [list(part) for part in tapes.knots(0)] == [[0, 1, 4], [0, 5, 7]]
    assert [list(part) for part in tapes.knots(1)] == [[0], [0]]
    assert list(tapes.flows) == [False, True]


@pytest.mark.parametrize("size", [0.05, 3, 15_000])
def test_drawn_orders_are_poisson_in_time_and_in_size(size):
    asking = stats.poisson.sf(0, size)
    times, sizes, _ = drawn(PoissonOrders(Streams(0).key(), 4, size, 50_000 / asking))
    gaps, values = np.diff(times), np.unique(sizes)
    assert stats.kstest(gaps, stats.expon(scale=1 / (4 * asking)).cdf).pvalue > 0.001
    observed = np.searchsorted(np.sort(sizes), values, side="right") / len(sizes)
    expected = 1 - stats.poisson.sf(values, size) / asking
    assert abs(observed - expected).max() < 1.95 / len(sizes) ** 0.5
    assert stats.pearsonr(gaps, sizes[1:]).pvalue > 0.001


def test_orders_are_the_same_whatever_room_they_first_get():
    orders = [PoissonOrders(Streams(0).key(0, source), 2, 5, 300) for source in range(40)]
    given = Tape(np.array([1, 4]), np.array([5, 2]))
    for tapes in ([one, given] for one in orders):  # Half of them outgrow their mean.
        for tight, roomy in zip(join(tapes, spread=0), join(tapes), strict=True):
            np.testing.assert_array_equal(tight, roomy)
