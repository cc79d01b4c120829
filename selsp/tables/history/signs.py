"""Which sign is demand, and what becomes of the returns, which have the other."""

import polars as pl

from selsp.core.errors import InputError
from selsp.tables.history.history import Period
from selsp.tables.history.rows import LeftOut
from selsp.tables.reading import Reading

_MANY_RETURNS = 5


def settle_signs(
    lines: pl.DataFrame, is_issues: bool, period: Period, place: str, reading: Reading
) -> tuple[pl.DataFrame, list[LeftOut]]:
    """The lines with demand positive, and the returns if they are left out."""
    sign = reading.settings.sign or _evident_sign(lines["quantity"], is_issues, place, reading)
    if sign == "negative":
        lines = lines.with_columns(-pl.col("quantity"))
        reading.note(place, "took the negative quantities as demand")
    returns = lines["quantity"].filter(lines["quantity"] < 0)
    if returns.is_empty():
        return lines, []
    if not (lines["quantity"] > 0).any():
        raise InputError(f"{place}: no quantity is {sign}; leave out the setting sign")
    other, units = "positive" if sign == "negative" else "negative", -float(returns.sum())
    what = f"{len(returns):,} {other} quantities ({units:,.6g} units) as returns"
    if reading.settings.returns == "net":
        if lines["quantity"].sum() <= 0:
            raise InputError(f"{place}: the returns outweigh the sales; leave out returns=net")
        reading.note(place, f"subtracted {what} from the sales of their {period.name}")
        return lines, []
    reading.note(place, f"left out {what}; --set returns=net subtracts them")
    return lines.filter(pl.col("quantity") > 0), [LeftOut("", [], len(returns), units)]


def _evident_sign(quantity: pl.Series, is_issues: bool, place: str, reading: Reading) -> str:
    """Returns are a small part of sales. More negatives are goods issues or a stock ledger."""
    below, above = quantity.filter(quantity < 0), quantity.filter(quantity > 0)
    if below.is_empty():
        return "positive"
    share = -float(below.sum()) / float(quantity.abs().sum())
    if above.is_empty() or (is_issues and share > 0.5):
        return "negative"
    is_many = len(below) >= _MANY_RETURNS and share > 0.25
    is_expected = reading.is_given("returns")
    if share < 0.5 and (is_expected or (len(below) <= len(above) and not is_many)):
        return "positive"
    options = [
        f"If demand is negative, as goods issues are, use {reading.advice(sign='negative')}",
        f"If the negative ones are returns, use {reading.advice(sign='positive')}",
    ]
    raise InputError(
        f"{place}: {len(below):,} of {len(below) + len(above):,} quantities are negative, and they "
        f"make up {share:.0%} of the total. {'. '.join(options)}"
    )
