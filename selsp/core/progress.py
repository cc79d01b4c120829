"""How long work says what it is doing, to whoever listens. It never changes a result."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")
Listener = Callable[[str, int, int | None], None]
"""Takes a stage's name, the steps done, and their number if that is known."""

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Send the progress of the work in this block to a listener."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def announce(stage: str, done: int = 0, total: int | None = None) -> None:
    """Say that a stage has begun, or how far it has come."""
    if listener := _listener.get():
        listener(stage, done, total)


def announced(stage: str, items: Sequence[Item]) -> Iterator[Item]:
    """The items, each of which is one step of a stage."""
    for done, item in enumerate(items):
        announce(stage, done, len(items))
        yield item
