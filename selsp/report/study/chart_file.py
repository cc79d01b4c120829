"""A chart for a page, and the same drawing as a PDF for a paper."""

import io
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import matplotlib as mpl
from fontTools import subset
from markupsafe import Markup
from matplotlib.figure import Figure

from selsp.core.patching import replaced
from selsp.report.page import PAPER, STYLE, chart, is_narrow

_TALLEST_COLUMN = 8.5
"""In inches. A page has no room for a taller figure and its caption."""
_LAYOUT_TABLES = ["GDEF", "GPOS", "GSUB", "MATH", "kern"]
"""A PDF has its glyphs placed already, and cutting these down to them takes most of its time."""


def chart_and_pdf(
    draw: Callable[[Figure], object], description: str, wide: bool
) -> tuple[Markup, bytes]:
    """What `page.chart` gives, and one of its figures as a PDF. Layout is dear, so they share it.

    The PDF is as wide as a column, unless `wide` is asked for or its panels need the page's width.
    """
    figures: dict[bool, Figure] = {}

    def draw_and_keep(figure: Figure) -> None:
        draw(figure)
        figures[is_narrow(figure)] = figure

    markup = chart(draw_and_keep, description, sizes=PAPER)
    fits = figures[True].get_figheight() <= _TALLEST_COLUMN
    return markup, _pdf(figures[fits and not wide])


def _pdf(figure: Figure) -> bytes:
    file = io.BytesIO()
    own: dict[Any, Any] = {"pdf.fonttype": 42, "font.size": PAPER.font}  # Journals want TrueType.
    options = partial(subset.Options, drop_tables=subset.Options().drop_tables + _LAYOUT_TABLES)
    with (
        mpl.rc_context(STYLE | own),
        replaced(subset, "Options", options),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(file, format="pdf", metadata={"CreationDate": None})
    return file.getvalue()
