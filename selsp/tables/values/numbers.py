"""Numbers as people write them: 1,234.5 and 1.234,5 and 1 234,5 and 95% and (12)."""

import polars as pl

_EXPONENT = r"([eE][+-]?[0-9]+)?"
_POINT = rf"^[+-]?([0-9]*|[1-9][0-9]{{0,2}}(,[0-9]{{2,3}})*,[0-9]{{3}})(\.[0-9]*)?{_EXPONENT}$"
_COMMA = rf"^[+-]?([0-9]*|[1-9][0-9]{{0,2}}(\.[0-9]{{3}})+)(,[0-9]*)?{_EXPONENT}$"
_LARGEST = 1e100  # So that sums of squares stay finite.
DASHES = ["-", "--", "\N{EN DASH}", "\N{EM DASH}"]
"""What people type to say that a cell is empty."""


def parse_numbers(cells: pl.DataFrame, decimal: str | None, usual: str | None) -> pl.DataFrame:
    """Add each cell's `value`, `percent` (it has the sign), `ambiguous` and `assumed`.

    Only a form like 1,234 has two readings. It takes the `decimal` mark if one is set, or else
    the one that its column shows, or the other columns, or the `usual` one (`assumed`).
    """
    point, comma, stored = pl.col("point"), pl.col("comma"), pl.col("stored")
    typed = stored.is_null()
    shows_point = typed & point.is_not_null() & comma.is_null()
    shows_comma = typed & comma.is_not_null() & point.is_null()
    shown = pl.coalesce(
        pl.lit(decimal, pl.String),
        _mark(shows_point.any().over("column"), shows_comma.any().over("column")),
        _mark(shows_point.any(), shows_comma.any()),
    )
    readings = _readings(cells["text"].drop_nulls().unique())
    both = cells.join(readings, on="text", how="left", maintain_order="left")
    two = (typed & (point != comma)).fill_null(False)
    mark = pl.col("shown").fill_null(pl.lit(usual, pl.String))
    chosen = pl.when(mark == "point").then(point).when(mark == "comma").then(comma)
    return both.with_columns(shown=shown).select(
        *cells.columns,
        value=pl.when(two).then(chosen).otherwise(pl.coalesce(stored, point, comma)),
        percent=pl.col("percent").fill_null(False),
        ambiguous=two & chosen.is_null(),
        assumed=two & pl.col("shown").is_null() & chosen.is_not_null(),
    )


def looks_numeric(text: pl.Series) -> pl.Series:
    """Which cells are a number in some spelling."""
    readings = _readings(text)
    return readings["point"].is_not_null() | readings["comma"].is_not_null()


def scaled(values: pl.Series, factor: float) -> pl.Series:
    """Values in another unit. Rounding makes 90 minutes the very number that 1.5 hours is."""
    if factor == 1:
        return values
    distinct = values.drop_nulls().drop_nans().unique()
    return values.replace(
        distinct,
        pl.Series([float(f"{value * factor:.15g}") for value in distinct], dtype=pl.Float64),
    )


def _mark(point: pl.Expr, comma: pl.Expr) -> pl.Expr:
    return (
        pl.when(point & comma)
        .then(pl.lit("both"))
        .when(point)
        .then(pl.lit("point"))
        .when(comma)
        .then(pl.lit("comma"))
    )


def _readings(text: pl.Series) -> pl.DataFrame:
    """Each text's value with a decimal `point` and with a decimal `comma`, where it has one."""
    bare = pl.col("bare")
    as_point = bare.str.replace_all(",", "", literal=True)
    as_comma = bare.str.replace_all(".", "", literal=True).str.replace(",", ".", literal=True)
    return (
        pl.DataFrame({"text": text})
        .with_columns(bare=_bare(pl.col("text")))
        .select(
            "text",
            point=pl.when(bare.str.contains(_POINT)).then(_finite(as_point)),
            comma=pl.when(bare.str.contains(_COMMA)).then(_finite(as_comma)),
            percent=pl.col("text").str.ends_with("%"),
        )
    )


def _bare(text: pl.Expr) -> pl.Expr:
    """Without currency, percent sign and spaces between thousands, and with its minus in front."""
    return (
        text.str.replace_all(r" ?[$€£¥] ?| ?%$", "")
        .str.replace("\N{MINUS SIGN}", "-", literal=True)
        .str.replace(r"^\((.*)\)$|^(.*[0-9])-$", "-${1}${2}")
        .str.replace_all(r"[ '\u2019]([0-9]{3})\b", "${1}")
    )


def _finite(text: pl.Expr) -> pl.Expr:
    value = text.cast(pl.Float64, strict=False)
    return pl.when(value.abs() < _LARGEST).then(value)
