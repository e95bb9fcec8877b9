{{ config(materialized='view') }}

-- A portfolio that cannot be formed has no trades, and is not sold out.
select
    positions.sort,
    positions.weighting,
    positions.portfolio,
    positions.month,
    firms.firm_id,
    positions.held_weight,
    positions.weight,
    positions.weight - positions.held_weight as trade
from {{ ref('int_positions') }} as positions
inner join {{ ref('int_portfolio_returns') }} as portfolios
    using (sort, weighting, portfolio, month_index)
inner join {{ ref('int_firms') }} as firms using (firm_key)
where portfolios.n_firms > 0 and positions.month_index = {{ month_to_come() }}
