"""Our values for the computed tables of Brander's Papers IV and V, labelled for the scoreboard."""

import numpy as np

from selsp.core.timeline import Floats
from selsp.line.instances.control import fixed_sequence_plant, thesis_table
from selsp.line.planners.control.lead_times import LeadTimes
from selsp.line.planners.control.safety_stock import (
    estimated_cost,
    estimated_stocks,
    lead_times,
    safety_stocks,
)

_WITH_IDLE = 0.97
_FULL_TIME_CASES = [
    *((unit, 0, 0) for unit in (2, 4, 8, 12)),
    *((0, setup, 0) for setup in (0.5, 1, 2, 3)),
]
_IDLE_CASES = [
    *((unit, 0, 0) for unit in (4, 8, 10, 12, 14)),
    *((0, setup, 0) for setup in (1, 2, 2.5, 3, 3.5)),
]
_COMBINED_CASES = [(4, 1, 0.4), (8, 2, 0.8), (12, 3, 1.2)]


def cycles() -> dict[str, float]:
    """Paper IV, Tables 3 and 9."""
    return {f"f = {busy:g}": _paper_iv(busy).cycle for busy in (1, _WITH_IDLE)}


def cycle_variances() -> dict[str, float]:
    """Paper IV, Tables 3 and 9."""
    return {f"f = {busy:g}": _paper_iv(busy).variance for busy in (1, _WITH_IDLE)}


def costs() -> dict[str, float]:
    """Paper IV, Tables 7 and 14."""
    found = {f"f = {busy:g}": _paper_iv(busy) for busy in (1, _WITH_IDLE)}
    return {name: estimated_cost(each.programme, _whole(each)) for name, each in found.items()}


def full_time_safety_stocks() -> dict[str, float]:
    """Paper IV, Table 4."""
    return _by_item(_whole(_paper_iv(1)))


def idle_safety_stocks() -> dict[str, float]:
    """Paper IV, Table 10."""
    return _by_item(_whole(_paper_iv(_WITH_IDLE)))


def independent_safety_stocks() -> dict[str, float]:
    """Paper IV, Table 17."""
    return _by_item(_whole(_paper_iv(1), independent=True))


def full_time_lead_times() -> dict[str, float]:
    """Paper IV, Table 19."""
    return _by_run(_paper_iv(1).means)


def full_time_lead_variances() -> dict[str, float]:
    """Paper IV, Table 19."""
    return _by_run(_paper_iv(1).variances)


def idle_lead_times() -> dict[str, float]:
    """Paper IV, Table 20."""
    return _by_run(_paper_iv(_WITH_IDLE).means)


def variances_from_times() -> dict[str, float]:
    """Paper V, Tables 4, 9 and 12, by the variation of unit times, setup times and demand."""
    return {name: leads.variance for name, leads in _paper_v().items()}


def stocks_from_times() -> dict[str, float]:
    """Paper V, the calculated columns of Tables 6, 15, 17, 19, 21 and 23, summed over the items."""
    return {
        name: float(estimated_stocks(leads.programme, _whole(leads)).sum())
        for name, leads in _paper_v().items()
    }


def _lead_times(busy: float, **variation: float) -> LeadTimes:
    sequence = thesis_table("fixed_sequence")["sequence"]
    return lead_times(fixed_sequence_plant(**variation), sequence, busy)


def _paper_iv(busy: float) -> LeadTimes:
    return _lead_times(busy, dispersion=1)


def _paper_v() -> dict[str, LeadTimes]:
    return {
        f"cv {unit:g}, {setup:g}, {demand:g}; f = {busy:g}": _lead_times(
            busy, unit_time_cv=unit, setup_time_cv=setup, demand_cv=demand
        )
        for busy, cases in ((1, _FULL_TIME_CASES), (_WITH_IDLE, _IDLE_CASES))
        for unit, setup, demand in (*cases, *_COMBINED_CASES)
    }


def _whole(leads: LeadTimes, independent: bool = False) -> Floats:
    """The paper rounds safety stocks up."""
    return np.ceil(safety_stocks(leads, independent))


def _by_item(values: Floats) -> dict[str, float]:
    return dict(zip(fixed_sequence_plant().names, values.tolist(), strict=True))


def _by_run(values: Floats) -> dict[str, float]:
    names = thesis_table("fixed_sequence")["sequence"].replace(" ", "").split(",")
    return {f"{run + 1} {name}": float(values[run]) for run, name in enumerate(names)}
