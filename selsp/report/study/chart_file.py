"""A chart for a page, and the same drawing as a PDF of its own."""

import io
import warnings
from collections.abc import Callable
from typing import Any

import matplotlib as mpl
from markupsafe import Markup
from matplotlib.figure import Figure

from selsp.report.page import STYLE, chart, is_narrow


def chart_and_pdf(draw: Callable[[Figure], object], description: str) -> tuple[Markup, bytes]:
    """What `page.chart` gives, and its wide figure as a PDF. Layout is dear, so they share it."""
    wide: list[Figure] = []

    def draw_and_keep(figure: Figure) -> None:
        draw(figure)
        if not is_narrow(figure):
            wide.append(figure)

    markup, file = chart(draw_and_keep, description), io.BytesIO()
    # Journals ask for TrueType fonts.
    embedded: dict[Any, Any] = {"pdf.fonttype": 42}
    with mpl.rc_context(STYLE | embedded), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        wide[0].set_layout_engine(None)
        wide[0].savefig(file, format="pdf", metadata={"CreationDate": None})
    return markup, file.getvalue()
