"""Exports as business programs write them. The expected figures are worked out by hand."""

from datetime import date, timedelta
from statistics import mean, stdev

import pytest

from selsp.tables import limits
from selsp.tables.sheets import text_files


def demand(**sales):
    return {name: pytest.approx((mean(own), stdev(own))) for name, own in sales.items()}


# On 6, 7 and 8 May 2024, Soap sells 12, 0 and 30, and Gel sells 0, 9 and 0.
DAYS = demand(Soap=[12, 0, 30], Gel=[0, 9, 0])
SOAP = demand(Soap=[12, 0, 30])
PERIODS = demand(Soap=[8, 16, 4, 12], Gel=[3, 0, 9, 1])


def lines(header, first="Soap,12", second="Gel,9", third="Soap,30", more=""):
    return f"{header}\n2024-05-06,{first}\n2024-05-07,{second}\n2024-05-08,{third}\n{more}"


def wide(header, soap="8,16,4,12", gel="3,0,9,1"):
    return f"{header}\nSoap,{soap}\nGel,{gel}\n"


PLAIN = "date,product,quantity"
READ = {
    "every issue is negative": lines(PLAIN, "Soap,-12", "Gel,9-", "Soap,(30)"),
    "issues with a reversal": lines(
        "Pstng Date,Material,MvT,Qty in Un. of Entry",
        *("Soap,601,-12", "Gel,601,-9", "Soap,601,-30", "2024-05-07,Soap,602,2"),
    ),
    "issues without signs": lines(
        "BUDAT,MATNR,BWART,MENGE",
        *("Soap,261,12", "Gel,261,9", "Soap,261,30", "2024-05-07,Gel,262,1"),
    ),
    "money with a sign": lines("Day,Item,Amount,Boxes out", "Soap,$5,12", "Gel,$7,9", "Soap,$9,30"),
    "money without": lines("Day,Item,Amount,Crates", "Soap,500,12", "Gel,700,9", "Soap,900,30"),
    "cases": lines("Order Date,SKU,Cases"),
    "a plain amount": lines("date,product,amount"),
    "keys": lines("OrderDate,ProductKey,OrderQuantity"),
    "Power BI": lines("Sales[Date],Sales[Product],Sales[Qty]"),
    "numbered items and a sold-to party": lines(
        "Billing Date,Item,Sold-to,Material,Billed Qty",
        *("10,77,Soap,12", "10,78,Gel,9", "20,78,Soap,30"),
    ),
    "a cancelled line": lines(
        f"{PLAIN},status", "Soap,12,Done", "Gel,9,Done", "Soap,30,", "2024-05-07,Soap,900,Canceled"
    ),
    "a reason for rejection": lines(
        f"{PLAIN},Reason for rejection", more="2024-05-07,Soap,5,Too dear"
    ),
    "totals without a label": lines(
        f"{PLAIN},unit", "Soap,12,KG", "Gel,9,PC", "Soap,30,KG", ",,42,KG\n,,9,PC"
    ),
    "subtotals": f"{PLAIN}\n2024-05-06,Soap,12\n2024-05-08,Soap,30\n,Soap,42\n"
    "2024-05-07,Gel,9\n,Gel,9\n,,51",
    "group headers": f"{PLAIN}\nSoap (2),,42\n2024-05-06,Soap,12\n2024-05-08,Soap,30\n"
    "Gel (1),,9\n2024-05-07,Gel,9",
    "a list with rules and a footer": "Sales list\n|Date|Material|Quantity|\n|----|----|----|\n"
    "|06.05.2024|Soap|12|\n|07.05.2024|Gel|9|\n|08.05.2024|Soap|30|\n|*||51|\nPrinted by Ann",
    "dates in the first row and further steps": "Created,Product,Quantity,Start,End,Step\n"
    "2024-05-06 07:00,Soap,12,2024-05-07 07:00,2024-05-09 07:00,Mix\n,,,,,Fill\n"
    "2024-05-07 07:00,Gel,9,2024-05-08 07:00,2024-05-09 07:00,Mix\n,,,,,Fill\n"
    "2024-05-08 07:00,Soap,30,2024-05-09 07:00,2024-05-11 07:00,Mix",
    "Odoo's orders": "Order Reference,Order Date,Status,Order Lines/Product,Order Lines/Quantity\n"
    "S1,2024-05-06,Sales Order,Soap,5\n,,,Soap,7\nS2,2024-05-07,Quotation,Gel,3\n,,,Soap,4\n"
    "S3,2024-05-07,Locked,Gel,9\nS4,2024-05-08,Sales Order,Soap,30",
    "Shopify's orders": "Name,Email,Total,Financial Status,Created at,Lineitem quantity,Lineitem "
    "name\n#1,a,9,paid,2024-05-06,12,Soap\n#2,b,9,voided,2024-05-07,2,Gel\n#2,,,,2024-05-07,2,Soap\n"
    "#3,c,9,paid,2024-05-07,9,Gel\n#4,d,9,paid,2024-05-08,30,Soap",
    "in and out": lines("Date,Item,Qty In,Qty Out", "Soap,50,12", "Gel,0,9", "Soap,0,30"),
    "letter case": lines(PLAIN, third="SOAP,30"),
    "Chinese": lines("订单日期,产品名称,销售数量").encode("gbk"),
}


