"""A chart as a file of its own."""

import io
import warnings
from collections.abc import Callable
from typing import Literal

import matplotlib as mpl
from matplotlib.figure import Figure

from selsp.analysis.page import _STYLE, WIDE

_UNDATED = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


def chart_file(draw: Callable[[Figure], object], format: Literal["pdf", "svg"]) -> bytes:
    """The wide drawing of `page.chart`. Fonts are embedded as TrueType, which journals ask for."""
    file = io.BytesIO()
    style = _STYLE | {"pdf.fonttype": 42, "svg.hashsalt": "selsp"}
    with mpl.rc_context(style), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=(WIDE, 3.0), layout="constrained")
        draw(figure)
        figure.savefig(file, format=format, metadata=_UNDATED[format])
    return file.getvalue()
