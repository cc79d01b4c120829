"""The lot-sizing environment."""

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

import selsp
from reference.rolling.examples import benchmark_plant, paper_plant, unlike_plant
from selsp import InputError
from selsp.envs import RollingEnv, RollingVectorEnv
from tests.rolling.test_rules import history_of


def emptiest(observation):
    """Ask for more than fits of the two products with the least cover."""
    cover = observation[: len(observation) // 2]
    low = np.argsort(cover)[:2]
    return np.append(3 * np.isin(range(len(cover)), low) * (cover < 4), low[0])


@pytest.mark.parametrize("plant", [unlike_plant(count=3), paper_plant(season=[0.1])])
def test_it_passes_gymnasiums_checker(plant):
    check_env(gymnasium.make("selsp/Rolling-v0", plant=plant).unwrapped)


@pytest.mark.parametrize("carry_over", [True, False])
def test_an_episodes_rewards_add_up_to_the_cost_of_its_agent_as_a_rule(carry_over):
    plant = unlike_plant(carry_over, 3)
    env, total, demand = RollingEnv(plant), 0.0, []
    seen, _ = env.reset(seed=3)
    for period in range(1, 51):
        after, reward, _, is_over, info = env.step(emptiest(seen))
        demand.append(((seen - after)[:3] * plant.forecast[:, 0] + info["lots"]).round())
        seen, total = after, total - reward
        assert is_over == (period == 50)
    history = history_of(plant, np.transpose(demand))
    assert selsp.simulate(plant, env.plan(emptiest), history=history).cost == pytest.approx(total)


def test_lots_that_do_not_fit_are_cut_and_the_last_stays_set_up():
    env = RollingEnv(benchmark_plant(3))
    env.reset(seed=0)
    seen, *_, info = env.step(np.array([6, 12, 18, 1]))
    assert (info["lots"].tolist(), seen[3:6].tolist()) == ([3, 6, 9], [0, 1, 0])


def test_the_native_vector_is_gymnasiums_vector_of_single_environments():
    plant = unlike_plant(count=3)
    ours = RollingVectorEnv(plant, 3, periods=7)
    theirs = gymnasium.vector.SyncVectorEnv([lambda: RollingEnv(plant, periods=7)] * 3)
    np.testing.assert_equal(ours.reset(seed=5), theirs.reset(seed=5))
    ours.action_space.seed(0)
    for _ in range(20):
        actions = ours.action_space.sample()
        np.testing.assert_equal(ours.step(actions), theirs.step(actions))


@pytest.mark.parametrize("action", [[1, 1], [1, 1, 2], [-1, 0, 0], [0.5, 0, 0], [10, 0, 0]])
def test_an_unknown_action_is_refused(action):
    env = RollingEnv(unlike_plant())
    env.reset(seed=0)
    with pytest.raises(InputError, match=r"3 whole numbers, from 0 to \[9, 3, 1\]"):
        env.step(action)