@pytest.mark.parametrize("export", READ)
def test_order_lines(save, fit, export):
    assert fit(save(READ[export])) == DAYS


def doubled(header):
    return wide(header, "8,800,16,1600,4,400,12,1200", "3,90,0,0,9,270,1,30")


ROWS = {
    "weeks": (wide("sku,W1,W2,W3,W4"), "week"),
    "weeks over New Year": (wide("sku,KW 51,KW 52,KW 1,KW 2"), "week"),
    "days": (wide("item_id,d_1,d_2,d_3,d_4"), "day"),
    "months": (wide("sku,Nov,Dec,Jan,Feb"), "month"),
    "months with short years": (wide("sku,Nov 23,Dec 23,Jan 24,Feb 24"), "month"),
    "bare numbers": (wide("sku,1,2,3,4"), "week"),
    "years": (wide("sku,2020,2021,2022,2023"), "year"),
    "year-weeks": (wide("sku,202351,202352,202401,202402"), "week"),
    "months yet to come": (wide("sku,Jan,Feb,Mar,Apr,May,Jun"), "month"),
    "a pivot table": (
        wide("Row Labels,Jan,Feb,Mar,Apr,Grand Total", "8,16,4,12,40", "3,,9,1,13")
        + "Grand Total,11,16,13,13,53",
        "month",
    ),
    "a subtotal": (wide("sku,Jan,Feb,Mar,Apr") + "Bath total,11,16,13,13", "month"),
    "a quarter among its months": (
        wide("sku,Jan,Feb,Mar,Q1,Apr,Q2", "8,16,4,28,12,12", "3,0,9,12,1,1"),
        "month",
    ),
    "other columns and scaled figures": (
        wide(
            "Product_Code,Cost,W0,W1,W2,W3,MIN,Scaled 0,Scaled 1,Scaled 2,Scaled 3",
            *("2.5,8,16,4,12,4,0.3,1,0,0.7", "1.5,3,0,9,1,0,0.3,0,1,0.1"),
        ),
        "week",
    ),
    "quantities and values": (
        doubled("sku," + ",".join(f"Qty 2024-0{m},Value 2024-0{m}" for m in range(1, 5))),
        "month",
    ),
    "measures under the months": (doubled(",Jan,,Feb,,Mar,,Apr,\nsku" + ",Qty,Value" * 4), "month"),
    "a remark at the foot": (wide("sku,W1,W2,W3,W4") + "\nSource: ERP export,,,,\n", "week"),
    "years over the months": (wide(",2023,,2024,\nsku,Nov,Dec,Jan,Feb"), "month"),
    "a column of years": (
        "sku,Year,Jan,Feb,Nov,Dec\nSoap,2023,,,8,16\nSoap,2024,4,12,,\nGel,2023,,,3,0\nGel,2024,9,1,,",
        "month",
    ),
}


