"""The simulator's data, as numpy records that its kernels pass to each other for free."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from selsp.line.control import Traits

Record = Any
Records = NDArray[Any]


def record_type(whole: str = "", real: str = "", flags: str = "") -> np.dtype[Any]:
    """A record with the given fields, each kind as names between spaces."""
    kinds = ((real, np.float64), (whole, np.int64), (flags, np.bool_))
    layout = np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)
    return np.dtype((np.record, layout))  # So a row has attributes outside numba too.


STOCK = record_type(
    whole="knot",  # where the product's tape was last read
    real="production_rate space "
    "least_lot lot_multiple fixed_lot "  # each 0 for none; the last is the present run's
    "unit_time_cv setup_cv setup_power setup_scale "  # a setup is Weibull if it has a power
    "supplied "  # the opening stock, all lots, and the sales lost before the last lot arrived
    "floor "  # the least net stock: 0 where sales are lost, and otherwise minus infinity
    "space_used",  # when last looked at; demand since then can only have lowered it
    flags="flows",
)
"""One product as the machine sees it."""

RUN = record_type(
    whole="product",
    real="base_stock mean_lot fixed_lot "
    "idle "  # always kept after the run
    "due "  # the planned start of the next setup, from the start of the cycle
    "fixed_time_left "  # setups and idle time from the end of the run to the end of the cycle
    "finished",  # when it last ended, with any idle time that a lower bound added
)
"""One run of the sequence."""

MACHINE = record_type(
    whole="reset_cycles position cycle product visits events",
    real="cycle_length shortest longest skip_below storage "  # CL, LB, UB, a share, C
    "now "
    "cycle_start "  # when this cycle began
    "clock "  # when it was due to begin
    "released "  # when the next run was due to begin
    "space_used",  # the sum over all stocks
    flags="as_made rounds_lots " + " ".join(Traits._fields),
)
"""The control's traits and parameters, and where the machine stands."""

VISIT = record_type(
    whole="position product",
    real="setup_start start end "
    "arrival "  # when the lot begins to serve demand
    "lot cutback setup_cost "
    "supplied "  # the product's, this lot included
    "gate_demand arrival_demand "  # cumulative, when the lot is fixed and when it arrives
    "shortfall",  # minus the net stock just before the arrival
    flags="skipped",
)
"""One turn of one run: an entry of the log."""

WATCH = record_type(
    real="rate variance "  # of demand, as the control expects it
    "safety_factor "  # z
    "reserve "  # stock that the control does not count
    "lot demand "  # under run-out control: the next lot, and cumulative demand at the last event
    "cover making "  # how long that lot lasts, and takes to make
    "next_time",  # in a look ahead: when its last run began, or when its next lot runs out
)
"""One product as a control that watches all stocks sees it."""

ACCOUNT = record_type(
    whole="knot",
    real="time demand supplied "  # how far the books are kept, and the totals by then
    "covered "  # a later time up to which nothing was short, and only the supply is booked
    "inflow inflow_end supplied_after "  # a run whose output is arriving as it is made
    "stock_time backlog_time "  # the integrals of stock on hand and of backorders
    "units_short orders orders_short",
    flags="flows lost may_lag",  # the last if a lot that finds stock shows that none ran short
)
"""One product in the ledger."""


def records(kind: np.dtype[Any], count: int, **columns: Any) -> Records:
    """Records that are zero but for the given columns."""
    table = np.zeros(count, kind)
    for name, values in columns.items():
        table[name] = values
    return table
