"""Numbers, tables and users' text for a Markdown page."""

import re
from collections.abc import Iterable, Sequence
from typing import Any


def digits(value: float, count: int) -> str:
    return f"{value:,.0f}" if abs(value) >= 10**count - 0.5 else f"{value + 0.0:,.{count}g}"


def table(header: Sequence[str], rows: Iterable[Sequence[Any]], numeric: int) -> str:
    """The last `numeric` columns are set to the right."""
    rule = ["---"] * (len(header) - numeric) + ["--:"] * numeric
    lines = [header, rule, *([plain(cell) for cell in row] for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def plain(value: Any) -> str:
    return re.sub(r"[\\|<*\[$~]|\b_|_\b", r"\\\g<0>", " ".join(str(value).split()))
