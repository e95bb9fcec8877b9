"""Alphas and loadings against statsmodels, and GRS against the textbook."""

import duckdb
import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy import stats

from chardemand.estimation.factor_models import fit_factor_model, grs_test
from chardemand.inputs.factors import read_factors
from chardemand.settings import load_settings
from chardemand.settings.factors import STANDARD_MODELS
from chardemand.steps.factor_fits import factor_fits
from chardemand.study import Study
from messy_panels import month_number
from sorted_study import MONTHS_WITHOUT_FACTORS, factor_returns, write_as_french

MODELS = {"mean": [], **STANDARD_MODELS, "own": ["HML", "Mom"]}


def excess_returns(warehouse, sort, weighting):
    rows = warehouse.query(
        "from portfolio_returns where sort = ? and weighting = ?", sort, weighting
    )
    returns = rows.pivot_table("simple_return", month_number(rows.month), "portfolio")
    long_only = [name for name in returns if "high" not in name]
    returns[long_only] = returns[long_only].sub(factor_returns().RF / 100, axis=0)
    return returns, long_only


def by_statsmodels(returns, factors):
    """A month without data becomes a row of zeros, which keeps the lags on the calendar."""
    rows = pd.concat([returns, factors.assign(alpha=1.0)], axis=1).dropna()
    n, terms = len(rows), ["alpha", *factors]
    rows = rows.reindex(range(rows.index.min(), rows.index.max() + 1), fill_value=0)
    lags = int(4 * (n / 100) ** (2 / 9))
    fit = sm.OLS(rows[returns.name], rows[terms]).fit(cov_type="HAC", cov_kwds={"maxlags": lags})
    return n, fit.params, fit.bse * np.sqrt(n / (n - len(terms)))


def textbook_grs(returns, factors):
    """Cochrane's Asset Pricing, section 12.1, with the divisor T in both covariances."""
    (t, n), k = returns.shape, factors.shape[1]
    fits = [sm.OLS(one, np.column_stack([np.ones(t), factors])).fit() for one in returns.T]
    alphas = np.array([fit.params[0] for fit in fits])
    sigma = np.cov([fit.resid for fit in fits], ddof=0)
    means = factors.mean(axis=0)
    sharpe = means @ np.linalg.inv(np.atleast_2d(np.cov(factors.T, ddof=0))) @ means if k else 0
    f_stat = (t - n - k) / n * (alphas @ np.linalg.inv(sigma) @ alphas) / (1 + sharpe)
    return f_stat, stats.f.sf(f_stat, n, t - n - k)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(("sort", "weighting"), [("nyse", "equal"), ("independent", "value")])
def test_alphas_and_grs_equal_their_references(sorted_warehouse, sort, weighting, model):
    returns, long_only = excess_returns(sorted_warehouse, sort, weighting)
    factors = factor_returns()[MODELS[model]].reindex(returns.index) / 100
    chosen = ("where sort = ? and weighting = ? and model = ?", sort, weighting, model)
    found = sorted_warehouse.query("from portfolio_alphas " + chosen[0], *chosen[1:])
    assert set(found.portfolio) == set(returns)
    for portfolio, rows in found.groupby("portfolio"):
        n_months, estimates, errors = by_statsmodels(returns[portfolio], factors)
        rows = rows.set_index(rows.term.replace("mom", "Mom")).loc[estimates.index]
        assert (rows.n_months == n_months).all()
        assert_allclose(rows.estimate, estimates, rtol=1e-9)
        assert_allclose(rows.std_error, errors, rtol=1e-9)
        assert_allclose(rows.t_stat, estimates / errors, rtol=1e-9)

    complete = returns[long_only].dropna()
    test = sorted_warehouse.query("from grs_tests " + chosen[0], *chosen[1:]).iloc[0]
    expected = textbook_grs(complete.to_numpy(), factors.loc[complete.index].to_numpy())
    assert test.n_months == len(complete)
    assert_allclose([test.f_stat, test.p_value], expected, rtol=1e-9)


