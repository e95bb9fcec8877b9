with weights as (select * from {{ ref('int_portfolio_weights') }}),

legs as (select * from {{ ref('int_portfolio_legs') }}),

totals as (
    select
        {% for weighting in ['equal', 'value'] %}
            {% set weight, old_weight = weighting ~ '_weight', weighting ~ '_old_weight' %}
            count_if({{ weight }} > 0) as n_{{ weighting }},
            sum({{ weight }} * simple_return) as {{ weighting }}_return,
            case when sum({{ old_weight }}) > 0 then sum(abs({{ weight }} - {{ old_weight }})) end
                as {{ weighting }}_traded,
            sum(abs({{ weight }} - {{ old_weight }}) * trading_cost) as {{ weighting }}_cost,
        {% endfor %}
        portfolio_key,
        month_index,
        count_if(is_member) as n_members,
        count(trading_cost) = count(*) as has_costs
    from weights
    group by portfolio_key, month_index
),

long_only as (
    select
        portfolio_key,
        month_index,
        n_members,
        has_costs,
        {{ stack_columns(['weighting', 'n_firms', 'simple_return', 'traded', 'paid'], [
            ["'equal'", 'n_equal', 'equal_return', 'equal_traded', 'equal_cost'],
            ["'value'", 'n_value', 'value_return', 'value_traded', 'value_cost'],
        ]) }}
    from totals
    where n_members > 0
),

-- A long-only portfolio is its own one leg. A spread trades, and pays for, each of its legs.
combined as (
    select
        legs.sort,
        long_only.weighting,
        legs.portfolio,
        long_only.month_index,
        case when legs.n_legs = 1 then sum(long_only.n_members) end as n_members,
        sum(long_only.n_firms) as n_firms,
        count_if(long_only.n_firms > 0) = legs.n_legs as is_held,
        count(long_only.traded) = legs.n_legs as was_held,
        bool_and(long_only.has_costs) as has_costs,
        sum(legs.exposure * long_only.simple_return) as simple_return,
        sum(abs(legs.exposure) * long_only.traded) as traded,
        sum(abs(legs.exposure) * long_only.paid) as paid
    from long_only
    inner join legs on long_only.portfolio_key = legs.portfolio_key
    where long_only.weighting = 'equal' or legs.has_weights
    group by legs.sort, long_only.weighting, legs.portfolio, long_only.month_index, legs.n_legs
)

select
    sort,
    weighting,
    portfolio,
    month_index,
    is_held,
    cast(n_members as bigint) as n_members,
    cast(n_firms as bigint) as n_firms,
    case when is_held then simple_return end as simple_return,
    case when is_held and was_held then traded / 2 end as turnover,
    case when is_held and was_held and has_costs then simple_return - paid end as net_return
from combined
