{{ config(materialized='ephemeral') }}

with members as (select * from {{ ref('int_portfolio_members') }}),

totals as (
    select
        sort_key,
        portfolio_key,
        month_index,
        count(*) as n_members,
        count(simple_return) as n_equal,
        count(weight) as n_value,
        sum(simple_return) as equal_gain,
        sum(weight) as value_start,
        sum(weight * simple_return) as value_gain,
        sum(1 + simple_return) as equal_end,
        sum(weight * (1 + simple_return)) as value_end
    from members
    group by sort_key, portfolio_key, month_index
),

with_last_month as (
    select
        cur.*,
        nullif(prev.equal_end, 0) as equal_before,
        nullif(prev.value_end, 0) as value_before
    from totals as cur
    left join totals as prev
        on cur.portfolio_key = prev.portfolio_key and cur.month_index - 1 = prev.month_index
),

-- Old and new weights each sum to 1, so half their absolute changes is 1 less their overlap.
-- Only a firm that stays adds to the overlap.
overlaps_by_month as (
    select
        cur.portfolio_key,
        cur.month_index,
        sum(least(1e0 / sums.n_equal, (1 + prev.simple_return) / sums.equal_before))
            as equal_overlap,
        sum(least(
            coalesce(cur.weight / sums.value_start, 0),
            coalesce(prev.weight * (1 + prev.simple_return) / sums.value_before, 0)
        )) as value_overlap
    from members as cur
    inner join members as prev
        on
            cur.portfolio_key = prev.portfolio_key
            and cur.firm_key = prev.firm_key
            and cur.month_index = prev.month_index + 1
    inner join with_last_month as sums
        on cur.portfolio_key = sums.portfolio_key and cur.month_index = sums.month_index
    where cur.simple_return is not null and prev.simple_return is not null
    group by cur.portfolio_key, cur.month_index
)

select
    sums.sort_key,
    sums.portfolio_key,
    sums.month_index,
    sums.n_members,
    sums.n_equal,
    sums.n_value,
    {% for weighting in ['equal', 'value'] %}
        case
            when sums.n_{{ weighting }} > 0 and sums.{{ weighting }}_before is not null
                then greatest(1 - coalesce(kept.{{ weighting }}_overlap, 0), 0)
        end as {{ weighting }}_turnover,
    {% endfor %}
    sums.equal_gain / nullif(sums.n_equal, 0) as equal_return,
    sums.value_gain / sums.value_start as value_return
from with_last_month as sums
left join overlaps_by_month as kept
    on sums.portfolio_key = kept.portfolio_key and sums.month_index = kept.month_index
