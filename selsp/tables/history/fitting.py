"""The demand columns of `products`, from a history."""

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.special import fdtrc

from selsp.core.timeline import Floats
from selsp.line.calendar import WEEKDAYS
from selsp.tables.history.history import History
from selsp.tables.history.selling_days import on_selling_days, selling_days
from selsp.tables.reading import Reading, listing
from selsp.tables.values.names import Names
from selsp.tables.values.units import days_in

Flags = NDArray[np.bool_]

ENOUGH_PERIODS = 26
ENOUGH_SALES = 10
ENOUGH_BLOCKS = 8
SIGNIFICANCE = 0.001
"""Low, because a history holds many products and each is tested."""
_DAYS_MOVE_TOGETHER = 0.05
"""A higher level for this one finding, since to miss it costs service."""


def fit_demand(history: History, reading: Reading) -> pl.DataFrame:
    """A row a product, per time unit. Order lines also give `order_rate` and `order_size`."""
    history = history.with_case_merged(reading)
    totals = history.totals()
    periods_a_unit = 1 / history.period.duration(reading)
    deviation = _deviation(totals, periods_a_unit)
    sells = selling_days(history, totals, reading)
    if sells is not None or reading.calendar:
        periods, variance = _as_sold(history, totals, sells, reading)
        deviation = np.sqrt(variance * periods_a_unit)
        periods_a_unit *= history.periods / periods
    elif reading.time_unit == "month" and (months := _calendar_months(history, totals)):
        count, whole = months
        periods_a_unit = history.periods / count
        deviation = _deviation(totals, periods_a_unit)
        if whole.shape[1] >= ENOUGH_BLOCKS:
            deviation = whole.std(axis=1, ddof=1)
    fitted = pl.DataFrame(
        {
            "product": history.names,
            "demand_rate": np.maximum(totals.mean(axis=1), 0) * periods_a_unit,
            "demand_sd": deviation,
        },
        schema_overrides={"product": pl.String},
    )
    for warning in _warnings(history, totals, sells):
        reading.note(history.place, f"warning: {warning}")
    return _with_orders(fitted, history, periods_a_unit) if history.is_order_lines else fitted


