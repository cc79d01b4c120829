"""What a study's report is made of, and a table's form in LaTeX."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

import polars as pl

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DASH, MINUS = "\N{EN DASH}", "\N{MINUS SIGN}"

_FIGURE = re.compile(f"([-+{MINUS}±<]? ?[\\d.,]+(e[-+]\\d+)?%?( to | of | |$))+|{DASH}|")
_GREEK = "alpha beta gamma delta epsilon eta theta kappa mu pi rho sigma tau phi psi omega"
_MATHS = {unicodedata.lookup(f"GREEK SMALL LETTER {name}"): name for name in _GREEK.split()} | {
    "\N{GREEK SMALL LETTER LAMDA}": "lambda",
    "\N{LESS-THAN OR EQUAL TO}": "le",
    "\N{GREATER-THAN OR EQUAL TO}": "ge",
}
"""pdfLaTeX knows accented letters, but not these."""
_LATEX = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {character: f"{{{character}}}" for character in "[]*"}  # These may follow a row's end.
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
    | {MINUS: "$-$", DASH: "--", "±": r"$\pm$", "\N{HORIZONTAL ELLIPSIS}": r"\dots{}"}
    | {sign: f"$\\{command}$" for sign, command in _MATHS.items()}
)
_LONGEST_CELL = 50

Row = Mapping[str, str]


@dataclass(frozen=True)
class Table:
    """`rows` are what the page and LaTeX show. `data`, for CSV, is whole and not rounded."""

    kind: ClassVar[str] = "table"
    name: str
    caption: str
    data: pl.DataFrame
    rows: Sequence[Row]
    marked: Sequence[bool] = ()
    """The rows to show in red."""
    folded: bool = False

    @property
    def numeric(self) -> dict[str, bool]:
        """For each column, whether it holds figures."""
        return {key: all(_FIGURE.fullmatch(row[key]) for row in self.rows) for key in self.rows[0]}

    def latex(self) -> str:
        """A tabular for the package booktabs."""
        columns = "".join(map(self._alignment, self.rows[0]))
        head, *body = (
            " & ".join(map(_latex_text, row)) + r" \\"
            for row in (self.rows[0], *(row.values() for row in self.rows))
        )
        begin = (f"% {_one_line(self.caption)}", rf"\begin{{tabular}}{{{columns}}}", r"\toprule")
        return "\n".join([*begin, head, r"\midrule", *body, r"\bottomrule", r"\end{tabular}", ""])

    def _alignment(self, key: str) -> str:
        """A column of sentences wraps, or it would run off the page."""
        is_long = max(len(row[key]) for row in self.rows) > _LONGEST_CELL
        return "r" if self.numeric[key] else r"p{0.4\linewidth}" if is_long else "l"


@dataclass(frozen=True)
class Picture:
    """A chart. `draw` is as `page.chart` takes it."""

    kind: ClassVar[str] = "picture"
    name: str
    caption: str
    draw: "Callable[[Figure], object]"


@dataclass(frozen=True)
class Text:
    """Words between exhibits."""

    kind: str
    """heading, paragraph, command, or code (which is folded under its first line)."""
    text: str


Block = Table | Picture | Text


@dataclass(frozen=True)
class Section:
    """A part of the page. One with no blocks is left out."""

    name: str
    title: str
    blocks: Sequence[Block]


def signed(fraction: float | None, decimals: int = 1, unit: str = "%") -> str:
    """A difference of fractions, in percent or in points."""
    if fraction is None:
        return DASH
    text = f"{100 * fraction:+,.{decimals}f}" if abs(fraction) < 1e4 else f"{100 * fraction:+.0e}"
    return (text.replace("-", MINUS) if text.strip("+-0.") else text[1:]) + unit


def span(low: float | None, high: float | None, decimals: int = 1) -> str:
    """An interval of such differences."""
    return DASH if low is None else f"{signed(low, decimals, '')} to {signed(high, decimals)}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def shortened(text: str, most: int) -> str:
    """One line that keeps both ends, since names often differ only at the end."""
    text, half = _one_line(text), (most - 1) // 2
    return text if len(text) <= most else f"{text[:half]}\N{HORIZONTAL ELLIPSIS}{text[-half:]}"


def _latex_text(text: str) -> str:
    return _one_line(text).translate(_LATEX)


def _one_line(text: str) -> str:
    return " ".join(re.sub(r"[\x00-\x1f\x7f]", " ", text).split())