@pytest.mark.parametrize("export", ROWS)
def test_a_row_a_product(save, fit, export):
    content, unit = ROWS[export]
    assert fit(save(content), f"--per {unit}") == PERIODS


def test_the_groups_of_a_pivot_table_are_no_products(save, fit):
    table = "sku,Jan,Feb\nDrinks,30,33\nCola,10,11\nLime,20,22\nSnacks,12,14\nChips,5,6\nNuts,7,8"
    assert list(fit(save(table), "--per month")) == ["Cola", "Lime", "Chips", "Nuts"]


def coded(header):
    """One order a day, of products that have numbers."""
    codes = (10023, 10045, 10023, 10045, 10023, 10077)
    return header + "".join(f"\n2024-01-0{n + 1},{code},{n + 3}" for n, code in enumerate(codes))


def series(header, dates):
    rows = zip(dates.split(";"), (8, 16, 4, 12), strict=True)
    return f"{header},product,quantity\n" + "".join(f"{when},Soap,{sold}\n" for when, sold in rows)


@pytest.mark.parametrize(
    ("header", "dates", "period", "in_a_year"),
    [
        ("date", "2024-01;2024-02;2024-03;2024-04", "month", 12),
        ("Year,Month", "2023,11;2023,12;2024,1;2024,2", "month", 12),
        ("Jahr,Monat", "2023,Nov;2023,Dez;2024,Jan;2024,Feb", "month", 12),
        ("month", "Nov;Dec;Jan;Feb", "month", 12),
        ("week", "202401;202402;202403;202404", "week", 365 / 7),
        ("Calendar week", "01.2024;02.2024;03.2024;04.2024", "week", 365 / 7),
        ("period", "202420;202421;202422;202423", "week", 365 / 7),
        ("date", "W51 2023;W52 2023;W01 2024;W02 2024", "week", 365 / 7),
        ("week", "2024-03-18;2024-03-25;2024-04-04;2024-04-08", "week", 365 / 7),
        ("week", "2024-03-15;2024-03-22;2024-03-28;2024-04-05", "week", 365 / 7),
        ("date", "2023-04-01;2023-07-01;2023-10-01;2024-01-01", "quarter", 4),
        ("date", "2023-03-31;2023-06-30;2023-09-30;2023-12-31", "quarter", 4),
        ("date", "2023Q3;2023-Q4;Q1 2024;Q2/2024", "quarter", 4),
        ("Year,Quarter", "2023,Q3;2023,Q4;2024,Q1;2024,Q2", "quarter", 4),
        ("date", "2020-01-01;2021-01-01;2022-01-01;2023-01-01", "year", 1),
    ],
)
def test_the_period_comes_from_header_form_and_spacing(save, fit, header, dates, period, in_a_year):
    fitted = fit(save(series(header, dates)), "--per year")
    assert fitted == {"Soap": pytest.approx((10 * in_a_year, (80 / 3 * in_a_year) ** 0.5))}
    assert f"read 4 {period}s" in fit.said
    assert "did not use" not in fit.said


def test_two_months_are_months(save, fit):
    path = save("month,product,quantity\n2024-06,Soap,600\n2024-07,Soap,620")
    assert fit(path, "--per month") == demand(Soap=[600, 620])


def test_a_moved_week_among_many_needs_no_header(save, fit):
    days = [date(2024, 1, 1) + timedelta(7 * week + 3 * (week == 4)) for week in range(9)]
    path = save("date,Soap\n" + "".join(f"{day},70\n" for day in days))
    assert fit(path, "--per week") == {"Soap": (70, 0)}
    assert fit(path, "--period day")["Soap"][0] == pytest.approx(630 / 57)


def test_months_are_calendar_months(save, fit):
    ends = [date(2024, month + 1, 1) - timedelta(1) for month in range(1, 11)]
    rows = "".join(f"{end.replace(day=1)},Soap,20\n{end},Soap,{end.month}\n" for end in ends)
    assert fit(save(f"{PLAIN}\n{rows}"), "--per month") == demand(Soap=range(21, 31))


