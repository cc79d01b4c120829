"""A chart for a page, and the same drawing as a file of its own."""

import io
import warnings
from collections.abc import Callable
from typing import Any, Literal

import matplotlib as mpl
from markupsafe import Markup
from matplotlib.figure import Figure

from selsp.analysis.page import STYLE, chart, is_narrow

_UNDATED = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


def chart_and_file(
    draw: Callable[[Figure], object], description: str, format: Literal["pdf", "svg"] = "pdf"
) -> tuple[Markup, bytes]:
    """What `page.chart` gives, and its wide figure as a file. Layout is dear, so they share it."""
    wide: list[Figure] = []

    def draw_and_keep(figure: Figure) -> None:
        draw(figure)
        if not is_narrow(figure):
            wide.append(figure)

    markup, file = chart(draw_and_keep, description), io.BytesIO()
    # Journals ask for TrueType fonts.
    embedded: dict[Any, Any] = {"pdf.fonttype": 42, "svg.hashsalt": description}
    with mpl.rc_context(STYLE | embedded), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        wide[0].set_layout_engine(None)
        wide[0].savefig(file, format=format, metadata=_UNDATED[format])
    return markup, file.getvalue()
