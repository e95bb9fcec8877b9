"""A rerun builds the stale stages alone, and equals a fresh build."""

import random
import shutil

import pytest
from small_study import AWKWARD_NAME, SMALL, change, checksum, query, small_panel

from chardemand.inputs import resolve_study
from chardemand.runner.build import build_warehouse
from chardemand.runner.process import in_this_process
from chardemand.settings import load_settings
from chardemand.study.digests import stage_digests
from chardemand.study.stages import STAGES
from warehouses import Warehouse, assert_same_results, build

SIZE_SORT = {"a": {"by": "size", "groups": 3}}
OFF = ("lasso", "forecasts", "nonlinear")
# Each setting's values. None leaves it unset.
CHOICES = {
    "windows": [[6], [6, 12], []],
    "estimators": [None, ["pooled", "within"]],
    "standard_errors": [None, ["by_firm"]],
    "newey_west_lags": [None, 5],
    "sort_fraction": [None, 0.3],
    "portfolio_weights": [None, "size"],
    "score_method": [None, "uniform"],
    "missing_scores": [None, "zero"],
    "log_returns": [None, False],
    "risk_aversion": [None, 2],
    "extras": [
        [],
        ["forecasts", "signal_decay", "lasso"],
        ["optimal_weights", "characteristic_summary"],
    ],
    "specifications": [
        None,
        {"one": {"characteristics": ["size"]}},
        {"baseline": {}, "large": {"filters": [{"column": "size", "min": 0.3}]}},
        {"baseline": {}, "large": {"filters": [{"column": "size", "min": 0.5}]}},
    ],
    "sorts": [
        None,
        SIZE_SORT,
        {"a": {"by": AWKWARD_NAME, "groups": 2, "weights": "size", "holding_months": 2}},
        {"a": {"by": "size", "groups": 2, "breakpoints": {"column": "research", "min": 0}}},
    ],
    "trading_cost": [None, 0.002],
    "edited_cell": [None, 40, 77],
    "factor_mean": [0.0, 0.01],
}


def write_study(folder, chosen):
    """The files and the settings of one choice from each of CHOICES."""
    settings = SMALL | {key: one for key, one in chosen.items() if one is not None}
    panel = small_panel()
    if cell := settings.pop("edited_cell", None):
        panel.loc[cell, "ret"] = 0.25
    panel.to_csv(folder / "panel.csv", index=False)
    market = panel.groupby("month").ret.mean().round(4) + settings.pop("factor_mean", 0)
    market.rename("Mkt-RF").to_frame().assign(RF=0.001).to_csv(folder / "factors.csv")
    if "sorts" in settings:
        settings |= {"factors": [str(folder / "factors.csv")], "factor_type": "simple"}
    else:
        settings.pop("trading_cost", None)
    return settings | {"panel": str(folder / "panel.csv")}


def rerun(db, settings, **options):
    """Returns the stages that were kept."""
    events = []
    build_warehouse(
        load_settings(settings), db, listener=events.append, launch=in_this_process, **options
    )
    return next((one["kept"] for one in events if one["event"] == "kept"), [])


def test_random_edits_one_after_another_give_a_fresh_builds_results(tmp_path):
    draws, db = random.Random(3), tmp_path / "results.duckdb"
    chosen = {key: values[0] for key, values in CHOICES.items()} | {"sorts": SIZE_SORT}
    rerun(db, write_study(tmp_path, chosen))
    keys, kept = draws.sample(list(CHOICES), len(CHOICES)), set()
    for edited in zip(keys[::2], keys[1::2], strict=True):
        edit = {
            key: draws.choice([one for one in CHOICES[key] if one != chosen[key]]) for key in edited
        }
        print("Edit:", edit)  # shown with a failure
        settings = write_study(tmp_path, chosen := chosen | edit)
        kept |= set(rerun(db, settings))
        shutil.rmtree(tmp_path / "fresh", ignore_errors=True)
        fresh = build(tmp_path / "fresh", **settings)
        assert_same_results(Warehouse(db), fresh, rtol=1e-9, atol=1e-11)
    assert {"panel", "scores", "observations"} <= kept


@pytest.mark.parametrize(
    ("edit", "stale"),
    [
        ({}, ""),
        ({"sorts": {**SIZE_SORT, "b": {"by": AWKWARD_NAME}}}, "portfolios study"),
        ({"trading_cost": 0.001}, "portfolios study"),
        ({"windows": [9]}, "checks rolling study"),
        ({"extras": ["signal_decay"]}, "signals study"),
        ({"agents": 3, "memory_limit": "1GB"}, "study"),
        ({"sorts": {"a": SIZE_SORT["a"] | {"label": "Size"}}}, "study"),
        ({"newey_west_lags": 1}, "signals verdict rolling portfolios study"),
        ({"edited_cell": 3}, " ".join(one for one in STAGES if one not in OFF)),
    ],
)
def test_an_edit_makes_only_its_own_stages_stale(tmp_path, edit, stale):
    before, after = (
        stage_digests(resolve_study(load_settings(write_study(tmp_path, chosen)), None))
        for chosen in ({"sorts": SIZE_SORT}, {"sorts": SIZE_SORT} | edit)
    )
    assert [name for name in STAGES if before[name] != after[name]] == stale.split()


def test_a_panel_that_has_only_moved_is_not_scored_again(tmp_path):
    digests = []
    for folder in (tmp_path / "here", tmp_path / "there"):
        folder.mkdir()
        digests.append(stage_digests(resolve_study(load_settings(write_study(folder, {})), None)))
    assert [name for name in STAGES if digests[0][name] != digests[1][name]] == ["checks", "study"]


def test_what_is_kept_of_a_panel_in_the_warehouse(tmp_path, panel_file):
    db, settings = tmp_path / "own.duckdb", SMALL | {"panel_table": "stocks", "windows": []}
    change(db, f"create table stocks as from '{panel_file}'")
    assert rerun(db, settings) == []
    before = checksum(db)
    assert rerun(db, settings) == list(STAGES)
    assert checksum(db) == before

    def kill(event):
        if (event["event"], event.get("model")) == ("finished", "portfolio_returns"):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        build_warehouse(load_settings(settings | {"sorts": SIZE_SORT}), db, listener=kill)
    assert checksum(db) == before

    change(db, "drop table verdicts; create index by_issue on input_checks (suite)")
    assert {"verdict", "study"} == set(STAGES) - set(rerun(db, settings))
    assert query(db, "select count(*) > 0 from verdicts") == [(True,)]
    assert query(db, "select index_name from duckdb_indexes()") == [("by_issue",)]

    change(db, "update stocks set ret = ret + 0.01 where firm = 'F1'")
    assert "panel" not in rerun(db, settings)
