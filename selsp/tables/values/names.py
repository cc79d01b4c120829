"""Finding a product under the name that another table gives it."""

from collections.abc import Iterable
from unicodedata import normalize

from selsp.core.errors import InputError, unknown_name


class Names:
    """Known names. A spreadsheet drops leading zeros, and people vary the case."""

    def __init__(self, names: Iterable[str]) -> None:
        self.known = dict.fromkeys(names)
        self._misses = 0
        self._loosely: dict[str, str | None] = {}
        for name in self.known:
            self._loosely[_loose(name)] = None if _loose(name) in self._loosely else name

    def find(self, name: str) -> str | None:
        """The name itself, or else the only known one that differs in no more than that."""
        return name if name in self.known else self._loosely.get(_loose(name))

    def require(self, kind: str, name: str) -> str:
        """As `find`, but an unknown name is an error."""
        if found := self.find(name):
            return found
        self._misses += 1
        if self._misses > 20:  # Looking for the nearest name takes long.
            raise InputError(f"Unknown {kind} {name!r}.")
        raise unknown_name(kind, name, self.known)

    def alike(self) -> list[str]:
        """The names that differ from another only in case or leading zeros."""
        return [name for name in self.known if self._loosely[_loose(name)] is None]


def _loose(name: str) -> str:
    return (name.lstrip("0") or "0") if name.isdecimal() else normalize("NFKC", name).casefold()
