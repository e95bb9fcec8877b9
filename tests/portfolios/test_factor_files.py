"""Factor files in French's layout and in others, and those that must stop a build."""

import zipfile

import pandas as pd
import pytest

from chardemand.errors import InputError
from chardemand.inputs.factors import read_factors
from chardemand.settings import load_settings
from messy_panels import month_end
from sorted_study import factor_returns, write_as_french
from warehouses import build

JANUARY_2001 = 12 * 2001


def read(*paths, **settings):
    """Each model's factors, as a frame by month index."""
    given = {"sorts": "size", "factors": list(map(str, paths)), **settings}
    found = read_factors(load_settings(given))
    files = [pd.DataFrame(one["columns"], one["months"], dtype=float) for one in found["files"]]
    return {
        name: pd.DataFrame({factor: files[at][factor] for factor, at in holders.items()})
        for name, holders in found["models"].items()
    }


def assert_holds_the_factors(found):
    expected = factor_returns()[found.columns].rename(lambda month: JANUARY_2001 + month) / 100
    pd.testing.assert_frame_equal(found, expected, rtol=0, atol=1e-15)


def plain_table(scale=1):
    factors = factor_returns() * scale
    return factors.assign(date=[month_end(month) for month in factors.index])


def test_frenchs_own_files(reference_dir):
    models = read(*sorted((reference_dir / "data" / "french").iterdir()))
    assert list(models) == ["mean", "capm", "ff3", "carhart", "ff5", "ff6"]
    november_2024 = {name: frame.loc[12 * 2024 + 10] for name, frame in models.items()}
    assert list(november_2024["carhart"]) == pytest.approx([0.0651, 0.0463, -0.0005, 0.009, 0.004])
    assert november_2024["ff5"]["SMB"] == pytest.approx(0.0478)  # Each file has its own SMB.
    assert [len(models[name].dropna()) for name in ("ff3", "carhart", "ff6")] == [1182, 1176, 738]


def test_a_zipped_french_file_is_in_percent_whatever_the_others_are(tmp_path):
    with zipfile.ZipFile(tmp_path / "factors.zip", "w") as archive:
        archive.write(write_as_french(tmp_path / "f.CSV", factor_returns()), "f.CSV")
    assert_holds_the_factors(read(tmp_path / "factors.zip", factor_type="simple")["ff6"])


def test_frenchs_codes_are_missing(tmp_path):
    factors = factor_returns()
    factors.loc[[0, 1], "Mom"] = [-99.99, -999]
    found = read(write_as_french(tmp_path / "f.csv", factors))["carhart"]
    assert list(found.index[found.isna().any(axis=1)]) == [JANUARY_2001, JANUARY_2001 + 1]


def test_other_tables_with_other_names(tmp_path):
    as_in_wrds = {"Mkt-RF": "mktrf", "Mom": "umd", "SMB": "smb", "RF": "rf"}
    plain_table(0.01).rename(columns=as_in_wrds).to_parquet(tmp_path / "f.parquet", index=False)
    assert_holds_the_factors(read(tmp_path / "f.parquet", factor_type="simple")["ff6"])
    plain_table().drop(columns="RF").to_csv(tmp_path / "f.csv", sep=";", decimal=",", index=False)
    found = read(tmp_path / "f.csv", factor_type="percent", returns_are_excess=True)
    assert_holds_the_factors(found["ff6"])


@pytest.mark.parametrize(
    ("spoil", "settings", "message"),
    [
        (lambda rows: rows, {"factor_type": None}, "unit is unknown"),
        (lambda rows: rows, {"factor_type": "simple"}, "Set `factor_type: percent`"),
        (lambda rows: plain_table(0.01), {}, "Set `factor_type: simple`"),
        (lambda rows: rows.drop(columns="RF"), {}, "returns_are_excess"),
        (lambda rows: rows.drop(columns="date"), {}, "no one column of months"),
        (lambda rows: pd.concat([rows, rows[-1:]]), {}, "line 53: .* repeats a month"),
        (lambda rows: rows.assign(SMB=rows.SMB.astype(str).mask(rows.index == 0, "up")), {},
            "line 5: `up` in column `SMB` is no return"),
        (lambda rows: rows, {"factor_models": {"q": ["Mkt-RF", "ROE"]}}, "`q` names `ROE`"),
        (lambda rows: rows[["date", "SMB"]], {"returns_are_excess": True}, "No factor model uses"),
        (lambda rows: rows, {"sorts": None}, "Add `sorts`"),
    ],
)  # fmt: skip
def test_a_bad_factor_file_is_refused(tmp_path, spoil, settings, message):
    spoil(plain_table()).to_csv(tmp_path / "f.csv", index=False)
    with pytest.raises(InputError, match=message):
        read(tmp_path / "f.csv", **{"factor_type": "percent", **settings})


def test_the_first_model_of_a_build_refuses_it(tmp_path):
    with pytest.raises(InputError, match="There is no file"):
        build(tmp_path, select="stg_study", sorts="size", factors=str(tmp_path / "absent.csv"))
