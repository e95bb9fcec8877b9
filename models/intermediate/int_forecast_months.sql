{{ config(materialized='view') }}
{% set plan = study_plan() %}

with forecasts as (select * from {{ ref('int_forecasts') }}),

fits as (select * from {{ ref('int_fits') }}),

-- Forecasts that differ only by rounding are ties.
realized as (
    select
        fit_key,
        expected_return,
        realized_return,
        round(expected_return, 13) as rounded_forecast
    from forecasts
    where realized_return is not null
),

ranked as (
    select
        {% for name, column in [
            ('forecast_u', 'rounded_forecast'), ('return_u', 'realized_return')
        ] %}
            (
                rank() over (partition by fit_key order by {{ column }})
                + count(*) over (partition by fit_key order by {{ column }}) - 1
            ) / (2 * count(*) over (partition by fit_key)) as {{ name }},
        {% endfor %}
        fit_key,
        expected_return,
        realized_return
    from realized
),

months as (
    select
        fit_key,
        count(*) as n_forecasts,
        sum(power(realized_return - expected_return, 2)) as error_squares,
        sum(power(realized_return, 2)) as return_squares,
        covar_pop(forecast_u, return_u)
        / nullif(stddev_pop(forecast_u) * stddev_pop(return_u), 0) as rank_correlation,
        avg(case when {{ in_high_leg('forecast_u', plan) }} then realized_return end)
        - avg(case when {{ in_low_leg('forecast_u', plan) }} then realized_return end)
            as long_short_return
    from ranked
    group by fit_key
)

select
    fits.specification,
    fits.window_months,
    fits.estimator,
    fits.end_index + 1 as month_index,
    months.n_forecasts,
    months.error_squares,
    months.return_squares,
    months.rank_correlation,
    months.long_short_return
from months
inner join fits on months.fit_key = fits.fit_key