def test_product_codes_may_look_like_dates(save, fit):
    path = save(lines(PLAIN, "10-12-20,12", "11-12-20,9", "10-12-20,30"))
    assert fit(path) == {"10-12-20": DAYS["Soap"], "11-12-20": DAYS["Gel"]}


def test_the_lines_of_one_product(save, fit):
    path = save("date,units\n2024-05-06,5\n2024-05-06,7\n2024-05-08,30")
    assert fit(path) == demand(units=[12, 0, 30])


STOPS = {
    "unknown headers": (
        "Bonnr,Bondatum,Geur,Flessen\n701,2024-05-06,Soap,12\n702,2024-05-07,Gel,9\n"
        "703,2024-05-08,Soap,30",
        "no header names the product",
    ),
    "money beside an unknown count": (
        lines("date,product,Amount,Sent", "Soap,500,12", "Gel,700,9", "Soap,900,30"),
        "'Amount' may be money",
    ),
    "two quantities": (
        lines("date,product,Asked qty,Sent qty", "Soap,12,10", "Gel,9,9", "Soap,30,0"),
        "may be the quantity",
    ),
    "issues and a receipt": (
        lines(PLAIN, "Soap,-12", "Gel,-9", "Soap,-30", "2024-05-07,Soap,55"),
        "3 of 4 quantities are negative",
    ),
    "movement types": (
        lines(
            "Posting Date,Material,Movement Type,Quantity",
            *("Soap,601,-12", "Gel,601,-9", "Soap,601,-30"),
            "2024-05-07,Soap,101,99\n2024-05-07,Gel,311,-4\n2024-05-07,Gel,311,4",
        ),
        "'101' 63%",
    ),
    "a ledger": (
        lines(
            f"{PLAIN},Type", "Soap,12,Sale", "Gel,9,Sale", "Soap,30,Sale", "2024-05-07,Gel,50,In"
        ),
        "may not be demand",
    ),
    "Odoo's moves": (
        lines(
            "Date,Product,Quantity,From,To",
            *(f"{sale},WH/Stock,Partners/Customers" for sale in ("Soap,12", "Gel,9", "Soap,30")),
            "2024-05-07,Gel,50,Partners/Vendors,WH/Hall 2",
        ),
        "may not be demand",
    ),
    "a forecast under the sales": (
        "sku,Figure,2024-05-06,2024-05-07,2024-05-08\nSoap,Sold,12,0,30\nSoap,Forecast,9,9,9\n"
        "Gel,Sold,0,9,0",
        "may not be demand",
    ),
    "mostly cancelled": (
        lines(f"{PLAIN},status", more="2024-05-07,Soap,40,Cancelled\n2024-05-07,Gel,40,Void"),
        "most of the quantity would be left out",
    ),
    "a line without a date": (lines(PLAIN, second="Gel,9\n,Soap,7"), "row 4, column A (date)"),
    "a line without a quantity": (lines(PLAIN, more="2024-05-08,Gel,"), "the cell is empty"),
    "pieces and boxes": (
        lines(f"{PLAIN},UoM", more='2024-05-07,"Oil, 1 l",6,PC\n2024-05-07,"Oil, 1 l",1,BOX'),
        "'Oil, 1 l' is counted in 'BOX', 'PC'",
    ),
    "an invoice number among products": (
        lines("date,Invoice No,Soap,Gel", "81,12,0", "85,0,9", "86,30,0"),
        "'Invoice No' may not be products",
    ),
    "stores under one date": (
        lines("date,store,Soap,Gel", "N,5,0", "N,0,9", "N,30,0", "2024-05-06,S,7,0"),
        "'2024-05-06' comes twice",
    ),
}


@pytest.mark.parametrize("export", STOPS)
def test_the_first_advice_of_a_stop_gives_the_right_demand(save, fit, export):
    content, cause = STOPS[export]
    path = save(content)
    assert cause in fit.stops(path)
    advice = [one for one in fit.advice(path) if one != "--ignore status"]
    assert fit(path, advice[0]) == DAYS


