{{ config(materialized='view') }}

with effects as (select * from {{ ref('int_fixed_effects') }}),

fits as (select * from {{ ref('int_fits') }}),

firms as (select * from {{ ref('int_firms') }})

select
    fits.specification,
    fits.window_months,
    fits.window_end,
    fits.estimator,
    firms.firm_id,
    effects.n_obs,
    effects.alpha
from effects
inner join fits on effects.fit_key = fits.fit_key
inner join firms on effects.firm_key = firms.firm_key
where fits.estimator in ('within', 'jackknife')
