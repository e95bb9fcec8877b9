"""An earlier release's warehouse opens, reports, exports, and rebuilds to the same numbers."""

import os
import re
import shutil
import subprocess
import tarfile

import duckdb
import pandas as pd
import pytest
import yaml

import chardemand
from chardemand.cli.report import report
from chardemand.export.files import export_results
from chardemand.settings.paths import PROJECT
from chardemand.warehouse.tables import WINDOW_ROW_VIEWS, result_keys
from messy_panels import STUDIES, messy_panel
from warehouses import Warehouse, missing, run_command

FIRST_RELEASE, SECOND_RELEASE = "5ec9675", "3e5ddf1"
# Accounts of the input and the settings, to which later releases add rows and wording.
ACCOUNTS = ("study", "input_issues", "input_checks")


def builder_of(release, folder):
    archive = ["git", "archive", "--output", folder / "code.tar", release]
    if subprocess.run(archive, cwd=PROJECT, capture_output=True).returncode:
        missing("a git clone with its whole history")
    with tarfile.open(folder / "code.tar") as code:
        code.extractall(folder, filter="data")
    paths = {"PYTHONPATH": str(folder / "python"), "XDG_CACHE_HOME": str(folder / "cache")}

    def build(name, study):
        config, db = folder / f"{name}.yml", folder / f"{name}.duckdb"
        config.write_text(yaml.safe_dump(study))
        done = run_command("run", "--config", config, "--db", db, env=os.environ | paths)
        assert done.returncode == 0, done.stderr
        return db

    return build


@pytest.fixture(scope="module")
def build_old(tmp_path_factory):
    return builder_of(FIRST_RELEASE, tmp_path_factory.mktemp("release"))


@pytest.fixture(scope="module")
def old(build_old, tmp_path_factory):
    panel = tmp_path_factory.mktemp("ragged") / "panel.parquet"
    messy_panel().to_parquet(panel, index=False)
    extras = ["monthly_demands", "forecasts", "optimal_weights"]
    return build_old("ragged", {**STUDIES["midrank"], "panel": str(panel), "extras": extras})


def assert_same_results(old, new):
    """Every row and column of `old` stands in `new`. New estimators may add rows."""
    faults = []
    for name in set(chardemand.read(old).table_names) - set(ACCOUNTS):
        where = "where window_end = (select max(window_end) from window_fits)"
        query = f"from {name} {where if name in WINDOW_ROW_VIEWS else ''}"
        key = list(result_keys()[name])
        before, after = Warehouse(old).query(query), Warehouse(new).query(query)
        if "estimator" in before:
            after = after[after.estimator.isin(before.estimator)]
        after, before = (one.sort_values(key, ignore_index=True) for one in (after, before))
        for column in before:
            # A t-statistic divides an estimate, and its rounding, by an error of about 0.001.
            limit = 1e-11 if column in ("t_stat", "p_value") else 1e-12
            try:
                pd.testing.assert_series_equal(
                    after[column], before[column], rtol=limit, atol=limit
                )
            except AssertionError as fault:
                faults.append(f"{name}.{column}: {str(fault)[-150:]}")
    assert not faults, "\n".join(faults)


def assert_reports_and_exports(db, folder):
    """Returns the LaTeX files' texts."""
    results = chardemand.read(db)
    assert len(results.table("scores")) > 0
    report(db, folder / "report.html")
    page = (folder / "report.html").read_text(encoding="utf-8")
    text = re.sub(r"(?s)<(script|style).*?</\1>|<[^>]+>", "", page)
    assert "rating" in text and "The typical window" in text
    for shown in (text, str(results)):
        assert "A rebuild adds the verdict" in shown and not re.search(r"(?i)\bfound\b", shown)

    written = {file.stem for file in export_results(db, folder / "out", "parquet").files}
    assert written == set(results.table_names) - set(WINDOW_ROW_VIEWS)
    export = export_results(db, folder / "out", "latex")
    latex = {file.stem: file.read_text(encoding="utf-8") for file in export.files}
    assert "rating &" in latex["regressions"] and "rating &" in latex["decomposition"]
    assert "A rebuild adds the verdict" in latex["verdict"] and len(export.warnings) == 1
    return latex


def test_it_opens_reports_and_exports(old, tmp_path):
    names = chardemand.read(old).table_names
    assert len(names) == 28 and "portfolio_returns" not in names
    assert_reports_and_exports(old, tmp_path)


def test_so_does_one_of_the_second_release(old, tmp_path):
    study = yaml.safe_load(old.with_suffix(".yml").read_text()) | {"sorts": ["rating"]}
    db = builder_of(SECOND_RELEASE, tmp_path)("ragged", study)
    assert "High--low &" in assert_reports_and_exports(db, tmp_path)["sorts"]


def test_its_study_file_rebuilds_it_with_the_same_numbers(old, tmp_path):
    db = shutil.copyfile(old, tmp_path / "rebuilt.duckdb")
    assert chardemand.run(config=old.with_suffix(".yml"), db=db).table_names == list(result_keys())
    assert_same_results(old, db)


def test_a_table_of_the_users_under_a_newer_results_name_is_not_lost(old, tmp_path):
    db = shutil.copyfile(old, tmp_path / "own.duckdb")
    with duckdb.connect(db) as connection:
        connection.execute("create table portfolio_returns as select 42 as mine")
    assert "portfolio_returns" not in chardemand.read(db).table_names
    with pytest.raises(chardemand.InputError, match="already holds `portfolio_returns`"):
        chardemand.run(config=old.with_suffix(".yml"), db=db)


def test_the_real_panel_gives_the_same_numbers(build_old, real_study, real):
    study = {**real_study, "extras": ["monthly_demands", "forecasts"]}
    assert_same_results(build_old("real", study), real.path)
