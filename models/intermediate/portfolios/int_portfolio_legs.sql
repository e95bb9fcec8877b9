{{ config(materialized='ephemeral') }}

with portfolios as (select * from {{ ref('int_portfolios') }})

select
    portfolio_key,
    sort,
    portfolio,
    has_weights,
    1e0 as exposure,
    1 as n_legs
from portfolios

union all

select
    portfolio_key,
    sort,
    spread as portfolio,
    has_weights,
    1e0 * leg as exposure,
    2 as n_legs
from portfolios
where leg != 0

union all

-- A mean over the first groups that happen to have a spread would not control for the first.
select
    portfolio_key,
    sort,
    'high_minus_low' as portfolio,
    has_weights,
    1e0 * leg / n_first_groups as exposure,
    2 * n_first_groups as n_legs
from portfolios
where leg != 0 and is_double