def test_months_without_factors_are_counted(sorted_warehouse):
    notes = sorted_warehouse.table("input_issues").query("issue == 'missing_factor_months'")
    assert set(notes.column_name) == set(MODELS)
    assert set(notes.n_rows) == {len(MONTHS_WITHOUT_FACTORS)}
    assert notes.example.str.endswith("first in 2001-06").all()


@pytest.mark.parametrize(
    ("off_by", "lag", "better_lag"), [(0, 0, None), (1, 0, 1), (-1, 0, -1), (1, 1, None)]
)
def test_factors_that_are_a_month_off_are_noticed(tmp_path, off_by, lag, better_lag):
    factors = factor_returns()
    earned = pd.DataFrame(
        {
            **{"sort": "size", "weighting": "equal", "portfolio": "1"},
            "month_index": 12 * 2001 + factors.index + off_by,
            "simple_return": (factors["Mkt-RF"] + factors.RF) / 100,
        }
    )
    path = write_as_french(tmp_path / "factors.csv", factors)
    settings = load_settings({"sorts": "size", "factors": path, "factor_lag_months": lag})
    study = Study(settings, {"factors": read_factors(settings)})
    fits = factor_fits(study, duckdb.from_df(earned))
    assert fits["better_lag"].unique().to_pylist() == [better_lag]
    capm = fits.to_pandas().query("model == 'capm' and portfolio == '1'")
    assert np.allclose(capm.estimate, [0, 1], rtol=0, atol=1e-12) == (better_lag is None)


def test_errors_carry_the_small_sample_factor_of_statsmodels():
    returns, *factors = np.random.default_rng(1).normal(size=(4, 90, 1))
    factors = np.hstack(factors)
    fit = fit_factor_model(np.arange(90), returns, factors, lags=6)
    options = {"maxlags": 6, "use_correction": True}
    peer = sm.OLS(returns, sm.add_constant(factors)).fit(cov_type="HAC", cov_kwds=options)
    assert_allclose(fit.std_errors[:, 0], peer.bse, rtol=1e-9)


def test_the_market_on_itself_has_no_alpha_and_nothing_to_test():
    market = factor_returns()[["Mkt-RF"]] / 100
    fit = fit_factor_model(market.index.to_numpy(), market.to_numpy(), market.to_numpy(), None)
    assert_allclose(fit.estimates[:, 0], [0, 1], atol=1e-15)
    assert not fit.std_errors.any()
    assert np.isnan(grs_test(market.to_numpy(), market.to_numpy())).all()


def test_what_the_months_cannot_support_is_missing():
    returns, factors = np.random.default_rng(2).normal(size=(2, 6, 3))
    months = np.arange(6)
    assert np.isnan(grs_test(returns, factors)).all()
    for n_months in (0, 3):
        some = slice(n_months)
        assert np.isnan(
            fit_factor_model(months[some], returns[some], factors[some], 0).estimates
        ).all()
    exact = fit_factor_model(months[:4], returns[:4], factors[:4], 0)
    assert np.isfinite(exact.estimates).all() and np.isnan(exact.std_errors).all()
    assert np.isnan(fit_factor_model(months, returns, factors[:, [0, 0]], 0).estimates).all()


@pytest.mark.parametrize(("alpha", "rates"), [(0, (0.03, 0.07)), (0.5, (0.9, 1))])
def test_grs_rejects_by_chance_without_alphas_and_mostly_with_them(alpha, rates):
    rng = np.random.default_rng(3)
    rejected = []
    for _ in range(1000):
        factors = rng.normal(0.3, 1, (48, 2))
        returns = alpha + factors @ rng.normal(size=(2, 5)) + rng.normal(size=(48, 5))
        rejected.append(grs_test(returns, factors)[1] < 0.05)
    assert rates[0] <= np.mean(rejected) <= rates[1]
