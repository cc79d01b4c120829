import csv
import io

import polars as pl
import pytest

from selsp.tables.sheets.csv_out import csv_text, unguarded


def cells(frame):
    return list(csv.reader(io.StringIO(csv_text(frame), newline="")))


@pytest.mark.parametrize("text", ["=1+1", "+1", "-A", "@SUM(A1)", " =1+1", "'=1+1"])
def test_a_formula_is_guarded_in_cells_and_headers_and_reads_back(text):
    assert cells(pl.DataFrame({text: [text]})) == [["'" + text], ["'" + text]]
    assert pl.select(unguarded(pl.lit("'" + text))).item() == text


def test_numbers_and_plain_text_are_left_alone():
    frame = pl.DataFrame({"name": ['a,"b"', "<script>"], "gap": [-0.5, None]})
    assert cells(frame) == [["name", "gap"], ['a,"b"', "-0.5"], ["<script>", ""]]


def test_categories_are_guarded_and_lists_become_json():
    frame = pl.DataFrame({"kind": pl.Series(["=A1"], dtype=pl.Categorical), "lots": [[1, 2]]})
    assert cells(frame)[1] == ["'=A1", "[1, 2]"]


def test_a_frame_without_rows_keeps_its_header():
    assert csv_text(pl.DataFrame(schema={"a": pl.String, "b": pl.Int64})) == "a,b\n"
