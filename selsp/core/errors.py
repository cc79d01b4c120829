"""The two errors that selsp raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches

from selsp.core.secrets import without_secrets


class InputError(ValueError):
    """The user's input is wrong.

    Args:
        message: The cause, and the fix. Any keys of a store's URI are taken out.

    Example:
        >>> selsp.generate("random_11")  # doctest: +ELLIPSIS
        Traceback (most recent call last):
        selsp.core.errors.InputError: Unknown generator 'random_11'. Did you mean 'random_1'?...
    """

    def __init__(self, message: str = "") -> None:
        super().__init__(without_secrets(str(message)))


class InfeasibleError(Exception):
    """A method has no plan for this plant. The message gives the reason.

    If your own method raises it, the cell is stored as ``infeasible``, and not as ``failed``.

    Example:
        >>> raise selsp.InfeasibleError("the rule needs setup times")
        Traceback (most recent call last):
        selsp.core.errors.InfeasibleError: the rule needs setup times
    """


def unknown_name(kind: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a misspelt name, which offers the nearest right one."""
    names = sorted(known)
    nearest = get_close_matches(name, names, n=1, cutoff=0.5)
    if nearest:
        return InputError(f"Unknown {kind} {name!r}. Did you mean {nearest[0]!r}?")
    return InputError(f"Unknown {kind} {name!r}. Choose from: {', '.join(names) or 'none'}.")
