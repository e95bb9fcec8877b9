"""Result tables filled with constants, which a test then updates to an answer that it knows."""

import json

import duckdb

from chardemand.results import StoredResults
from chardemand.study import FORMAT_VERSION

TABLES = """
create table sample_coverage as
select last_day(date '2000-01-01' + to_months(cast(i as int))) as month,
    100 as n_firms, 90 as n_returns
from range(getvariable('months')) as steps(i);

create table return_dispersion as
select distinct specification, window_months, month as window_end, 0.02e0 as std_dev
from sorts, (select unnest(getvariable('lengths')) as window_months), sample_coverage
where date_diff('month', date '2000-01-31', month) >= window_months - 1;

create table window_fits as
select * exclude (std_dev), 0.01e0 as adj_r2
from return_dispersion, (select unnest(getvariable('estimators')) as estimator);

create table coefficients as
select * exclude (adj_r2), 0e0 as estimate, 0.001e0 as std_error, 0e0 as t_stat
from window_fits join sorts using (specification) join terms using (specification);

create table standard_errors as
select * exclude (estimate) replace (0.01e0 as std_error), 'by_month' as kind
from coefficients;

insert into input_issues values ('rows_read', null, 'info', 1, null, 'read'),
    ('rows_kept', null, 'info', 1, null, 'kept');

create table fixed_effect_quantiles as
select * exclude (adj_r2), -0.02e0 as p10, -0.01e0 as p25, 0e0 as p50, 0.01e0 as p75,
    0.02e0 as p90, 0.02e0 as std_dev
from window_fits where estimator in ('within', 'jackknife', 'recursive');

create table anomaly_decomposition as
select * exclude (adj_r2), 0.001e0 as mean_return, 0e0 as fixed_effect_term,
    0.001e0 as own_level_term, 0e0 as own_change_term, 0e0 as cross_level_term,
    0e0 as cross_change_term, 0e0 as residual_term, 0.001e0 as gaussian_loading,
    0e0 as gaussian_remainder
from window_fits join sorts using (specification)
where estimator in ('within', 'jackknife', 'recursive');

create table anomaly_summary as
select distinct * exclude (window_end) from anomaly_decomposition;

create or replace table window_fits as
select *, 0.02e0 as r2, 1080 as n_obs, 90 as n_firms, 'ok' as status from window_fits;

create table long_short_returns as
select specification, characteristic, month, 0.001e0 as long_short_return
from sorts, sample_coverage;

create table long_short_summary as
select *, getvariable('months') as n_months, 0.001e0 as mean_return, 0.001e0 as std_error,
    1e0 as t_stat, 0.3e0 as annual_sharpe
from sorts;

create table portfolio_exposures as
select specification, sorts.characteristic, other.characteristic as exposure_to, month,
    1e0 as psi, 1e0 as gaussian_psi, 0e0 as gaussian_phi,
    if(specification in (select specification from terms where term = 'eta'), 0e0, null) as phi
from sorts join sorts as other using (specification), sample_coverage;

drop table sorts;
drop table terms;
"""
# 39 draws, all of which put every figure at zero.
PLACEBO = """
create table placebo_window_bands as
select * exclude (estimate, std_error, t_stat), estimate as observed,
    -0.01e0 as placebo_low, 0.01e0 as placebo_high
from coefficients;

create table placebo_bands as
select specification, window_months, estimator, statistic,
    if(statistic = 'fixed_effect_term', null, term) as term, characteristic,
    avg(estimate * if(statistic = 'mean_t', 100, 1)) as observed, 0e0 as placebo_low,
    0e0 as placebo_median, 0e0 as placebo_high, 39 as n_draws, 0.05e0 as p_value
from coefficients, (values ('mean_estimate'), ('mean_t'), ('fixed_effect_term')) as kinds(statistic)
group by all;
"""
# The demand for the first characteristic is found, and nothing else.
VERDICTS = """
create table verdicts as
select distinct specification, if(term = 'eta', 'demand', 'premium') as effect, characteristic,
    'not_found' as verdict, 'A reason.' as reason, 0.001e0 as estimate, 0.002e0 as std_error,
    -0.003e0 as low, 0.005e0 as high, 0.6e0 as p_value, 1e0 as adjusted_p, 24 as n_months
from coefficients;

update verdicts set verdict = 'found', estimate = 0.03, low = 0.026, high = 0.034, p_value = 1e-9,
    adjusted_p = 1e-8
where effect = 'demand' and characteristic = 'size';
"""
WINDOW = "specification text, window_months int, window_end date"
EMPTY_TABLES = {
    "monthly_demands": "specification text, month date, term text, characteristic text, "
    "estimate double, std_error double",
    "demand_summary": "specification text, term text, characteristic text, estimate double, "
    "t_stat double, n_months int",
    "demand_restriction": "specification text, month date, characteristic text, t_stat double",
    "forecast_summary": "specification text, window_months int, estimator text, "
    "out_of_sample_r2 double, rank_correlation double, long_short_return double",
    "window_characteristics": f"{WINDOW}, characteristic text, coverage double, is_included bool",
    "demand_curves": f"{WINDOW}, model text, characteristic text, score double, "
    "current_demand double, past_demand double",
    "demand_importance": f"{WINDOW}, model text, characteristic text, importance double",
    "nonlinear_fits": f"{WINDOW}, model text, r2 double, out_of_sample_r2 double, "
    "fixed_effect_std_dev double",
    "input_issues": "issue text, column_name text, severity text, n_rows int, example text, "
    "action text",
    "input_checks": "suite text, check_name text, description text, passed bool, observed double",
}


def known_results(
    changes="",
    *,
    path=":memory:",
    specifications=None,
    lengths=(12,),
    months=120,
    estimators=("pooled", "within", "jackknife", "recursive"),
    **settings,
) -> StoredResults:
    """Months run from January 2000. Every slope is 0, with a month-clustered error of 0.01.

    `changes` is SQL that is run last. As in the first release, there are no placebo tables and no
    verdicts, and the summaries are left to the layer that reads results.
    """
    specifications = specifications or {"baseline": {"characteristics": ["size", "value"]}}
    connection = duckdb.connect(path, config={"threads": 1})
    sizes = {"months": months, "lengths": list(lengths), "estimators": list(estimators)}
    for name, value in sizes.items():
        connection.execute(f"set variable {name} = {value!r}")
    connection.execute("create table sorts (specification text, characteristic text)")
    connection.execute("create table terms (specification text, term text)")
    for name, given in specifications.items():
        terms = ["beta", "eta"] if given.get("changes", True) else ["beta"]
        connection.execute(
            "insert into sorts select ?, unnest(?)", [name, given["characteristics"]]
        )
        connection.execute("insert into terms select ?, unnest(?)", [name, terms])
    for table, columns in EMPTY_TABLES.items():
        connection.execute(f"create table {table} ({columns})")
    connection.execute(TABLES)

    defined = {name: {} for given in specifications.values() for name in given["characteristics"]}
    study = {
        "format_version": str(FORMAT_VERSION),
        "characteristics": json.dumps(defined),
        "specifications": json.dumps(specifications),
        "estimators": json.dumps(estimators),
        "standard_errors": '["by_month"]',
        "sort_fraction": "0.5",
        **settings,
    }
    connection.execute(
        "create table study as select unnest(?) as setting, unnest(?) as value",
        [list(study), list(study.values())],
    )
    connection.execute(changes)
    return StoredResults(connection, "known.duckdb")


def known_file(path, changes="", **options):
    known_results(changes, path=path, **options).connection.close()
    return path
