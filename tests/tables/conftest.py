"""Small files of our own, written as a user's program would."""

import openpyxl
import pytest

from selsp.core.errors import InputError
from selsp.tables.plants.reader import read_plant


@pytest.fixture
def save(tmp_path):
    """Write text or bytes under a name, and return the path."""

    def write(content, name="products.csv"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def folder(save):
    """Write a CSV file for each keyword, and return their folder."""

    def write(**tables):
        files = [save(text, f"plant/{name}.csv") for name, text in tables.items()]
        return files[0].parent

    return write


@pytest.fixture
def book(tmp_path):
    """Write a sheet of rows for each keyword, with another library than the product's."""

    def write(**sheets):
        workbook = openpyxl.Workbook()
        workbook.remove(workbook.active)
        for name, rows in sheets.items():
            sheet = workbook.create_sheet(name)
            for row in rows:
                sheet.append(row)
        workbook.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return write


@pytest.fixture
def refusal():
    """The message with which a reader refuses its input."""

    def read(*arguments, reader=read_plant, **settings):
        with pytest.raises(InputError) as error:
            reader(*arguments, **settings)
        return str(error.value)

    return read
