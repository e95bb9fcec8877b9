{{ config(materialized='ephemeral') }}
{% set weightings = ['equal', 'value'] %}

-- A firm's stake is the same in each of its cohorts, so their shares are summed first.
with firm_shares as (
    select
        {% for weighting in weightings %}
            sum(cohorts.{{ weighting }}_share) as {{ weighting }}_share,
            sum(cohorts.{{ weighting }}_old_share) as {{ weighting }}_old_share,
        {% endfor %}
        cohorts.leg_key,
        cohorts.weight_key,
        cohorts.month_index,
        cohorts.month,
        members.firm_key
    from {{ ref('int_cohort_members') }} as members
    inner join {{ ref('int_leg_shares') }} as cohorts
        on
            members.portfolio_key = cohorts.portfolio_key
            and members.formed_index = cohorts.formed_index
    group by
        cohorts.leg_key, cohorts.weight_key, cohorts.month_index, cohorts.month, members.firm_key
)

select
    {% for weighting in weightings %}
        coalesce(firm_shares.{{ weighting }}_share, 0) * stakes.{{ weighting }}_stake
            as {{ weighting }}_weight,
        coalesce(firm_shares.{{ weighting }}_old_share, 0) * stakes.{{ weighting }}_drifted
            as {{ weighting }}_old_weight,
    {% endfor %}
    firm_shares.leg_key,
    firm_shares.month_index,
    firm_shares.month,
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
