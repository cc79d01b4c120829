import numpy as np

from selsp.stochastic.streams import Streams


def test_a_stream_is_the_same_whatever_was_drawn_before():
    streams = Streams(1, "plant", "evaluate")
    first = streams.generator(3, "A").random(5)
    streams.generator(2, "A").random(100)
    assert np.array_equal(first, Streams(1, "plant", "evaluate").generator(3, "A").random(5))


def test_every_part_of_the_name_gives_an_unrelated_stream():
    base = Streams(1, "plant", "plan")
    generators = [
        base.generator(0, "A"),
        base.generator(1, "A"),
        base.generator(0, "B"),
        base.child("tuning").generator(0, "A"),
        Streams(2, "plant", "plan").generator(0, "A"),
        Streams(1, "other", "plan").generator(0, "A"),
        Streams(1, "plant", "evaluate").generator(0, "A"),
    ]
    correlations = np.corrcoef([generator.random(10_000) for generator in generators])
    assert np.abs(correlations - np.eye(len(generators))).max() < 0.04  # four standard errors