def _as_sold(
    history: History, totals: Floats, sells: Flags | None, reading: Reading
) -> tuple[float, Floats]:
    """How many periods of ordinary weeks the sales stand for, and the variance in one period.

    The variance is the same in any time unit. Single days give it most precisely. Whole weeks give
    it where they vary more than independent days can explain, as they do under promotions.
    """
    is_daily = history.period.name == "day"
    week = len(reading.settings.sales_days or WEEKDAYS) if sells is not None else 7
    if sells is not None:
        totals = on_selling_days(totals, sells)
    variance = _deviation(totals, 1) ** 2
    if is_daily and (weeks := totals.shape[1] // week) >= ENOUGH_BLOCKS and week > 1:
        weekly, days = _deviation(totals, week) ** 2 / week, totals.shape[1]
        between = weekly * (weeks - 1)
        within = variance * (days - 1) - between
        is_real = _is_significant(between, weeks - 1, within, days - weeks, _DAYS_MOVE_TOGETHER)
        variance = np.where(is_real, weekly, variance)
    return totals.shape[1] * 7 / week, variance * week / 7


def _calendar_months(history: History, totals: Floats) -> tuple[float, Floats] | None:
    """Of daily sales: how many months they span, and the totals of the whole ones.

    None for a short history that begins or ends within a month.
    """
    if history.start is None or history.period.name != "day":
        return None
    days = np.datetime64(history.start) + np.arange(history.periods).astype("timedelta64[D]")
    months, starts, covered = np.unique(
        days.astype("datetime64[M]"), return_index=True, return_counts=True
    )
    following = months + np.timedelta64(1, "M")
    shares = covered / (following.astype("datetime64[D]") - months).astype(int)
    is_whole = shares == 1
    if is_whole.sum() < ENOUGH_BLOCKS and not is_whole.all():
        return None
    return float(shares.sum()), np.add.reduceat(totals, starts, axis=1)[:, is_whole]


def _deviation(totals: Floats, periods_a_unit: float) -> Floats:
    """From totals over whole time units where there are enough, since days are not independent."""
    size = max(round(periods_a_unit), 1)
    if totals.shape[1] < ENOUGH_BLOCKS * size:
        size = 1
    blocks = _blocks(totals, size)
    if blocks.shape[1] < 2:
        return np.zeros(len(totals))
    return np.asarray(blocks.std(axis=1, ddof=1) * np.sqrt(periods_a_unit / size))


def _with_orders(fitted: pl.DataFrame, history: History, periods_a_unit: float) -> pl.DataFrame:
    orders = history.lines.filter(pl.col("quantity") > 0)["product"].to_numpy()
    counts = np.bincount(orders, minlength=len(history.names))
    rates = fitted.with_columns(order_rate=pl.Series(counts / history.periods * periods_a_unit))
    has_demand = pl.col("demand_rate") > 0
    return rates.with_columns(
        order_rate=pl.when(has_demand).then("order_rate"),
        order_size=pl.when(has_demand).then(pl.col("demand_rate") / pl.col("order_rate")),
    )


def _warnings(history: History, totals: Floats, sells: Flags | None) -> list[str]:
    days_kept = slice(None) if sells is None else sells
    sparse = np.count_nonzero(totals, axis=1) < ENOUGH_SALES
    is_daily = history.period.name == "day"
    # Whole weeks hide the pattern of weekdays from the tests for slower changes.
    slow = _blocks(totals, 7 if is_daily else 1)
    trend, detrended = _trend(slow)
    days = 7 if is_daily else history.period.length * days_in(history.period.unit)
    month = (np.arange(slow.shape[1]) * days * 12 / 365 + 1e-9).astype(int) % 12
    findings = {
        f"too little data (sales in under {ENOUGH_SALES} {history.period.name}s)": sparse,
        "a rising trend, so the mean understates today's demand,": (trend > 0) & ~sparse,
        "a falling trend, so the mean overstates today's demand,": (trend < 0) & ~sparse,
        "a season (some months sell more than others)": _differs(detrended, month) & ~sparse,
        "a weekly season (some weekdays sell more than others)": (
            _differs(totals[:, days_kept], np.arange(history.periods)[days_kept] % 7)
            & ~sparse
            & is_daily
        ),
    }
    names = np.array(history.names, dtype=object)
    warnings = [f"{what} for {listing(names[has])}" for what, has in findings.items() if has.any()]
    if alike := Names(history.names).alike():
        warnings.append(f"kept {listing(alike)} apart, though they look alike")
    if history.periods < ENOUGH_PERIODS:
        short = (
            f"too little data: {history.periods} {history.period.name}s give only a rough demand_sd"
        )
        return [short, *warnings]
    return warnings


def _blocks(totals: Floats, size: int) -> Floats:
    """Sums over `size` periods at a time. A last, shorter block is left out."""
    count = totals.shape[1] // size
    return np.asarray(totals[:, : count * size].reshape(len(totals), count, size).sum(axis=2))


def _trend(series: Floats) -> tuple[Floats, Floats]:
    """Each row's slope, or 0 if it is slight or may be chance, and the rows without their slope."""
    count = series.shape[1]
    if count < 4:
        return np.zeros(len(series)), series
    time = np.arange(count) - (count - 1) / 2
    slope = series @ time / (time @ time)
    detrended = series - np.outer(slope, time)
    is_real = _is_significant(slope**2 * (time @ time), 1, detrended.var(axis=1) * count, count - 2)
    return slope * (is_real & (abs(slope) * count > 0.2 * series.mean(axis=1))), detrended


def _differs(series: Floats, groups: NDArray[np.integer]) -> Flags:
    """Whether each row's mean differs between groups of periods (analysis of variance)."""
    members = (groups[:, None] == np.unique(groups)).astype(float)
    count, kinds = members.shape
    if kinds < 2 or count < 2 * kinds:
        return np.zeros(len(series), dtype=bool)
    sizes, mean = members.sum(axis=0), series.mean(axis=1)
    means = series @ members / sizes
    between = (means - mean[:, None]) ** 2 @ sizes
    within = series.var(axis=1) * count - between
    is_large = np.ptp(means, axis=1) > 0.2 * abs(mean)
    return np.asarray(_is_significant(between, kinds - 1, within, count - kinds) & is_large)


def _is_significant(
    explained: Floats, terms: int, rest: Floats, freedom: int, level: float = SIGNIFICANCE
) -> Flags:
    """The F test of two sums of squares."""
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = explained / terms / (np.maximum(rest, 0) / freedom)
    return np.asarray(fdtrc(terms, freedom, ratio) < level)
