"""Names of periods, such as Jan, W5, d_12 and "Qty 2024-03", and the headers that hold them."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from selsp.tables.values.dates import QUARTER_WORD, WEEK_WORD, Form, form_of, is_date, month_in
from selsp.tables.values.units import words_of

_WORDS: dict[Form | None, str] = {
    "day": "d|day|tag|dia|jour",
    "week": f"{WEEK_WORD}|weekly",
    "month": "m|mo|month|monthly|monat|mes|mois|maand",
    "quarter": f"{QUARTER_WORD}|quarterly",
    "year": "y|yr|fy|year|yearly|jahr|ano|annee|jaar",
    None: "p|t|period|periode",
}
_NUMBERED = re.compile(r"(?:([^\W\d_]+)[\W_]{0,2})?([0-9]{1,4})(?:\.0+)?")
_MONTH_AND_YEAR = re.compile(r"([^\W\d_]{3,9})[ '_./]{0,2}([0-9]{2})")
YEAR = re.compile(r"(?:FY ?)?((?:19[5-9]|20[0-9])[0-9])(?:\.0+)?")
YEAR_AND_NUMBER = re.compile(
    r"((?:19|20)[0-9]{2})[-/. ]?([0-5][0-9])|([0-5]?[0-9])[-/.]((?:19|20)[0-9]{2})"
)
"""A month or a week, as in 202503 and 03.2025."""


class Numbered(NamedTuple):
    """A period without its year. A bare number does not say its `form`."""

    form: Form | None
    number: int


class Block(NamedTuple):
    """Columns for the periods of one figure, which the rest of their headers, the `stem`, names."""

    stem: str
    columns: list[int]
    labels: list[str]
    is_plain: bool
    """Whether the labels could be nothing but periods. P1 and 7 could be products."""


def form_named(header: str) -> Form | None:
    """The period that a header such as "Week ending" or YearMonth names, the shortest first."""
    words = [re.sub("^(year|fiscal|cal|iso)(?=[a-z]{4})", "", word) for word in words_of(header)]
    long = [word for word in words if len(word) > 1]
    return next((f for f in _WORDS if f and any(re.fullmatch(_WORDS[f], w) for w in long)), None)


def numbered(text: str) -> Numbered | None:
    """The period that text such as Jan, W5 or 12 is."""
    if found := _NUMBERED.fullmatch(text):
        word = "".join(words_of(found[1] or ""))
        forms = [form for form, words in _WORDS.items() if re.fullmatch(words, word)]
        return Numbered(forms[0] if forms else None, int(found[2])) if forms or not word else None
    month = month_in(text) if re.fullmatch(r"[^\W\d_]{3,10}\.?", text) else None
    return None if month is None else Numbered("month", month)


def is_period_name(text: str) -> bool:
    """Whether text names a period in words, and is not a bare number."""
    return not text[:1].isdecimal() and numbered(text) is not None


def in_year(year: str, period: Numbered) -> str:
    """The period's date in a year, in a spelling that tells its length."""
    letter = {"week": "W", "quarter": "Q", "month": ""}.get(period.form or "", "?")
    return f"{year}-{letter}{period.number}"


def blocks_in(headers: Sequence[str], above: Sequence[str] = ()) -> list[Block]:
    """The runs of periods in a header. The row `above` may give their years or their stems."""
    groups: dict[tuple[str, str], list[tuple[int, str]]] = defaultdict(list)
    over = ""
    for index, header in enumerate(headers):
        if not (parts := _parts(header[:80])):
            over = ""
            continue
        stem, kind, label = parts
        over = "".join(above[index : index + 1]) or over
        if (year := YEAR.fullmatch(over)) and (period := numbered(label)) and period.form:
            label = in_year(year[1], period)
        elif headers.count(header) > 1:
            stem = f"{over} {stem}".strip()
        groups[stem, kind].append((index, label))
    blocks = (_block(stem, kind, members) for (stem, kind), members in groups.items())
    return [block for block in blocks if block]


def _parts(header: str) -> tuple[str, str, str] | None:
    """A header's stem, the kind of its period, and the period."""
    if kind := _kind(header):
        return "", kind, header
    words = re.split("[ _]+", header)
    for count in range(1, min(len(words), 4)):
        for stem, rest in ((words[:count], words[count:]), (words[-count:], words[:-count])):
            if kind := _kind(label := " ".join(rest)):
                return " ".join(stem), kind, label
    return None


def _kind(text: str) -> str | None:
    if is_date(text):
        return f"dated {form_of(text)}"
    if period := numbered(text):
        is_plain = period.form and not re.fullmatch(r"[myMY].?[0-9]+", text)
        return f"named {period.form}" if is_plain else f"number {period.form}"
    if re.fullmatch(r"[0-9]{5,8}", text) and (form_of(text) or YEAR.match(text)):
        return "number dated"
    return "short month" if _MONTH_AND_YEAR.fullmatch(text) and month_in(text) else None


def _block(stem: str, kind: str, members: list[tuple[int, str]]) -> Block | None:
    columns, labels = [index for index, _ in members], [label for _, label in members]
    if kind == "short month":
        # "Jan 24, Feb 24" are months, but "Jan 24, Jan 25" may be days.
        if any(month_in(one) == month_in(other) for one, other in pairwise(labels)):
            return None
        labels = [_MONTH_AND_YEAR.sub(r"\1-\2", label) for label in labels]
    is_plain = not kind.startswith("number")
    if not is_plain and kind != "number dated":
        numbers = [period.number for period in map(numbered, labels) if period]
        if sum(b - a == 1 for a, b in pairwise(numbers)) <= (len(numbers) - 1) / 2:
            return None
    return Block(stem, columns, labels, is_plain) if len(columns) > 1 else None
