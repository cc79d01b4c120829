"""Files as people save them give the plant that a clean file gives."""

import codecs
import unicodedata
import zipfile

import pytest
import xlwt

from selsp.line import Plant, Product
from selsp.tables.plants.reader import read_plant

HEADER = "product,production_rate,holding_cost,demand_rate,service_level\n"
ROWS = "007,12500.5,0.25,1200,0.95\nCrème brûlée,8000,1.5,300,0.9\n"
CLEAN = HEADER + ROWS
PLANT = Plant(
    products=[
        Product(name="007", production_rate=12500.5, holding_cost=0.25, demand_rate=1200),
        Product(
            name="Crème brûlée",
            production_rate=8000,
            holding_cost=1.5,
            demand_rate=300,
            service_level=0.9,
        ),
    ]
)
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
FORMS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16, big end first": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-le"),
    "Windows code page": CLEAN.encode("cp1252"),
    "separate accents": unicodedata.normalize("NFD", CLEAN),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "declared separator": "sep=;\n" + EUROPEAN,
    "spaces after commas": CLEAN.replace(",", ", "),
    "decimal commas": EUROPEAN,
    "thousands commas": CLEAN.replace("12500.5", '"12,500.5"').replace("1200", '"1,200"'),
    "thousands points": EUROPEAN.replace("12500", "12.500").replace("1200", "1.200"),
    "thousands spaces": EUROPEAN.replace("12500", "12\N{NO-BREAK SPACE}500"),
    "thousands apostrophes": CLEAN.replace("12500", "12'500"),
    "exponents": CLEAN.replace("8000", "8E+03"),
    "currency signs": CLEAN.replace("0.25", "$0.25").replace("1.5", "1.5 €"),
    "case and spacing": " PRODUCT ,Production Rate,holding-cost,DemandRate,Service  level\n" + ROWS,
    "synonyms": "SKU,Line speed,Carrying cost ($/unit),Avg demand,Service target (%)\n" + ROWS,
    "title rows": "Products\nExported by:,Ann, on Monday\n\n" + CLEAN,
    "title with commas": "Line 1, hall 2, site 3\n" + EUROPEAN,
    "blank rows": CLEAN.replace("\n", "\n,,,,\n  \n"),
    "extra columns": "".join(f"x{i},{row},\n" for i, row in enumerate(CLEAN.splitlines())),
    "totals row": CLEAN + "Total,,,1500,\n",
    "header again": HEADER + ROWS.replace("\n", "\n" + HEADER, 1),
    "percent sign": CLEAN.replace("0.95", "95%").replace("0.9", "90 %"),
    "percent without a sign": CLEAN.replace("0.95", "95").replace("0.9", "90"),
    "zeros kept by a formula": CLEAN.replace("007", '"=""007"""'),
}


@pytest.mark.parametrize("form", FORMS)
def test_text_file(save, form):
    assert read_plant(save(FORMS[form])) == PLANT


def test_workbook_with_notes_titles_and_numbers_as_text(book):
    rows = [
        ["Products"],
        [],
        [None, *HEADER.strip().split(",")],
        [None, "007", "12.500,5", 0.25, 1200, "95%"],
        [None, "Crème brûlée", 8000, "1,5", 300, 90],
    ]
    assert read_plant(book(Notes=[["Ask Ann"]], Sheet2=rows)) == PLANT


CELLS = [
    HEADER.strip().split(","),
    ["007", 12500.5, 0.25, 1200, 0.95],
    ["Crème brûlée", 8000, 1.5, 300, 0.9],
]


def write_ods(path, rows, more=""):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p>'
        return f'<table:table-cell office:value-type="float" office:value="{value}">'

    cells = ("".join(f"{cell(value)}</table:table-cell>" for value in row) for row in rows)
    body = "".join(f"<table:table-row>{row}</table:table-row>" for row in cells)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml",
            '<office:document-content><table:table table:name="products">'
            f"{body}{more}</table:table></office:document-content>",
        )
    return path


def test_an_ods_workbook(tmp_path):
    assert read_plant(write_ods(tmp_path / "plant.ods", CELLS)) == PLANT


def test_an_ods_workbook_that_repeats_a_cell_without_end(tmp_path, refusal):
    repeated = (
        '<table:table-row table:number-rows-repeated="1000000"><table:table-cell '
        'table:number-columns-repeated="16000" office:value-type="float" office:value="1"/>'
        "</table:table-row>"
    )
    assert "too large" in refusal(write_ods(tmp_path / "plant.ods", CELLS, repeated))


def test_an_xls_workbook_whole_and_cut_short(tmp_path, refusal):
    workbook = xlwt.Workbook()
    sheet = workbook.add_sheet("products")
    for row, cells in enumerate(CELLS):
        for column, cell in enumerate(cells):
            sheet.write(row + 1, column + 1, cell)
    workbook.save(path := tmp_path / "plant.xls")
    assert read_plant(path) == PLANT
    path.write_bytes(path.read_bytes()[:1500])
    assert "damaged" in refusal(path)


def test_a_workbook_whose_rows_are_numbered_from_zero(book, tmp_path):
    with (
        zipfile.ZipFile(book(products=CELLS)) as source,
        zipfile.ZipFile(path := tmp_path / "export.xlsx", "w") as export,
    ):
        for name in source.namelist():
            export.writestr(name, source.read(name).replace(b'<row r="1"', b'<row r="0"'))
    assert read_plant(path) == PLANT


def test_a_workbooks_own_numbers_are_exact_and_never_thousands(book):
    rows = [HEADER.split(",")[:4], [1001, 9.125, 1.23456789e-11, "2,5"], [1002, "9.125", 1, "0,5"]]
    first, second = read_plant(book(products=rows)).products
    assert (first.name, first.production_rate, first.holding_cost) == (
        "1001",
        9.125,
        1.23456789e-11,
    )
    assert second.production_rate == 9125


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *(("Сок яблочный", "cp1251"), ("Żółty ser łagodny", "cp1250"), ("りんごジュース", "cp932")),
        *((name, "gbk") for name in ("苹果汁", "牛奶", "矿泉水", "不锈钢螺丝", "绿茶 500ml")),
        *((name, "cp949") for name in ("사과 주스", "우유", "생수", "스테인리스 나사", "녹차")),
    ],
)
def test_other_code_pages_are_guessed_aloud(save, caplog, name, encoding):
    path = save(CLEAN.replace("Crème brûlée", name).encode(encoding))
    assert read_plant(path).names[1] == name
    assert f"read as {encoding}" in caplog.text


def test_an_encoding_can_be_named(save):
    assert read_plant(save(CLEAN.encode("cp850")), encoding="cp850") == PLANT


def test_the_decimal_mark_can_be_named(save):
    path = save("product;production_rate;holding_cost;demand_rate\nA;9000;1,250;7\n")
    assert read_plant(path, decimal="comma").products[0].holding_cost == 1.25
    assert read_plant(path, decimal="point").products[0].holding_cost == 1250


def test_what_is_left_out_is_said(save, caplog):
    read_plant(save(HEADER.strip() + ",setup tme\n" + ROWS + "Total,,,1500\n"))
    assert "left out row 4 (totals)" in caplog.text
    assert "if 'setup tme' is setup_time, rename it" in caplog.text
