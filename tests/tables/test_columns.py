from pathlib import Path

import pytest

from selsp.tables import columns
from selsp.tables.headers import match_header
from selsp.tables.reading import Settings

PAGES = Path(__file__).parents[2] / "docs/reference"
REFERENCE = "".join(
    (PAGES / name).read_text("utf-8") for name in ("plant-files.md", "histories.md")
)
TABLES = {
    name: table
    for name, table in vars(columns).items()
    if name.isupper() and isinstance(table, tuple)
}


@pytest.mark.parametrize("name", sorted(TABLES.keys() - {"SETTINGS"}))
def test_each_synonym_finds_its_own_column_and_is_in_the_reference(name):
    for column in TABLES[name]:
        for spelling in filter(None, map(str.strip, [column.name, *column.synonyms.split(",")])):
            assert match_header(spelling, TABLES[name]).column is column
            assert spelling in REFERENCE


def test_each_setting_is_in_the_reference():
    assert [name for name in Settings.model_fields if f"`{name}`" not in REFERENCE] == []
