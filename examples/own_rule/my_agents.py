"""An agent of the Gymnasium environment, as a method. A trained one would take its place."""

import numpy as np

import selsp
from selsp import line
from selsp.envs import LineEnv


def agent(observation, mask):
    """Refill the product with the largest gap once that is half a cycle's demand, or else wait."""
    gaps = observation[: len(mask) - 1]
    return np.argmax(gaps) if gaps.max() > 0.5 else len(gaps)


def my_agent(plant: line.Plant) -> line.Plan:
    return selsp.tune(plant, LineEnv(plant).plan(agent))
