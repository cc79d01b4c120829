"""Recognising a column by its header, in any case and spacing and with any unit."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from selsp.tables.values.units import MONEY_WORDS, TIME_WORDS, UNIT_WORDS, Dimension, words_of

_BRACKETS = re.compile(r"\(([^)]*)\)|\[([^\]]*)\]")
_LEADING = {"avg", "average", "mean", "expected", "annual"} | {
    word for word in TIME_WORDS if word.endswith("ly")
}


@dataclass(frozen=True)
class Column:
    """A column that a table may have."""

    name: str
    synonyms: str = ""
    """Other headers for it, the likeliest first, with commas between them."""
    kind: Literal["text", "number", "money", "share"] = "number"
    dimension: Dimension | None = None
    endings: str = ""
    """Words that may follow any of its names, with commas between them."""

    @cached_property
    def ranks(self) -> dict[str, int]:
        """Each spelling's place in the order of preference."""
        spellings = [self.name, *filter(None, self.synonyms.split(","))]
        return {key_of(spelling): rank for rank, spelling in enumerate(spellings)}


class Match(NamedTuple):
    """A header, understood."""

    column: Column
    rank: int
    unit_words: list[str]


def key_of(text: str) -> str:
    """Text without case, accents, spaces and punctuation."""
    return "".join(words_of(text))


def match_header(header: str, columns: Sequence[Column]) -> Match | None:
    """The column that a header names, if any."""
    return _plainly(header[:200], columns) or _without_ending(header[:200], columns)


def _plainly(header: str, columns: Sequence[Column]) -> Match | None:
    for name, unit_words in _splits(header):
        for column in columns:
            suits = column.kind == "money" or not MONEY_WORDS.intersection(unit_words)
            if name in column.ranks and suits:
                return Match(column, column.ranks[name], unit_words)
    return None


def _without_ending(header: str, columns: Sequence[Column]) -> Match | None:
    """A header such as from_product_id or setup_hours_per_lot. It ranks after the plain names."""
    words = " ".join(words_of(header))
    for column in columns:
        for place, ending in enumerate(filter(None, column.endings.split(", ")), 1):
            stem = words.removesuffix(f" {ending}")
            if stem != words and (match := _plainly(stem, [column])):
                return match._replace(rank=match.rank + place * len(column.ranks))
    return None


def bracketed_words(text: str) -> list[str]:
    """The words that stand in brackets."""
    return words_of(" ".join(round or square for round, square in _BRACKETS.findall(text)))


def _splits(header: str) -> Iterator[tuple[str, list[str]]]:
    """The ways to part a header into a name and a unit, the longest name first."""
    outside = words_of(_BRACKETS.sub(" ", header))
    for words, rest in ((words_of(header), []), (outside, bracketed_words(header))):
        for start in range(_run_length(words, _LEADING) + 1):
            adverbs = [word for word in words[:start] if word in TIME_WORDS]
            for peeled in range(_run_length(words[::-1], UNIT_WORDS) + 1):
                end = len(words) - peeled
                yield "".join(words[start:end]), [*words[end:], *adverbs, *rest]


def _run_length(words: list[str], among: set[str]) -> int:
    return next((index for index, word in enumerate(words) if word not in among), len(words))
