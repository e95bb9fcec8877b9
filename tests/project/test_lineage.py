"""Rules that the graph of models keeps."""

import pytest

from chardemand.warehouse.dbt_process import dbt_session
from chardemand.warehouse.request import Request

LAYERS = ["staging", "intermediate", "marts"]


@pytest.fixture(scope="module")
def models(tmp_path_factory):
    request = Request({}, keeps_scratch=True).write(tmp_path_factory.mktemp("parse"))
    with dbt_session(request, lambda event: None) as invoke:
        nodes = invoke(["parse"]).nodes
    return {key: node for key, node in nodes.items() if node.resource_type == "model"}


def parents(models, model):
    return [models[key] for key in model.depends_on.nodes if key in models]


def marts(models):
    return [model for model in models.values() if model.fqn[1] == "marts"]


def test_no_model_reads_a_later_layer(models):
    backwards = [
        (parent.name, model.name)
        for model in models.values()
        for parent in parents(models, model)
        if LAYERS.index(parent.fqn[1]) > LAYERS.index(model.fqn[1])
    ]
    assert backwards == []


def test_every_mart_has_an_enforced_contract(models):
    assert [model.name for model in marts(models) if not model.contract.enforced] == []


def test_the_commands_tables_keep_the_contracts_too(models, demo):
    for model in marts(models):
        stored = demo.query(f"select column_name, lower(column_type) from (describe {model.name})")
        declared = [[one.name, one.data_type] for one in model.columns.values()]
        assert stored.to_numpy().tolist() == declared, model.name


def test_no_stored_view_reads_a_scratch_table(models):
    def scratch_read_by(model):
        for parent in parents(models, model):
            if parent.is_ephemeral:
                yield from scratch_read_by(parent)
            elif parent.config.meta.get("scratch"):
                yield parent.name

    views = [one for one in models.values() if one.config.materialized == "view"]
    stored = [one for one in views if not one.config.meta.get("scratch")]
    assert [(view.name, name) for view in stored for name in scratch_read_by(view)] == []
