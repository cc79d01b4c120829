from datetime import date

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from selsp.tables.values.dates import date_of, parse_dates


def read(*texts, order=None):
    times = parse_dates(pl.Series(texts), order)["time"]
    return [None if time is None else date_of(time).isoformat() for time in times]


def test_usual_spellings_mixed_in_one_column():
    texts = [
        *("2024-01-31", "2024/1/31", "20240131", "45322", "45322.75", "31.01.2024", "31.1.24"),
        *("1/31/2024", "31-01-2024", "31 Jan 2024", "31-Jan-24", "31JAN2024", "Jan 31, 2024"),
        *(
            "Wednesday, January 31st, 2024",
            "31. Januar 2024",
            "31 de enero de 2024",
            "2024年1月31日",
        ),
        *(
            "2024-01-31T23:59:59.5+01:00",
            "2024-01-31 08:00:00 UTC",
            "1/31/24 11:30 PM",
            "2024-W05-3",
        ),
    ]
    assert read(*texts) == ["2024-01-31"] * len(texts)


def test_a_month_stands_for_its_first_day():
    assert read("2024-03", "Mar 2024", "Mar-24", "03/2024", "202403") == ["2024-03-01"] * 5


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        ("13/02/2024", "2024-02-01"),
        ("02/13/2024", "2024-01-02"),
        ("13-02-2024", "2024-02-01"),
        ("2024-02-13", None),
    ],
)
def test_the_column_settles_day_and_month(other, expected):
    assert read("01/02/2024", other)[0] == expected


def test_a_column_with_both_orders_is_ambiguous_until_one_is_named():
    texts = ("01/02/2024", "13/02/2024", "02/14/2024", "03/03/2024")
    assert parse_dates(pl.Series(texts))["ambiguous"].to_list() == [True, False, False, False]
    assert read(*texts, order="mdy")[0] == "2024-01-02"


def test_what_is_no_date():
    assert read("2024-02-30", "31/31/2024", "soon", "Jan 24", "12", "0000-00-00") == [None] * 6


def test_time_of_day():
    texts = ["2024-01-31 18:00", "1/31/2024 6:00 pm", "45322,75", "1/31/2024 12:00 AM"]
    assert (parse_dates(pl.Series(texts))["time"] % 1).to_list() == [0.75, 0.75, 0.75, 0]


@given(
    st.dates(date(1971, 1, 1), date(2069, 12, 31)),
    st.sampled_from(
        ["%Y-%m-%d", "%d/%m/%Y", "%d.%m.%y", "%d %B %Y", "%a %b %d %Y", "%Y%m%d", "%G-W%V-%u"]
    ),
)
def test_any_date_reads_back(day, spelling):
    assert read(day.strftime(spelling), "25/12/2000")[0] == day.isoformat()
