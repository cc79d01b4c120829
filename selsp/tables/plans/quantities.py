"""What becomes of a quantity beside a base stock, which the simulator does not read."""

import numpy as np

from selsp import line
from selsp.core.errors import InputError
from selsp.tables.reading import Reading, listing


def with_typed_lots(
    plan: line.Plan, original: line.Plan | None, plant: line.Plant, place: str, reading: Reading
) -> line.Plan:
    """The plan with each quantity that the user chose as its run's `fixed_lot`.

    Quantities that selsp wrote to the file, or that are all the mean lots, only describe the plan.
    """
    runout = plan.control.runout
    if not plan.has_base_stocks or (runout and runout.lots == "planned"):
        return plan
    written = {(run.product, f"{run.quantity:.9g}") for run in (original.runs if original else ())}
    typed = [
        index
        for index, run in enumerate(plan.runs)
        if run.quantity and (run.product, f"{run.quantity:.9g}") not in written
    ]
    runs = list(plan.runs)
    for run in (runs[index] for index in typed):
        if run.fixed_lot and run.fixed_lot != run.quantity:
            both = f"a quantity of {run.quantity:,.6g} and a fixed_lot of {run.fixed_lot:,.6g}"
            reading.problem(place, f"{run.product!r} has {both}; keep one of them")
    if not (typed := [index for index in typed if not runs[index].fixed_lot]):
        return plan
    if original is None and _are_mean_lots(plan, plant)[typed].all():
        fix = "to make just so much in every run, name the column fixed_lot"
        reading.note(place, f"each quantity is the mean of lots that follow the base stock; {fix}")
        return plan
    for index in typed:
        plant.products[plant.names.index(runs[index].product)].require_allowed(runs[index].quantity)
        runs[index] = runs[index].replace(fixed_lot=runs[index].quantity)
    reading.note(
        place,
        f"a run of {listing(dict.fromkeys(runs[index].product for index in typed))} makes just its "
        "quantity, and is skipped while the stock is at its base stock or above; for lots that "
        "follow demand, leave the quantity empty",
    )
    return plan.replace(runs=runs)


def note_unread_quantities(
    plan: line.Plan, plant: line.Plant, place: str, reading: Reading
) -> None:
    """In plan.json, a quantity that is not the mean lot was edited, or is another plant's."""
    has_quantities = any(run.quantity for run in plan.runs)
    if not (has_quantities and plan.control.traits.has_sequence and plan.has_base_stocks):
        return
    try:
        pairs = zip(plan.runs, _are_mean_lots(plan, plant, rounded=True), strict=True)
    except InputError:  # Whoever runs the plan reports that.
        return
    if odd := [
        run.product for run, is_mean in pairs if run.quantity and not (is_mean or run.fixed_lot)
    ]:
        reading.note(
            place,
            f"the quantity of {listing(dict.fromkeys(odd))} is not what it makes on this plant, "
            "since lots follow the base stock; to make a set amount, give the run a fixed_lot",
        )


def _are_mean_lots(plan: line.Plan, plant: line.Plant, rounded: bool = False) -> np.ndarray:
    """Whether each run's quantity is what it makes at mean demand, to a percent or to a unit."""
    from selsp.line.simulation.programme import Programme  # It imports numba.

    if not plan.control.traits.has_sequence:
        return np.zeros(len(plan.runs), dtype=bool)
    programme = Programme.of(plant, plan)
    lots = [run.quantity for run in programme.plan().runs] if rounded else programme.mean_lots
    given = np.array([run.quantity for run in plan.runs])
    return np.asarray(np.isclose(given, lots, rtol=0.01, atol=0) | (given == np.round(lots)))
