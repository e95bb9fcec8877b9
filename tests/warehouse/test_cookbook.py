"""The cookbook's queries run as written, and give the same answers on both databases."""

import re

import pytest
from small_study import query, sql

from chardemand.export.publish import publish_results
from chardemand.settings.paths import PROJECT

COOKBOOK = (PROJECT / "docs" / "cookbook.md").read_text()
RECIPES = dict(re.findall(r"^## (.*?)\n.*?```sql\n(.*?);\n```", COOKBOOK, re.S | re.M))


@pytest.fixture(scope="module")
def published(server, built):
    publish_results(built, server.url(), "cookbook", window_rows=True)
    return server.url() + "?options=-csearch_path%3Dcookbook"


def test_every_query_is_found():
    assert len(RECIPES) == COOKBOOK.count("```sql") >= 10


@pytest.mark.parametrize("question", RECIPES)
def test_a_recipe_has_an_answer(demo, question):
    rows = query(demo.path, RECIPES[question])
    assert rows
    assert all(any(value is not None for value in column) for column in zip(*rows, strict=True))


@pytest.mark.parametrize("question", RECIPES)
def test_a_recipe_has_the_same_answer_on_postgresql(built, published, question):
    rows, published_rows = query(built, RECIPES[question]), sql(published, RECIPES[question])
    assert rows
    for row, published_row in zip(rows, published_rows, strict=True):
        for ours, theirs in zip(row, published_row, strict=True):
            if isinstance(ours, float):
                # The driver returns PostgreSQL's exact numbers as text.
                assert float(theirs) == pytest.approx(ours, rel=1e-9)
            else:
                assert theirs == ours
