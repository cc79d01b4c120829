"""What a run prints at its end: the report's ranking, cut down for a terminal."""

from collections.abc import Iterator

from selsp.analysis.standings import Standings, all_standings
from selsp.analysis.stored_run import StoredRun, contests
from selsp.cli.output import print_rows, printable
from selsp.report.page import percent
from selsp.report.study.exhibits import DASH
from selsp.report.study.ranking_rows import ranking_rows, ranking_table
from selsp.report.study.sections.what_if import comparisons, without_today
from selsp.report.what_if import against_first
from selsp.store.store import Store

Rows = list[dict[str, str]]

_KEPT = ("rank", "method", "over leader", "95% interval", "mean cost", "solved")
_MOST_ROWS = 50


def print_summary(location: str, run: str) -> None:
    store = Store.existing(location)
    for index, (title, rows) in enumerate(store.steadily(lambda: list(_tables(store, run)))):
        if title:
            print("\n" * bool(index) + printable(title))
        if rows:
            print_rows(rows)


def _tables(store: Store, run: str) -> Iterator[tuple[str, Rows]]:
    """A title and rows for each ranking, and for each plant that has several scenarios."""
    stored = StoredRun(store, run, narrow=True)
    scenarios = comparisons(stored, stored.cells)
    fields = list(contests(stored.cells))
    for standings in (every := all_standings(stored, fields)):
        rows = _rows(standings)
        if scenarios:  # A mean cost over scenarios fits none of them.
            rows = [{key: row[key] for key in row if key != "mean cost"} for row in rows]
        title = [standings.title] if len(fields) > 1 else []
        if len(rows) < len(standings.variants):
            title.append(f"The best {len(rows)} of {len(standings.variants):,} variants")
        yield ". ".join(title), rows
    if len(every) < len(fields):
        yield f"These are the first {len(every)} of {len(fields):,} rankings.", []
    for plant, outcomes in scenarios:
        yield f"What if: {plant}.{without_today(outcomes)}", against_first(outcomes)


def _rows(standings: Standings) -> Rows:
    """A row a variant, best first."""
    variants = standings.best(_MOST_ROWS)
    if standings.ranking is None:
        solved = set(standings.solved["variant"])
        notes = ["costs nothing" if each in solved else "no plan" for each in variants]
        return [{"method": v, "note": note} for v, note in zip(variants, notes, strict=True)]
    table = standings.shown(ranking_table(standings, standings.ranking), _MOST_ROWS)
    seconds = standings.cells.select("variant", "seconds").group_by("variant").mean()
    more = table.select("variant").join(standings.service, "variant", "left")
    by_variant = more.join(seconds, "variant").rows_by_key("variant", named=True, unique=True)
    rows = [
        {key: row[key] for key in _KEPT if key in row}
        | {
            "service": percent(by_variant[row["method"]]["service"]),
            "target": percent(by_variant[row["method"]]["service_target"]),
            "CPU s": f"{by_variant[row['method']]['seconds'] or 0:,.2f}",
            "note": row.get("note", ""),
        }
        for row in ranking_rows(table)
    ]
    used = [key for key in rows[0] if any(row[key] not in ("", DASH) for row in rows)]
    return [{key: row[key] for key in used} for row in rows]
