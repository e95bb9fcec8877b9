"""Each recipe in docs/inputs.md is what `init` writes for its vendor's files."""

import re
from functools import partial

import pandas as pd
import pytest
import vendor_panels as vendors
import yaml
from reading import read, save, study_of, write
from wide_writers import across, save_sheets

from chardemand.settings.paths import PROJECT

N_FIRMS = 100  # enough for deciles
RECIPES = re.findall(
    r"```yaml\n# chardemand init (.*?)\n(.*?)```",
    (PROJECT / "docs/inputs.md").read_text("utf-8"),
    re.S,
)
COMMON_STOCK = {
    "ShareType": "NS", "SecurityType": "EQTY", "SecuritySubType": "COM", "USIncFlg": "Y",
    "IssuerType": "CORP",
}  # fmt: skip


@pytest.fixture(scope="module")
def downloads(tmp_path_factory):
    folder = tmp_path_factory.mktemp("downloads")
    f, saved = vendors.base(n_firms=N_FIRMS), partial(save, folder)
    saved("crsp.csv", vendors.crsp_legacy(f) | {"SHRCD": 11})
    saved("crsp_ciz.csv", vendors.crsp_ciz(f) | COMMON_STOCK | {"PERMCO": f.firm + 500})
    saved("funda.csv", pd.DataFrame(vendors.compustat_annual(f)).drop(columns="gp"))
    quarters = pd.DataFrame(vendors.compustat_quarterly(f)).rename(columns={"ibq": "ceqq"})
    days = pd.to_datetime(quarters.datadate)
    saved(
        "fundq.csv",
        quarters.assign(datacqtr=days.dt.to_period("Q"), rdq=days + pd.Timedelta(days=40)),
    )
    saved("ccm.csv", vendors.link_table(f))
    saved("jkp.csv", vendors.jensen_kelly_pedersen(f) | {"obs_main": 1, "primary_sec": 1})
    saved(
        "signed_predictors_dl_wide.csv",
        pd.DataFrame(vendors.open_source_asset_pricing(f)).drop(columns="Price"),
    )
    saved("datashare.csv", pd.DataFrame(vendors.gu_kelly_xiu(f)).drop(columns="RET"))
    saved("data_ml.csv", vendors.factor_investing(f.assign(a=f.a.rank(pct=True))))
    vendors.save(vendors.csmar, folder, N_FIRMS).rename(folder / "TRD_Mnth.csv")
    vendors.save_factors(folder)

    f = f.assign(id=f.firm, date=f.day, mcap=1e3 * f.a)
    save_sheets(folder / "datastream.xlsx", {"RI": across(f, "price"), "MV": across(f, "mcap")})
    write(folder, across(f, "mcap").to_csv(), "mcap.csv")
    for firm, rows in f.groupby("id"):
        saved(f"tickers/{firm}.csv", {"Date": rows.day, "Adj Close": rows.price})
    return folder


@pytest.mark.parametrize(("files", "recipe"), RECIPES, ids=[files for files, _ in RECIPES])
def test_a_recipe_is_what_init_writes_and_it_reads_the_files(files, recipe, downloads):
    study = study_of(*(downloads / name for name in files.split()))
    assert yaml.safe_load(recipe) == yaml.safe_load((downloads / "study.yml").read_text())
    found = read(**study)
    assert found["source"].count(0) == N_FIRMS * vendors.N_MONTHS
    assert len(found.table) - found.table["return_value"].null_count > 2800
    assert all(any(found[column]) for column in found.study.value_columns)


def test_every_whole_study_in_the_docs_is_such_a_recipe():
    studies = re.findall(r"^panel: ", (PROJECT / "docs/inputs.md").read_text("utf-8"), re.M)
    assert len(studies) == len(RECIPES) >= 9
