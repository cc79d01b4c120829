"""Random streams that depend on what they are for, never on the order of the work."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Streams:
    """Random numbers that depend on what they are for, and never on the order of the work.

    A method that has a parameter ``streams`` is handed those of the purpose "plan", and the
    evaluator gets those of "evaluate". So no method sees the demand that it is scored on, and all
    methods on one instance are scored on the same demand.

    Args:
        seed: The study's seed.
        instance: A text that names the plant.
        purpose: What the numbers are for.

    Example:
        >>> streams = selsp.Streams(seed=1).child("search")
        >>> streams.generator(0, "moves").random() == streams.generator(0, "moves").random()
        True
    """

    seed: int
    instance: str = ""
    purpose: str = ""

    def child(self, purpose: str) -> "Streams":
        """Independent streams for a part of this purpose, such as "tuning" or "search"."""
        return Streams(self.seed, self.instance, f"{self.purpose}/{purpose}")

    def generator(self, replication: int = 0, source: str | int = "") -> np.random.Generator:
        """A new generator at the start of one stream. A source is, say, one product's orders."""
        return np.random.default_rng(int.from_bytes(self._digest(replication, source, 16)))

    def key(self, replication: int = 0, source: str | int = "") -> np.uint64:
        """The start of one stream for the kernels of `selsp.stochastic.variates`."""
        return np.uint64(int.from_bytes(self._digest(replication, source, 8)))

    def _digest(self, replication: int, source: str | int, size: int) -> bytes:
        name = repr((int(self.seed), self.instance, self.purpose, int(replication), str(source)))
        return hashlib.blake2b(name.encode(), digest_size=size).digest()


# Not a context variable, which a method's own threads would not see.
_planning: list[Streams] = []


@contextmanager
def planning(streams: Streams) -> Iterator[None]:
    """Mark a block as a method's work, in which `streams_for` gives no scoring streams."""
    _planning.append(streams)
    try:
        yield
    finally:
        _planning.remove(streams)


def streams_for(seed: int, instance: str, purpose: str) -> Streams:
    """The streams of a call to selsp. Inside a method, they branch off that method's own."""
    if not _planning or purpose == "plan":
        return Streams(seed, instance, purpose)
    return _planning[-1].child(f"{purpose} {seed}")
