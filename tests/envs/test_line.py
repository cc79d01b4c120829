"""The environments, against Gymnasium's checker, its own vector, and the judge of all plans."""

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

import selsp
from reference.line.examples import priced, three_products
from selsp import InputError
from selsp.envs import LineEnv, LineVectorEnv
from selsp.line.simulation.programme import Programme
from selsp.line.simulation.simulator import simulate


def with_random_times(plant):
    products = [item.replace(setup_time_cv=0.5, unit_time_cv=1) for item in plant.products]
    return plant.replace(products=products)


COSTS = [[0, 40, 10], [30, 5, 20], [10, 60, 0]]
PLANTS = [
    priced(three_products(changeover_costs=COSTS), "backorder"),
    priced(three_products(availability="as_made"), "lost"),
    priced(with_random_times(three_products(flows=True)), "lost"),
]


def greedy(observation, mask):
    gaps = observation[:3]
    return gaps.argmax() if gaps.max() > 0.9 else 3


@pytest.mark.parametrize("plant", [*PLANTS, three_products()])
@pytest.mark.filterwarnings("error")
def test_it_passes_gymnasiums_checker(plant):
    env = gymnasium.make("selsp/Line-v0", plant=plant).unwrapped
    check_env(env)
    assert env.action_space.n == 4


@pytest.mark.parametrize("plant", PLANTS)
def test_an_episodes_rewards_add_up_to_the_cost_of_its_agent_as_a_rule(plant):
    env = LineEnv(plant)
    observation, info = env.reset(seed=3)
    total, time, is_over = 0.0, 0.0, False
    while not is_over:
        observation, reward, _, is_over, info = env.step(greedy(observation, info["action_mask"]))
        total, time = total + reward, time + info["duration"]
    stretch = env._episodes.stretch(int(np.random.default_rng(3).integers(2**63)))
    programme = Programme.of(plant, env.plan(greedy))
    assert -total / time == pytest.approx(
        simulate(programme, stretch).books().costs(programme.line)[0]
    )
    with pytest.raises(gymnasium.error.ResetNeeded):
        env.step(0)


@pytest.mark.parametrize("plant", PLANTS)
def test_the_native_vector_is_gymnasiums_vector_of_single_environments(plant):
    native, plain = (
        gymnasium.make_vec("selsp/Line-v0", 3, mode, plant=plant, cycles=4)
        for mode in ("vector_entry_point", "sync")
    )
    assert isinstance(native, LineVectorEnv)
    np.testing.assert_equal(native.reset(seed=5), plain.reset(seed=5))
    ends = 0
    for actions in np.random.default_rng(0).integers(4, size=(150, 3)):
        step = native.step(actions)
        np.testing.assert_equal(step, plain.step(actions))
        ends += step[3].sum()
    assert ends > 6


def test_a_full_product_is_masked_and_choosing_it_waits():
    env = LineEnv(three_products(), wait=2.5)
    assert env.reset(seed=0)[1]["action_mask"].tolist() == [False, False, False, True]
    observation, reward, _, _, info = env.step(0)
    assert (info["duration"], observation[3:].tolist()) == (2.5, [0, 0, 1])
    assert reward < 0
    assert env.action_masks().tolist() == [*(observation[:3] > 0), True]


def test_an_agent_is_tuned_and_scored_like_any_plan():
    plant = three_products(measure="fill")
    plan = LineEnv(plant, wait=1).plan(greedy)
    score = selsp.simulate(plant, selsp.tune(plant, plan), replications=5)
    assert score.service == pytest.approx(0.95, abs=0.01)


@pytest.mark.parametrize("action", [4, -1, 1.5, None])
def test_an_unknown_action_is_refused(action):
    env = LineEnv(three_products())
    env.reset(seed=0)
    with pytest.raises(InputError, match="from 0 to 3"):
        env.step(action)
