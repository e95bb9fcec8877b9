"""The settings and tables pages say what the code does."""

import re
import typing

import pytest
import tables_page
import yaml

from chardemand import settings
from chardemand.cli import app
from chardemand.settings.paths import PROJECT
from chardemand.warehouse.connection import open_results
from chardemand.warehouse.tables import result_keys, result_tables

SETTINGS_PAGE = (PROJECT / "docs" / "settings.md").read_text(encoding="utf-8")
PAGES = [*sorted(PROJECT.glob("*.md")), *sorted((PROJECT / "docs").glob("*.md"))]


def documented(header):
    """Each key in the page's tables with this first heading, and the other cells of its row."""
    rows = {}
    for table in re.findall(rf"^\| {header} \|.*?(?:\n\n|\Z)", SETTINGS_PAGE, re.M | re.S):
        for line in table.strip().splitlines()[2:]:
            first, *others = (cell.strip() for cell in line.split("|")[1:-1])
            rows |= dict.fromkeys(re.findall(r"`(\w+)`", first), others)
    return rows


@pytest.mark.parametrize(
    ("header", "schema"),
    [("Key", settings.Settings), ("Key of a specification", settings.Specification)],
)
def test_every_setting_is_listed_with_its_default_and_choices(header, schema):
    rows = documented(header)
    assert {*rows, "characteristics"} == set(schema.model_fields)
    for key, (default, meaning) in rows.items():
        field = schema.model_fields[key]
        if field.default not in (None, [], {}) and key != "specifications":
            assert field.default in [yaml.safe_load(one) for one in re.findall("`(.*?)`", default)]
            for choice in re.findall(r"'(\w+)'", str(typing.get_args(field.annotation))):
                assert choice in default + meaning


def test_every_key_of_a_definition_and_every_command_is_listed():
    assert set(documented("Key of a definition")) == set(settings.Characteristic.model_fields)
    commands = {one.name or one.callback.__name__ for one in app.registered_commands}
    assert set(re.findall(r"^\| `chardemand (\w+)", SETTINGS_PAGE, re.M)) == commands


def test_the_example_studies_are_valid():
    example = yaml.safe_load(re.search(r"```yaml\n(.*?)```", SETTINGS_PAGE, re.S)[1])
    assert list(settings.load_settings(example).specifications) == ["baseline", "with_book"]
    real = settings.read_study_file(PROJECT / "examples" / "us_large_caps.yml")
    assert len(settings.Settings.parse(real).characteristics) == 6


def test_the_tables_page_is_what_the_models_declare():
    assert tables_page.PAGE.read_text(encoding="utf-8") == tables_page.render()


def test_the_warehouse_holds_the_documented_tables_and_describes_them(demo):
    in_main = demo.query(
        "select table_name from information_schema.tables where table_schema = 'main'"
    )
    assert set(in_main.table_name) == set(result_keys())
    sections = dict(re.findall(r"### `(\w+)`\n(.*?)(?=\n#|\Z)", tables_page.render(), re.S))
    with open_results(demo.path) as connection:
        for table in result_tables(connection):
            assert table.description.strip() in sections[table.name]
            listed = re.findall(r"^\| \**`(\w+)`\** \| (.*) \|$", sections[table.name], re.M)
            assert listed == [(one.name, one.description.strip()) for one in table.columns]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", one).replace(" ", "-") for one in headings]
