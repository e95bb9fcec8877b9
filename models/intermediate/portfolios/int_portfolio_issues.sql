{{ config(materialized='ephemeral') }}
{% set notes = [
    ('sort_without_breakpoints', 'warning', 'n_without_breakpoints',
        'firm-months for which the breakpoints subset was empty',
        'left out of the sort'),
    ('member_without_return', 'info', 'n_without_return',
        'firm-months held without a return', 'left out of the portfolio'),
    ('member_without_weight', 'warning', 'n_without_weight',
        'firm-months with a missing, zero or negative weight', 'left out of the value weights'),
    ('empty_portfolio', 'warning', 'n_empty',
        'portfolio-months without a firm that has a return and a weight',
        'left without a return, as are their spreads'),
] %}

with returns as (
    select * from {{ ref('int_portfolio_returns') }}
    where n_members is not null
),

fits as (select * from {{ ref('int_factor_fits') }}),

sorts as (
    select
        sort,
        count(*) as n_portfolios,
        case when has_weights then 'value' else 'equal' end as strictest
    from {{ ref('int_portfolios') }}
    group by sort, has_weights
),

counts as (
    select
        returns.sort,
        returns.month_index,
        sum(if(returns.weighting = 'equal' and returns.portfolio is null, returns.n_members, 0))
            as n_without_breakpoints,
        sum(if(
            returns.weighting = 'equal' and returns.portfolio is not null,
            returns.n_members - returns.n_firms, 0
        )) as n_without_return,
        sum(case
            when sorts.strictest = 'equal' or returns.portfolio is null then 0
            when returns.weighting = 'equal' then returns.n_firms
            else -returns.n_firms
        end) as n_without_weight,
        sorts.n_portfolios
        - count(case when returns.weighting = sorts.strictest then returns.simple_return end)
            as n_empty,
        max(case when sum(returns.n_firms) > 0 then returns.month_index end)
            over (partition by returns.sort) as last_earning
    from returns
    inner join sorts on returns.sort = sorts.sort
    group by returns.sort, returns.month_index, sorts.n_portfolios
),

-- The portfolios formed in the panel's last month have nothing to earn, and need no note.
sort_months as (
    select * from counts
    where month_index <= last_earning
),

notes as (
    {% for issue, severity, count, meaning, action in notes %}
        select
            '{{ issue }}' as issue,
            sort as column_name,
            '{{ severity }}' as severity,
            sum({{ count }}) as n_rows,
            concat(
                '{{ meaning }}, first in ',
                substr(cast({{ month_end('min(month_index)') }} as string), 1, 7)
            ) as example,
            '{{ action }}' as action
        from sort_months
        where {{ count }} > 0
        group by sort

        union all
    {% endfor %}
    select
        'empty_sort' as issue,
        sorts.sort as column_name,
        'warning' as severity,
        0 as n_rows,
        'no firm has the values to sort on, and a return in the next month' as example,
        'no portfolios' as action
    from sorts
    left join sort_months on sorts.sort = sort_months.sort
    where sort_months.sort is null

    union all

    select
        'missing_factor_months' as issue,
        model as column_name,
        'warning' as severity,
        max(n_months_lost) as n_rows,
        concat(
            'months of returns without a factor or the risk-free rate, first in ',
            substr(cast({{ month_end('min(first_month_lost)') }} as string), 1, 7)
        ) as example,
        'left out of the alphas' as action
    from fits
    where n_months_lost > 0
    group by model

    union all

    select distinct
        'factor_months_shifted' as issue,
        'factor_lag_months' as column_name,
        'warning' as severity,
        0 as n_rows,
        concat(
            'returns follow the market factor of another month, as when rows are dated on a ',
            'first trading day, so every alpha is wrong. Set `factor_lag_months: ', better_lag, '`'
        ) as example,
        'kept' as action
    from fits
    where better_lag is not null

    union all

    select
        'factor_fit_impossible' as issue,
        sort as column_name,
        'warning' as severity,
        count(*) as n_rows,
        concat(
            'alphas or GRS tests with too few months, or collinear series, as under ', min(model)
        ) as example,
        'left null' as action
    from fits
    where coalesce(term, 'alpha') = 'alpha' and coalesce(std_error, f_stat) is null
    group by sort
)

select
    issue,
    column_name,
    severity,
    cast(n_rows as bigint) as n_rows,
    example,
    action
from notes
