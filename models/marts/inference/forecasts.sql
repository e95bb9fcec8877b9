{{ config(materialized='view') }}

with forecasts as (select * from {{ ref('int_forecasts') }}),

fits as (select * from {{ ref('int_fits') }}),

firms as (select * from {{ ref('int_firms') }})

select
    fits.specification,
    fits.window_months,
    fits.estimator,
    {{ month_end('fits.end_index + 1') }} as month,
    firms.firm_id,
    forecasts.expected_return,
    forecasts.realized_return
from forecasts
inner join fits on forecasts.fit_key = fits.fit_key
inner join firms on forecasts.firm_key = firms.firm_key
