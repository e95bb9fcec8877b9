"""The simulated vendor files hold the agents' own scores, for whoever joins them as usual."""

import pandas as pd
import pytest
from typer.testing import CliRunner

from chardemand.cli import app
from chardemand.errors import InputError
from chardemand.settings import read_study_file
from chardemand.theory import simulate
from chardemand.theory.vendor_files import FILES, vendor_economy
from warehouses import build


def test_init_joins_the_files_into_the_market_that_the_agents_saw(tmp_path):
    config, study = tmp_path / "economy.yml", tmp_path / "study.yml"
    config.write_text("{firms: 60, months: 48, entry_rate: 0.02, exit_rate: 0.02}")
    for command in (
        ["simulate", "--vendor-files", "--config", config, "--out", tmp_path],
        ["init", *(tmp_path / name for name in FILES), "--out", study],
    ):
        CliRunner().invoke(app, list(map(str, command)), catch_exceptions=False)
    settings = read_study_file(study)
    warehouse = build(tmp_path, **settings, select="+scores")
    ours = warehouse.table("scores").pivot(index=["month", "firm_id"], columns="characteristic")
    economy = vendor_economy({"firms": 60, "months": 48, "entry_rate": 0.02, "exit_rate": 0.02})
    truth = simulate(economy).panel.to_pandas()

    assert settings["factors"] and settings["sorts"]["size"]["breakpoints"]["column"] == "exchcd"
    assert list(ours["score", "profitability"]) == pytest.approx(list(truth.profitability))
    assert list(ours["raw_value", "size"]) == pytest.approx(list(1000 * truth["size"]), rel=1e-3)
    assert ours["raw_value", "book_to_market"].median() == pytest.approx(0.5, rel=0.5)

    factors = pd.read_csv(tmp_path / FILES[-1], skiprows=2)
    returns = pd.read_csv(tmp_path / FILES[0]).groupby("date").ret.mean().dropna()
    assert list(factors["Mkt-RF"] + factors.RF) == pytest.approx(list(100 * returns), abs=6)


def test_the_vendor_files_choose_their_own_characteristics():
    with pytest.raises(InputError, match="Remove that key"):
        vendor_economy({"characteristics": 2})
