"""Self-contained HTML pages, with charts drawn as inline SVG."""

import io
import math
import re
import warnings
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from itertools import cycle
from typing import TYPE_CHECKING, Any, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Palette = Mapping[str, str]

COLOURS = (
    *("#2b6cb0", "#dd8a1f", "#2f9e77", "#c8553d", "#8a63b8"),
    *("#56b4e9", "#b59f1b", "#d675a8", "#7a5c45", "#7fa83a"),
)
INK, GREY, RED = "#1f2933", "#9aa5b1", "#c53030"


class Sizes(NamedTuple):
    """A chart's two widths in inches, for a desktop and for a phone, and its text's in points."""

    wide: float
    narrow: float
    font: float


SCREEN = Sizes(9.6, 3.7, 9)
PAPER = Sizes(7.1, 3.4, 8)
"""A journal's page and column: 180 and 86 mm."""

_FIGURE = re.compile(r"[-+\N{MINUS SIGN}]?[0-9][0-9.,]*(%.*| (h|min|s)\b.*)?|\N{EN DASH}")

STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "text.parse_math": False,  # Users' text may hold dollar signs.
    "text.color": INK,
    "axes.prop_cycle": f"cycler('color', {list(COLOURS)})",
    "axes.edgecolor": GREY,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.titlesize": "medium",
    "axes.titlelocation": "left",
    "grid.color": "#e4e7eb",
    "legend.frameon": False,
}


def render(template: str, **values: Any) -> str:
    """Fill a template of `templates/`. Every value is escaped, unless it came from `chart`."""
    return _environment().get_template(template).render(**values)


def chart(
    draw: Callable[["Figure"], object], description: str, height: float = 3.0, sizes: Sizes = SCREEN
) -> Markup:
    """Call `draw` on a wide and on a narrow figure; the page shows the one that fits.

    `draw` may change the figure's height, which is in inches.
    """
    drawings = (
        _svg(draw, description, (width, height), sizes.font) for width in (sizes.wide, sizes.narrow)
    )
    return Markup(
        '<figure role="img" aria-label="{}"><div class="wide">{}</div>'
        '<div class="narrow">{}</div></figure>'
    ).format(description, *drawings)


def is_narrow(figure: "Figure") -> bool:
    """Whether `chart` is drawing for a phone or a column."""
    return figure.get_figwidth() < PAPER.wide


def palette_of(names: Sequence[str]) -> Palette:
    """Each product's colour, the same in every chart."""
    return dict(zip(names, cycle(COLOURS)))


def family_colours(families: Mapping[str, str | None]) -> tuple[Palette, Palette]:
    """Each product's colour, which is its family's, and the key to them.

    A product with no family has its own colour, as all do if they are of one family.
    """
    is_one = len(set(families.values())) == 1
    owners = {name: name if is_one else family or name for name, family in families.items()}
    key = palette_of(list(dict.fromkeys(owners.values())))
    palette = {name: key[owner] for name, owner in owners.items()}
    return palette, key if len(key) <= len(COLOURS) else {}


def number(value: float | None, digits: int = 4) -> str:
    """A figure to read: about `digits` significant digits, with thousands separators."""
    if value is None or not math.isfinite(value):
        return "\N{EN DASH}"
    if value == round(value):
        return f"{round(value):,}"
    if abs(value) < 1e-4:
        return f"{value:.2g}"
    return f"{value:,.{max(0, digits - 1 - math.floor(math.log10(abs(value))))}f}"


def plain(value: float) -> str:
    """A figure to type: all of its digits."""
    return f"{value:,.15g}" if float(f"{value:.15g}") == value else f"{value:,}"


def figure_columns(rows: Sequence[Mapping[str, Any]]) -> list[str]:
    """The columns that hold only numbers, shares and times. A product's code is a name."""
    return [
        name
        for name in rows[0]
        if name not in ("product", "machine")
        and all(_FIGURE.fullmatch(row[name]) for row in rows if isinstance(row[name], str))
    ]


def percent(value: float | None, decimals: int = 1) -> str:
    """A fraction as a percentage."""
    return "\N{EN DASH}" if value is None or math.isnan(value) else f"{value:.{decimals}%}"


def _svg(
    draw: Callable[["Figure"], object], name: str, size: tuple[float, float], font: float
) -> Markup:
    # A schedule's page draws its own charts, and should not wait for this import.
    import matplotlib as mpl
    from matplotlib.backends.backend_svg import FigureCanvasSVG
    from matplotlib.figure import Figure

    text = io.StringIO()
    # The salt makes ids repeatable, and distinct between the charts of a page.
    own: dict[Any, Any] = {"svg.hashsalt": f"{name}{size[0]}", "font.size": font}
    with mpl.rc_context(STYLE | own), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # The browser's fonts draw the text.
        figure = FigureCanvasSVG(Figure(figsize=size, dpi=72, layout="constrained")).figure
        draw(figure)
        if layout := figure.get_layout_engine():  # Left to `savefig`, it costs a second drawing.
            layout.execute(figure)
            figure.set_layout_engine(None)
        no_metadata = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        figure.savefig(text, format="svg", metadata=no_metadata, transparent=True)
    svg = text.getvalue()
    return Markup(svg[svg.index("<svg") :])


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("selsp.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        each.__name__: each for each in (number, plain, percent, figure_columns)
    }
    return environment
