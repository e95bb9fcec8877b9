"""The dashboard fits the warehouse. examples/superset/check.py draws it in a real Superset."""

import yaml
from small_study import query

from chardemand.settings.paths import PROJECT

DASHBOARD = PROJECT / "examples" / "superset" / "dashboard"
DATASETS = [yaml.safe_load(file.read_text()) for file in DASHBOARD.glob("datasets/*/*.yaml")]


def test_the_exposure_lists_the_tables_that_the_dashboard_reads():
    (exposure,) = yaml.safe_load((PROJECT / "models" / "exposures.yml").read_text())["exposures"]
    assert set(exposure["depends_on"]) == {f"ref('{one['table_name']}')" for one in DATASETS}


def test_every_column_and_metric_has_values(built):
    assert DATASETS
    for dataset in DATASETS:
        table = dataset["table_name"]
        counts = [f"count({column['column_name']})" for column in dataset["columns"]]
        metrics = [metric["expression"] for metric in dataset["metrics"]]
        assert all(query(built, f"select {', '.join(counts + metrics)} from {table}")[0])
