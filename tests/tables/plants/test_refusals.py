"""Bad or ambiguous input gets a message with its place and its fix."""

import zipfile

import openpyxl
import pytest

from selsp.tables import limits

HEADER = "product,production_rate,holding_cost,demand_rate"
NAMES = HEADER.split(",")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("", "the file is empty"),
        (HEADER, "no rows under the header"),
        ("product,holding_cost\nA,1", "row 1: no column for production_rate"),
        ("product,production_rate,holding_cost\nA,9,1", "no column for demand"),
        (HEADER + "\nA,9,about 1,2", "row 2, column C (holding_cost): 'about 1' is not a number"),
        (HEADER + "\nA,9,NaN,2", "'NaN' is not a number"),
        (HEADER + "\nA,1e999,1,2", "'1e999' is not a number"),
        (HEADER + "\nA,9,20%,2", "'20%' is a percentage"),
        (HEADER + "\n\nA,9,,2", "row 3, column C (holding_cost): the cell is empty"),
        (HEADER + "\nA,9,1,2\nA,9,1,2", "row 3, column A (product): 'A' comes twice"),
        (HEADER + "\nA,-9,1,2", "row 2: Product 'A': production_rate is -9.0"),
        (HEADER + "\nA,9,1,20", "utilisation is 2.22"),
        (HEADER + "\nA,9,1,5,2", "row 2, column E: '2' has no header"),
        (HEADER + '\n"A,9,1,2\nB,9,1,2', "row 2: cannot be split into cells"),
        (HEADER + ",Demand rate\nA,9,1,2,3", "column D gives demand_rate too"),
        (HEADER + ",service\nA,9,1,2,1.65", "'1.65' is unclear"),
        (HEADER.replace(",", ";") + "\nA;9.000;1;2", "--set decimal=point or --set decimal=comma"),
        (HEADER.encode() + "\nÉé è,9,1,2\n".encode() + b"\xe9,9,1,2", "row 3: this is not utf-8"),
        (b"PK\x03\x04 cut short", "the workbook is damaged"),
        (b"\xd0\xcf\x11\xe0", "save it as plain .xlsx or CSV"),
        ("<html><table><tr><td>product", "this is a web page"),
        (b"\x01\x00\x00\x00\x00\x02" * 50, "this is not a table"),
    ],
)
def test_message(save, refusal, content, expected):
    message = refusal(path := save(content))
    assert message.startswith(str(path))
    assert expected in message


def test_all_problems_of_all_tables_are_listed_at_once(folder, refusal):
    path = folder(
        products=HEADER + "\nA,x,1,2\nB,9,,2\nC,9,-1,2",
        changeovers=",A,B,C\nA,,?,1\nB,1,,1\nC,1,1,",
    )
    lines = refusal(path).splitlines()
    assert lines[0] == "4 problems:"
    for place in (
        "products.csv, row 2, column B",
        "row 3, column C",
        "row 4",
        "changeovers.csv, row 2, column C",
    ):
        assert any(place in line for line in lines)


def test_a_missing_file_and_a_misspelt_setting(save, refusal, tmp_path):
    assert "check the path" in refusal(tmp_path / "nowhere.csv")
    assert "Did you mean 'storage'?" in refusal(save(HEADER + "\nA,9,1,2"), storge=1)


def test_an_error_cell_is_not_an_empty_one(book, refusal):
    path = book(products=[[], [None, *NAMES, "setup_cost"], [None, "A", 9, 1, 2, "#DIV/0!"]])
    assert "sheet 'products', row 3, column F (setup_cost): '#ERROR'" in refusal(path)


def test_a_formula_without_a_value_is_not_an_empty_cell(book, refusal):
    path = book(products=[[*NAMES, "setup_cost"], ["A", 9, 1, 2, "=2*3"]])
    assert "cell E2: the formula has no saved value" in refusal(path)


def test_too_many_products(save, refusal):
    rows = "".join(f"\nP{index},9,1,0" for index in range(limits.PRODUCTS + 1))
    assert "2,001 products, and the limit is 2,000" in refusal(save(HEADER + rows))


def test_too_many_rows_or_columns(save, refusal):
    assert "rows, and the limit is 5,000,000" in refusal(save("a\n" * (limits.ROWS + 1)))
    assert "columns, and the limit is 5,000" in refusal(save("a," * limits.COLUMNS + "a"))


def test_too_large_a_file(save, refusal):
    with (path := save("")).open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    assert "bytes, and the limit is 1,073,741,824" in refusal(path)


def test_a_workbook_that_unpacks_too_large(book, refusal, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1_000_000)
    with zipfile.ZipFile(path := book(products=[NAMES]), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/media/image.bmp", bytes(1_000_000))
    assert "bytes when unpacked" in refusal(path)


def test_a_stray_cell_in_a_sheets_far_corner(book, refusal):
    workbook = openpyxl.load_workbook(path := book(products=[NAMES, ["A", 9, 1, 2]]))
    workbook.active["ZZ1000000"] = "x"
    workbook.save(path)
    assert "702,000,000 cells, and the limit is 50,000,000" in refusal(path)
