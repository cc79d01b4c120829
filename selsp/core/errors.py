"""The two errors that selsp raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches

from selsp.core.secrets import without_secrets


class InputError(ValueError):
    """The user's input is wrong. The message gives the cause and the fix."""

    def __init__(self, message: str = "") -> None:
        super().__init__(without_secrets(str(message)))


class InfeasibleError(Exception):
    """A method has no plan for this plant. The message gives the reason."""


def unknown_name(kind: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a misspelt name, which offers the nearest right one."""
    names = sorted(known)
    nearest = get_close_matches(name, names, n=1, cutoff=0.5)
    if nearest:
        return InputError(f"Unknown {kind} {name!r}. Did you mean {nearest[0]!r}?")
    return InputError(f"Unknown {kind} {name!r}. Choose from: {', '.join(names) or 'none'}.")
