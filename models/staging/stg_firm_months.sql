-- depends_on: {{ ref('stg_rows') }}, {{ ref('stg_repeats') }}
{% set plan = study_plan() %}
{% set layout = panel_layout(plan) %}
{% set value_sets = [
    {'name': 'current_values', 'source': 0, 'shift': 0},
    {'name': 'lagged_values', 'source': 0, 'shift': 1},
    {'name': 'returns_panel_values', 'source': 1, 'shift': 0},
] %}
{% set carried_along %}
    firm_id, month_index, log_return, is_in_panel, failed_filter, is_total_loss
{% endset %}

with months as (
    select * from {{ ref('stg_placebo') }}
),

spans as (
    select
        firm_id,
        max(month_index) as last_month,
        max(month_index) - min(month_index) + 1 as n_months
    from months
    group by firm_id
),

-- Numbering the firms' spans end to end gives rows a dense key, which joins fastest.
firms as (
    select
        firm_id,
        cast(row_number() over (order by firm_id) as int) as firm_key,
        cast(sum(n_months) over (order by firm_id) - last_month as int) as row_offset
    from spans
),

{% for set in value_sets if layout[set.name] %}
    {% set columns = value_columns(layout[set.name]) %}
    {{ set.name }} as (
        select
            firm_id,
            {%- for column in columns %}
                {{ last_present(column, 'period') if layout.is_daily else column }} as {{ column }},
            {%- endfor %}
            month_index - {{ set.shift }} as known_in
        from ({{ distinct_rows(plan, columns) }}) as given
        {% if plan.has_returns_panel %}
            where source = {{ set.source }}
        {% endif %}
        {% if layout.is_daily %}
            group by firm_id, month_index
        {% endif %}
    ),
{% endfor %}

-- These windows run before the wide columns join, so that they sort few values. Rounding keeps
-- the order of summation from breaking a tie.
histories as (
    select
        {% if layout.has_momentum %}
            case
                when count(log_return) over {{ months_back(11, 1) }} = 11
                    then round(sum(log_return) over {{ months_back(11, 1) }}, 10)
            end as momentum,
        {% endif %}
        {% if layout.has_monthly_volatility %}
            case
                when count(log_return) over {{ months_back(11, 0) }} = 12
                    then round(stddev_samp(log_return) over {{ months_back(11, 0) }}, 12)
            end as volatility,
        {% elif layout.has_daily_volatility %}
            round(daily_volatility, 12) as volatility,
        {% endif %}
        {{ 'price_drift,' if layout.is_placebo }}
        {{ carried_along }}
    from months
),

joined as (
    select
        {%- for position in range(1, plan.n_values + 1) %}
            value_{{ position }},
        {%- endfor %}
        histories.*
    {% for set in value_sets if layout[set.name] %}
        {% if loop.first %}
            -- The wide side streams past the narrow one, and is never copied.
            from {{ set.name }}
            right join histories  -- noqa: CV08
        {% else %}
            left join {{ set.name }}
        {% endif %}
            on
                histories.firm_id = {{ set.name }}.firm_id  -- noqa: ST09
                and histories.month_index = {{ set.name }}.known_in  -- noqa: ST09
    {% else %}
        from histories
    {% endfor %}
),

derived as (
    select
        {%- for one in plan.characteristics %}
            {{ derived_value(plan, one) }} as derived_{{ one.key }},
        {%- endfor %}
        {{ 'price_drift,' if layout.is_placebo }}
        {{ carried_along }}
    from joined
),

settled as (
    select
        {%- for one in plan.characteristics %}
            {{ settled_value(layout, one, 'derived_' ~ one.key) }} as settled_{{ one.key }},
        {%- endfor %}
        {{ carried_along }}
    from derived
),

delayed as (
    select
        {%- for one in plan.characteristics %}
            {{ delayed_value(one, 'settled_' ~ one.key) }} as raw_{{ one.key }},
        {%- endfor %}
        {{ carried_along }}
    from settled
),

-- Beside a returns panel, the panel may have one row a year. A carried value keeps its firm in.
members as (
    select
        *,
        is_in_panel
        {% for one in plan.characteristics
            if plan.has_returns_panel and (one.lag_months or one.carry_months)
            and one.inputs | reject('in', layout.returns_panel_values) | list %}
            or raw_{{ one.key }} is not null
        {% endfor %}
            as is_member
    from delayed
)

select
    members.firm_id,
    firms.firm_key,
    members.month_index,
    firms.row_offset + members.month_index as row_key,
    {{ 'members.log_return' if plan.log_returns else 'exp(members.log_return) - 1' }} as outcome,
    members.is_total_loss,
    {%- for one in plan.characteristics %}
        members.raw_{{ one.key }},
    {%- endfor %}
    members.is_member and members.failed_filter is null as is_scored,
    case when members.is_member then members.failed_filter end as failed_filter
from members
inner join firms on members.firm_id = firms.firm_id
