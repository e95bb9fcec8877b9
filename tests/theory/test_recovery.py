"""Simulate an economy, estimate it, and compare with the truth."""

import pandas as pd
from numpy.testing import assert_allclose

from chardemand.settings import read_study_file
from chardemand.settings.paths import DEMO_STUDY
from chardemand.settings.yaml_files import read_yaml_map
from chardemand.theory import Economy, simulate
from warehouses import Warehouse, build, run_command

QUIET_ECONOMY = """
firms: 60
months: 30
supply_volatility: 0
latent_volatility: 0
entry_rate: 0.03
exit_rate: 0.03
characteristics: {"Mkt Cap": {taste: -0.05}, "{{ y }}": {}, 市值: {first_month: 10}}
"""


def beside_the_truth(warehouse, folder):
    truth = pd.read_parquet(folder / "true_demands.parquet")
    truth = truth.melt(["month", "characteristic"], var_name="term", value_name="truth")
    truth["month"] = pd.to_datetime(truth["month"])
    return warehouse.table("monthly_demands").dropna(subset="estimate").merge(truth)


def test_without_noise_the_two_commands_give_back_the_true_slopes(tmp_path):
    (tmp_path / "economy.yml").write_text(QUIET_ECONOMY, encoding="utf-8")
    for command in ("simulate --config economy.yml --out out", "run --config out/study.yml"):
        result = run_command(*command.split(), cwd=tmp_path)
        assert result.returncode == 0, result.stderr

    demands = beside_the_truth(Warehouse(tmp_path / "chardemand.duckdb"), tmp_path / "out")

    # Months 3 to 30 for two characteristics, and 12 to 30 for the late one.
    assert len(demands) == 2 * (28 + 28 + 19)
    assert_allclose(demands["estimate"], demands["truth"], rtol=0, atol=1e-12)


def test_with_noise_intervals_cover_the_truth_in_95_percent_of_months(tmp_path):
    simulate(Economy(firms=300, months=302, demand="mean_variance")).save(tmp_path)
    study = read_study_file(tmp_path / "study.yml")
    warehouse = build(tmp_path, select="+monthly_demands", **study)

    demands = beside_the_truth(warehouse, tmp_path)
    is_covered = (demands["estimate"] - demands["truth"]).abs() <= 1.96 * demands["std_error"]

    assert len(demands) == 300 * 6
    # 900 intervals for each term give a standard error of 0.007.
    assert_allclose(is_covered.groupby(demands["term"]).mean(), 0.95, atol=0.02)


def test_the_demo_finds_the_demands_of_its_economy(demo):
    economy = Economy.parse(read_yaml_map(DEMO_STUDY.with_name("demo_economy.yml")))
    truth = simulate(economy).true_demands.to_pandas().groupby("characteristic")["eta"].mean()
    found = demo.query(
        "select characteristic, estimate, std_error from demand_summary "
        "where specification = 'extended' and term = 'eta'"
    ).set_index("characteristic")
    misses = (found["estimate"] - truth).abs()

    # Size's score hardly moves, so its demand is the one that is measured loosely.
    assert misses.pop("size") < 2 * found.loc["size", "std_error"]
    assert len(misses) == 5 and misses.max(skipna=False) < 0.005