def test_advice_is_spelt_as_settings_where_the_command_has_no_such_flags(save, cli):
    plant = save("product,rate,holding cost,setup time\nSoap,99,1,0.1\nGel,99,1,0.1")
    sales = save(STOPS["unknown headers"][0], "sales.csv")
    _, said = cli("plan", plant, "--history", sales, code=2)
    assert "--set product_column=Geur --set quantity_column=Flessen\n" in said


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("0033,2024,1,10\n0033,2024,2,30\n0034,2024,1,5", "", "there is no header"),
        ("Soap,2024,1,10\nSoap,2024,2,30\nGel,2024,1,5", "", "there is no header"),
        (STOPS["unknown headers"][0], "--ignore Geur", "cannot tell how to read"),
        (lines("date,product,Amount", "Soap,$5", "Gel,$7", "Soap,$9"), "", "only money"),
        (lines("date,product,Sales", "Soap,5.99", "Gel,7.25", "Soap,9"), "", "may be money"),
        (lines(PLAIN, "Soap,-12", "Gel,-9", "Soap,3"), "--set returns=net", "are negative"),
        (lines(PLAIN), "--set sign=negative", "no quantity is negative"),
        (lines(PLAIN), "--where product=Foam", "no sales are left"),
        (lines(PLAIN), "--period fortnight", "or a number of days"),
        (lines(PLAIN), "--where product", "write HEADER=VALUE"),
        (lines(PLAIN, more=",Gel,40\n,Gel,41"), "--set incomplete=skip", "most of the quantity"),
        (lines(PLAIN, ",12", ",9", ",30"), "", "'product' may tell products apart"),
        ("sku,FY,Jan,Feb\nSoap,FY23,1,2\nSoap,FY24,3,5", "", "'FY' seems to hold years"),
        (lines(PLAIN, more="2024-04,Soap,300"), "", "some dates are days and some are months"),
        (coded("date,Werkstoff,Abgang"), "", "--product Werkstoff"),
        (coded("Tag,Nr,Stk"), "", "--product Nr"),
        ("product,quantity\nSoap,12\nGel,9", "", "found no dates"),
        ("Jan,Feb,Mar\n1,2,3", "", "found no"),
        ("week,day,product,qty\n1,1,Soap,3\n2,1,Soap,4", "", "cannot tell the dates"),
        ("year,month,week,A\n2024,1,1,3\n2024,1,2,4\n2024,2,1,4", "", "cannot tell the dates"),
        (wide("sku,Jan,Feb,Jan,Feb"), "", "'Jan' heads two columns"),
        ("Sum of Revenue\n" + wide("Row Labels,Jan,Feb,Mar,Apr"), "", "may not be a quantity"),
    ],
    ids=lambda value: value[:24],
)
def test_a_stop_names_its_cause(save, fit, content, options, cause):
    assert cause in fit.stops(save(content), options)


@pytest.mark.parametrize(
    ("export", "options", "soap"),
    [
        ("a cancelled line", "--ignore status", [12, 900, 30]),
        ("a cancelled line", "--where status=Done,Canceled,", [12, 900, 30]),
        ("a cancelled line", "--where 'status!=can*' --where product=soap", [12, 0, 30]),
        ("money without", "--quantity Amount", [500, 0, 900]),
        ("money without", "--quantity C", [500, 0, 900]),
        ("issues with a reversal", "--set returns=net", [12, -2, 30]),
        ("letter case", "--set letter_case=keep", [12, 0, 0]),
    ],
)
def test_options_overrule_a_guess(save, fit, export, options, soap):
    assert fit(save(READ[export]), options)["Soap"] == demand(Soap=soap)["Soap"]


def test_a_pivot_tables_blank_labels_can_be_filled_in(save, fit):
    path = save("product,date,qty\nSoap,2024-05-06,12\n,2024-05-08,30\nGel,2024-05-07,9")
    assert fit(path, fit.advice(path)[1]) == DAYS


