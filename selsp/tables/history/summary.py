"""What was understood of a history, and how much of it was left out."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from selsp.core.errors import InputError
from selsp.tables.history.calendars import Calendar
from selsp.tables.history.history import History
from selsp.tables.history.rows import LeftOut
from selsp.tables.history.sales import Sales
from selsp.tables.reading import Reading, counted, listing


def summarise(
    history: History,
    files: Sequence[Sales],
    calendar: Calendar,
    returns: Sequence[LeftOut],
    reading: Reading,
) -> None:
    """Put the layout, columns, period, span, units and what was left out ahead of the notes."""
    place, period = history.place, history.period.name
    for text, count in Counter(file.layout.describe(file.table) for file in files).items():
        reading.summarise(
            place, f"read {text}" + (f", in {counted(count, 'table')}" if files[1:] else "")
        )
    units = list(dict.fromkeys(unit for file in files for unit in file.units))
    reading.summarise(
        place,
        f"read {counted(history.periods, period)}, {calendar.span}; quantities are in "
        f"{listing(units) if units else 'a unit that is not named'}",
    )
    parts = [part for file in files for part in file.left_out]
    rows, size = sum(file.rows for file in files), sum(part.size for part in parts)
    share = _share(history, [*parts, *returns], [*parts, *returns])
    if files[0].layout.kind in ("lines", "single"):
        size += sum(part.size for part in returns)
    reading.summarise(place, f"left out {size:,} of {rows:,} rows, and {share} of the quantity")
    for reason in dict.fromkeys(part.reason for part in parts):
        own = [part for part in parts if part.reason == reason]
        amount = _share(history, own, [*parts, *returns])
        cause = f"({reason})" + (f", {amount} of the quantity" if own[0].quantity else "")
        is_large = own[0].fix and 4 * sum(part.quantity for part in own) > _kept(history)
        warning = "warning: " if is_large else ""
        reading.summarise(place, f"{warning}left out {_rows(own, len(files))} {cause}")
    if missing := history.periods - len(np.unique(calendar.places)):
        share = f"{missing:,} of the {history.periods:,} {period}s"
        reading.note(place, f"counted {share}, which have no row, as no sales")


def require_most_is_kept(history: History, parts: Sequence[LeftOut]) -> None:
    """Refuse a history of which most was left out, unless the user's conditions did that."""
    guessed = [part for part in parts if part.fix and part.quantity]
    # One large order that was cancelled shows no fault in the reading.
    is_one_row = sum(part.size for part in guessed) == 1 and history.lines.height > 1
    if is_one_row or sum(part.quantity for part in guessed) <= _kept(history):
        return
    largest = max(guessed, key=lambda part: part.quantity)
    raise InputError(
        f"{history.place}: most of the quantity would be left out ({largest.reason}). {largest.fix}"
    )


def merge_notes(files: Sequence[Sales], place: str, first: int, reading: Reading) -> None:
    """Give a note that several files share once, for their folder."""
    notes = reading.notes[first:]
    places = {file.table.place for file in files}
    texts = [text if own in places else "" for own, _, text in (n.partition(": ") for n in notes)]
    counts = Counter(texts)
    merged = (
        f"{place}: {t}" if t and counts[t] > 1 else n for n, t in zip(notes, texts, strict=True)
    )
    reading.notes[first:] = dict.fromkeys(merged)


def _kept(history: History) -> float:
    return float(history.lines["quantity"].abs().sum())


def _share(history: History, parts: Sequence[LeftOut], everything: Sequence[LeftOut]) -> str:
    whole = _kept(history) + sum(part.quantity for part in everything)
    share = sum(part.quantity for part in parts) / (whole or 1)
    return "under 0.1%" if 0 < share < 0.001 else f"{share:.1%}".replace(".0%", "%")


def _rows(parts: Sequence[LeftOut], files: int) -> str:
    size = sum(part.size for part in parts)
    if files > 1:
        return counted(size, "row")
    shown = parts[0].rows
    return f"row {listing(shown)}" + (
        f" and {size - len(shown):,} more" if size > len(shown) else ""
    )
