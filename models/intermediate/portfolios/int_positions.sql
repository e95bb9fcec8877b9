{{ config(materialized='ephemeral') }}

with by_weighting as (
    select
        leg_key,
        month_index,
        month,
        firm_key,
        {{ stack_columns(['weighting', 'weight', 'old_weight'], [
            ["'equal'", 'equal_weight', 'equal_old_weight'],
            ["'value'", 'value_weight', 'value_old_weight'],
        ]) }}
    from {{ ref('int_portfolio_weights') }}
)

-- Under overlapping cohorts, a firm can be in both legs of a spread.
select
    legs.sort,
    by_weighting.weighting,
    legs.portfolio,
    by_weighting.month_index,
    by_weighting.month,
    by_weighting.firm_key,
    max(by_weighting.weight) > 0 as is_held,
    sum(legs.direction * by_weighting.old_weight) as held_weight,
    sum(legs.direction * by_weighting.weight) as weight
from by_weighting
inner join {{ ref('int_portfolio_legs') }} as legs on by_weighting.leg_key = legs.leg_key
where
    (by_weighting.weight > 0 or by_weighting.old_weight > 0)
    and (by_weighting.weighting = 'equal' or legs.has_weights)
group by
    legs.sort,
    by_weighting.weighting,
    legs.portfolio,
    by_weighting.month_index,
    by_weighting.month,
    by_weighting.firm_key