def test_dates_a_fortnight_apart_are_asked_about(save, fit):
    path = save(series("date", "2024-01-01;2024-01-15;2024-01-29;2024-02-12"))
    assert fit(path, fit.advice(path)[0])["Soap"][0] == pytest.approx(10 / 14)


def test_a_stray_year_does_not_dilute_the_demand(save, fit):
    days = "".join(f"2024-05-{day:02},Soap,8\n" for day in range(1, 20))
    path = save(f"{PLAIN}\n1970-01-01 00:00,Soap,8\n{days}")
    assert fit(path, fit.advice(path)[0]) == {"Soap": (8, 0)}


def test_the_first_notes_say_what_was_understood(save, fit):
    content = lines(
        f"{PLAIN},unit,state",
        *("Soap,12,KG,done", "Gel,9,KG,done", "Soap,30,KG,done"),
        "2024-05-07,Gel,6,KG,cancel\n2024-05-07,Gel,-3,KG,done\n,,54,KG,",
    )
    fit(path := save(content))
    assert fit.said.replace(f"{path}: ", "").splitlines()[:5] == [
        "read order lines, with 'date' as the date, 'product' as the product and 'quantity' as "
        "the quantity",
        "read 3 days, from 2024-05-06 to 2024-05-08; quantities are in 'KG'",
        "left out 3 of 6 rows, and 15% of the quantity",
        "left out row 7 (totals without a label)",
        "left out row 5 ('state' is 'cancel'; --ignore state counts them), 10% of the quantity",
    ]


def test_a_folder_of_exports_with_columns_in_any_order(save, fit):
    save(f"{PLAIN}\n06/05/2024,Soap,12\n07/05/2024,Gel,9", "sales/a.csv")
    folder = save("Qty;SKU;Date\n30;Soap;08/05/2024", "sales/b.csv").parent
    assert fit(folder, "--set date_order=dmy") == DAYS


def test_exports_that_overlap_do_not_count_twice_unasked(save, fit):
    save(lines(PLAIN), "sales/may.csv")
    folder = save(f"{PLAIN}\n2024-05-08,Soap,30", "sales/again.csv").parent
    assert "seem to hold the same sales" in fit.stops(folder)
    assert fit(folder, fit.advice(folder)[0])["Soap"][0] == 24


def test_a_file_for_each_year_is_not_added_up_as_one_year(save, fit):
    save("sku,Jan,Feb\nSoap,1,2", "sales/2023.csv")
    assert "Add the years" in fit.stops(save("sku,Jan,Feb\nSoap,3,5", "sales/2024.csv").parent)


def test_a_sheet_for_each_store(book, fit):
    north = [PLAIN.split(","), ["2024-05-06", "Soap", 5], ["2024-05-08", "Soap", 30]]
    path = book(North=north, South=[north[0], ["2024-05-06", "Soap", 7]])
    everything, first = fit.advice(path)
    assert fit(path, everything) == SOAP
    assert fit(path, first) == demand(Soap=[5, 0, 30])


def test_blocks_of_rows_do_not_show_in_the_result(save, fit, monkeypatch):
    monkeypatch.setattr(text_files, "_CHUNK_ROWS", 3)
    monkeypatch.setattr(text_files, "_BLOCK_CELLS", 1)
    assert fit(save(READ["Odoo's orders"])) == DAYS
    late = "date;product;qty\n05/06/2024;A;1.000\n05/06/2024;A;2\n05/13/2024;A;0,5\n"
    assert fit(save(late))["A"][0] == pytest.approx(1002.5 / 8)
    assert "row 6, column D: '200' has no" in fit.stops(
        save(lines(PLAIN, more="\n2024-05-08,A,1,200"))
    )


def test_too_many_rows(save, fit, monkeypatch):
    monkeypatch.setattr(limits, "HISTORY_ROWS", 2)
    assert "3 rows, and the limit is 2" in fit.stops(save(lines(PLAIN)))
