{{ config(materialized='ephemeral') }}
{% set weightings = ['equal', 'value'] %}

-- A firm's stake is the same in each of its cohorts, so their shares are summed first.
with firm_shares as (
    select
        {% for weighting in weightings %}
            sum(shares.{{ weighting }}_share) as {{ weighting }}_share,
            sum(shares.{{ weighting }}_old_share) as {{ weighting }}_old_share,
        {% endfor %}
        shares.portfolio_key,
        shares.weight_key,
        shares.month_index,
        members.firm_key
    from {{ ref('int_cohort_members') }} as members
    inner join {{ ref('int_cohort_shares') }} as shares
        on
            members.portfolio_key = shares.portfolio_key
            and members.formed_index = shares.formed_index
    group by shares.portfolio_key, shares.weight_key, shares.month_index, members.firm_key
)

select
    {% for weighting in weightings %}
        coalesce(firm_shares.{{ weighting }}_share, 0) * stakes.{{ weighting }}_stake
            as {{ weighting }}_weight,
        coalesce(firm_shares.{{ weighting }}_old_share, 0) * stakes.{{ weighting }}_drifted
            as {{ weighting }}_old_weight,
    {% endfor %}
    firm_shares.portfolio_key,
    firm_shares.month_index,
    firm_shares.firm_key,
    stakes.simple_return,
    stakes.trading_cost,
    firm_shares.equal_share is not null as is_member
from firm_shares
inner join {{ ref('int_stakes') }} as stakes
    on
        firm_shares.weight_key = stakes.weight_key
        and firm_shares.firm_key = stakes.firm_key
        and firm_shares.month_index = stakes.month_index
