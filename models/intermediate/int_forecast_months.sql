{% set plan = study_plan() %}
{% set fit = 'specification_key, window_months, estimator, end_index' %}

with forecasts as (select * from {{ ref('int_forecasts') }}),

-- Forecasts that differ only by rounding are ties.
realized as (
    select
        *,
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
                rank() over (partition by {{ fit }} order by {{ column }})
                + count(*) over (partition by {{ fit }} order by {{ column }}) - 1
            ) / (2 * count(*) over (partition by {{ fit }})) as {{ name }},
        {% endfor %}
        *
    from realized
)

select
    {{ fit }},
    count(*) as n_forecasts,
    sum(power(realized_return - expected_return, 2)) as error_squares,
    sum(power(realized_return, 2)) as return_squares,
    covar_pop(forecast_u, return_u)
    / nullif(stddev_pop(forecast_u) * stddev_pop(return_u), 0) as rank_correlation,
    avg(case when {{ in_high_leg('forecast_u', plan) }} then realized_return end)
    - avg(case when {{ in_low_leg('forecast_u', plan) }} then realized_return end)
        as long_short_return
from ranked
group by {{ fit }}
