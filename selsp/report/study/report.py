"""A study's report: one page, and its figures and tables as files."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

import polars as pl
from markupsafe import Markup

from selsp.analysis.standings import MOST_CONTESTS, Standings, all_standings
from selsp.analysis.stored_run import StoredRun, contests
from selsp.report.page import number, render
from selsp.report.study.chart_file import chart_and_pdf
from selsp.report.study.exhibits import Block, Picture, Section, Table, Text, counted
from selsp.report.study.sections import job_shop, ranking, rolling, what_if, wheel
from selsp.report.study.sections import run as run_sections
from selsp.report.study.sections.instances import (
    EFFECT_RULE,
    FIGURE_RULE,
    PROFILE_RULE,
    effect_blocks,
    figure_blocks,
    profile_blocks,
)
from selsp.tables.sheets.csv_out import csv_text

MOST_DRAWN = 4
"""The contests that get charts, which take most of a report's time: those with most cells."""

Blocks = Callable[[Standings, bool], Iterator[Block]]
"""What a section says of one contest, with or without charts."""

_SECTIONS: tuple[tuple[str, str, str, Blocks], ...] = (
    ("what-if", "What if", what_if.RULE, what_if.blocks),
    ("ranking", "Ranking", ranking.RANKING_RULE, ranking.ranking_blocks),
    ("service", "Service", ranking.SERVICE_RULE, ranking.service_blocks),
    ("cycle", "Cost and cycle variation", wheel.RULE, wheel.blocks),
    ("cbc", "Cyclical against non-cyclical", job_shop.RULE, job_shop.blocks),
    ("intervals", "Interval by interval", rolling.RULE, rolling.blocks),
    ("profiles", "Performance profiles", PROFILE_RULE, profile_blocks),
    ("effects", "Effects of the factors", EFFECT_RULE, effect_blocks),
    ("figures", "Other figures", FIGURE_RULE, figure_blocks),
    ("times", "Run times", run_sections.TIME_RULE, run_sections.time_blocks),
)


class StudyReport:
    """The report of one stored run."""

    def __init__(self, run: StoredRun) -> None:
        self.run = run
        self._contests = list(contests(run.cells))
        self.standings = all_standings(run, self._contests)
        by_size = sorted(self.standings, key=lambda standings: -len(standings.cells))
        self._drawn = by_size[:MOST_DRAWN]
        self.sections = [section for section in self._sections() if section.blocks]

    def files(self, wide: bool = False) -> dict[str, bytes]:
        """The figures, the tables and last the page, which needs none of them, by file name."""
        files, charts = {}, {}
        for block in (block for section in self.sections for block in section.blocks):
            if isinstance(block, Picture):
                description = f"{block.name}: {block.caption}"
                charts[block.name], pdf = chart_and_pdf(block.draw, description, wide)
                files[f"figures/{block.name}.pdf"] = pdf
            elif isinstance(block, Table):
                files[f"tables/{block.name}.csv"] = csv_text(
                    self._as_in_config(block.data)
                ).encode()
                files[f"tables/{block.name}.tex"] = block.latex().encode()
        return files | {"report.html": self._page(charts).encode()}

    def _as_in_config(self, data: pl.DataFrame) -> pl.DataFrame:
        """Programs read the CSV files, and know a method by its name in the config."""
        return data.with_columns(pl.col("^variant$").replace(self.run.unlabelled))

    def _page(self, charts: dict[str, Markup]) -> str:
        return render(
            "study.html",
            title=f"Study {self.run.record['study']}",
            record=self.run.record,
            cards=self._cards(),
            warnings=list(self._warnings()),
            verdicts=[(each.title, _verdict(each)) for each in self.standings],
            sections=self.sections,
            charts=charts,
        )

    def _sections(self) -> Iterator[Section]:
        for name, title, rule, blocks in _SECTIONS:
            found = list(self._by_contest(blocks))
            yield Section(name, title, found and [Text("paragraph", rule), *found])
        if self.standings:
            troubles = list(run_sections.trouble_blocks(self.run))
            yield Section("unsolved", "Infeasible and failed cells", troubles)
        yield Section("repeat", "What was run", list(run_sections.provenance_blocks(self.run)))

    def _by_contest(self, blocks: Blocks) -> Iterator[Block]:
        for standings in self.standings:
            found = list(blocks(standings, standings in self._drawn))
            if found and len(self.standings) > 1:
                yield Text("heading", standings.title)
            yield from found

    def _cards(self) -> Sequence[tuple[str, str, str]]:
        cells = self.run.cells
        methods, variants = cells["method"].n_unique(), cells["variant"].n_unique()
        statuses = Counter(cells["status"])
        unsolved = [f"{statuses[s]:,} {s}" for s in ("infeasible", "failed") if statuses[s]]
        families = ", ".join(cells["family"].unique(maintain_order=True))
        return [
            ("Instances", number(cells["instance"].n_unique()), families),
            ("Methods", number(methods), f"in {variants:,} variants" * (variants > methods)),
            ("Cells", number(len(cells)), ", ".join(unsolved) or "all solved" * bool(statuses)),
            ("CPU time", _duration(float(cells["seconds"].sum())), "of all cells"),
        ]

    def _warnings(self) -> Iterator[str]:
        cells, record = self.run.cells, self.run.record
        yield from self.run.notes
        if len(cells) < record["cells"]:
            yield f"The run has finished only {len(cells):,} of its {record['cells']:,} cells."
        if failed := len(cells.filter(status="failed")):
            yield f"{counted(failed, 'cell')} failed. The reasons are near the end of this page."
        if "\nsize: smoke\n" in record["config"]:
            yield "This is the smoke size: it shows that the study runs, not what it finds."
        if len(self._contests) > MOST_CONTESTS:
            yield (
                f"The study runs {len(self._contests)} different sets of methods. Only the "
                f"first {MOST_CONTESTS} are compared here."
            )


def _verdict(standings: Standings) -> str:
    """Over scenarios, a lead of one method over another still holds, but a mean cost fits none."""
    scenarios, ranked = what_if.verdict(standings), standings.ranking
    if scenarios is None or ranked is None:
        return ranking.verdict(standings)
    return (
        scenarios
        if ranked.table["rank"].count() == 1
        else f"{scenarios} {ranking.verdict(standings)}"
    )


def _duration(seconds: float) -> str:
    unit, size = ("h", 3600) if seconds >= 7200 else ("min", 60) if seconds >= 120 else ("s", 1)
    return f"{number(round(seconds / size, 3), 2)} {unit}"
