import numpy as np
import pytest

from selsp.tables.plants.reader import read_plant

PRODUCTS = (
    "product,group,production_rate,holding_cost,demand_rate\n"
    "A,Light,9,1,1\n007,light,9,1,1\nC,Dark,9,1,1"
)
TIMES = [[0, 1, 2], [3, 0, 4], [5, 6, 0]]
FORMS = {
    "clean": ",A,007,C\nA,0,1,2\n007,3,0,4\nC,5,6,0",
    "rows and columns in other orders": "from/to,C,A,007\n007,4,3,0\nC,0,5,6\nA,2,0,1",
    "empty diagonal": ",A,007,C\nA,,1,2\n007,3,,4\nC,5,6,",
    "marked diagonal": ",A,007,C\nA,x,1,2\n007,3,-,4\nC,5,6,9999",
    "label rows": "Week 12\nProdukt,A,007,C\nKode,41,42,43\nGroup,Light,Light,Dark\n"
    ",,,\nA,0,1,2\n007,3,0,4\nC,5,6,0",
    "label column": "Group,,A,007,C\nLight,A,0,1,2\nLight,007,3,0,4\nDark,C,5,6,0",
    "lost zeros and case": ",a,7,c\na,0,1,2\n7,3,0,4\nc,5,6,0",
    "a product that is not made": ",A,Z,007,C\nA,0,8,1,2\nZ,8,0,8,8\n007,3,8,0,4\nC,5,8,6,0",
    "rows": "From,To,Time\nA,007,1\nA,C,2\n007,A,3\n007,C,4\nC,A,5\nC,007,6",
    "groups with exceptions": "from,to,time\nLight,Light,1\n007,A,3\nLight,Dark,2\n"
    "007,Dark,4\nDark,Light,6\nC,A,5",
}


@pytest.mark.parametrize("form", FORMS)
def test_form(folder, form):
    plant = read_plant(folder(products=PRODUCTS, changeovers=FORMS[form]))
    assert plant.setup_times().tolist() == TIMES


def test_a_groups_diagonal_is_the_change_within_it(folder):
    plant = read_plant(folder(products=PRODUCTS, changeovers=",Light,Dark\nLight,1,2\nDark,5,"))
    assert plant.setup_times().tolist() == [[0, 1, 2], [1, 0, 2], [5, 5, 0]]


@pytest.mark.parametrize(
    "tables",
    [
        {"changeovers": "from/to (min)" + FORMS["clean"]},
        {"changeovers": "Changeover times in minutes\n" + FORMS["clean"]},
        {"changeovers (min)": FORMS["clean"]},
        {"changeovers": FORMS["rows"].replace("Time", "Time (min)")},
        {"changeovers": FORMS["rows"].replace("Time", "Minutes")},
    ],
)
def test_unit(folder, tables):
    plant = read_plant(folder(products=PRODUCTS, **tables))
    assert plant.setup_times() == pytest.approx(np.array(TIMES) / 1440)


def test_a_products_name_is_not_the_unit(folder):
    products = "product,rate,holding_cost,demand\nRice (10 min),9,1,1\nB,9,1,1"
    path = folder(products=products, changeovers=",Rice (10 min),B\nRice (10 min),0,1\nB,2,0")
    assert read_plant(path).changeover_times == ((0, 1), (2, 0))


def test_costs_and_the_products_own_setups_for_pairs_left_out(folder):
    products = "product,rate,holding_cost,demand,setup_time,setup_cost\nA,9,1,1,7,70\nB,9,1,1,8,80"
    plant = read_plant(folder(products=products, changeovers="from,to,time,cost\nA,B,1,10"))
    assert plant.changeover_times == ((0, 1), (7, 0))
    assert plant.changeover_costs == ((0, 10), (70, 0))


def test_matrices_of_times_and_costs_in_a_workbook(book):
    matrix = [[None, 1, 2], [1, None, 1.125], [2, 2, None]]
    products = [["product", "rate", "holding cost", "demand"], [1, 9, 1, 1], [2, 9, 1, 1]]
    plant = read_plant(book(Products=products, Setups=matrix, changeover_costs=matrix))
    assert plant.changeover_times == plant.changeover_costs == ((0, 1.125), (2, 0))


@pytest.mark.parametrize(
    ("changeovers", "expected"),
    [
        (FORMS["clean"].replace("5,6", "5,"), "no time from C to 007"),
        (FORMS["clean"].replace("5,6", "5,-6"), "row 4, column C (007): '-6' is negative"),
        (",Light,Dark\nLight,#REF!,2\nDark,5,", "'#REF!' is not a number"),
        (FORMS["clean"] + "\nC,1,1,0", "two rows for 'C'"),
        (FORMS["clean"][1:], "the header lacks its corner"),
        ("to/from" + FORMS["clean"], "rows must be 'from'"),
        (FORMS["rows"] + "\nA,C,9", "row 8: the same changeover as"),
        (
            FORMS["rows"] + "\nDrak,A,9",
            "row 8: Unknown product or group 'Drak'. Did you mean 'Dark'?",
        ),
        (",X,Y\nX,0,1\nY,1,0", "found neither the columns from, to and time, nor a matrix"),
    ],
)
def test_refusal(folder, refusal, changeovers, expected):
    assert expected in refusal(folder(products=PRODUCTS, changeovers=changeovers))
