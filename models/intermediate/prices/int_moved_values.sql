{% set plan = study_plan() %}
{% set links, inverse_links = price_links(), price_links(-1) %}
{% set linked = plan.characteristics | selectattr('key', 'in', links) | list %}
{#- The others moved by one month's return, and need only a join for each of their lags. #}
{% set summed = [] %}
{% for one in linked if one.has_price_month or one.derive == 'growth' %}
    {% do summed.append(one) %}
{% endfor %}
{% set lags = linked | reject('in', summed) | map(attribute='lag_months') | unique | list %}

with firm_months as {{ inlined() }} (
    select * from {{ ref('int_firm_months') }}
),

pairs as {{ inlined() }} (
    select
        latest.firm_key,
        {% for one in linked %}
            latest.raw_{{ one.key }},
            earlier.raw_{{ one.key }} as earlier_{{ one.key }},
        {% endfor %}
        latest.month_index,
        {% for one in summed %}
            {% set month = 'price_month_' ~ one.key if one.has_price_month
                else 'month_index - ' ~ one.lag_months %}
            earlier.{{ month }} + 1 as first_month_{{ one.key }},
            latest.{{ month }} as last_month_{{ one.key }},
        {% endfor %}
        latest.row_key
    from firm_months as latest
    left join firm_months as earlier  -- noqa: ST11
        on latest.firm_key = earlier.firm_key and latest.month_index - 1 = earlier.month_index
    where {{ 'latest.is_scored' if links else 'false' }}
)

{% for one in summed %}
    {% set k = one.key %}
    -- The months from the price in last month's value to the price in this month's.
    , months_{{ k }} as (
        select
            row_key,
            firm_key,
            {{ each_integer('first_month_' ~ k, 'last_month_' ~ k) }} as month_index
        from pairs
        where first_month_{{ k }} <= last_month_{{ k }}
    ),

    moves_{{ k }} as (
        {% set move = 'priced.log_return' ~ (' - base.log_return' if one.derive == 'growth') %}
        select
            months.row_key,
            case when count({{ move }}) = count(*) then sum({{ move }}) end as log_return
        from months_{{ k }} as months
        left join firm_months as priced
            on months.firm_key = priced.firm_key and months.month_index = priced.month_index
        {% if one.derive == 'growth' %}
            left join firm_months as base
                on months.firm_key = base.firm_key and months.month_index - 12 = base.month_index
        {% endif %}
        group by months.row_key
    )
{% endfor %}

-- What a price-linked value would be, had only the price moved since the month before. A firm
-- that lacks that month's value, or a return, enters with its real value.
-- noqa: disable=LT02
select  -- noqa: LT09
    {% for one in linked %}
        {% set k = one.key %}
        {% set moves = 'moves_' ~ k if one in summed else 'lagged_' ~ one.lag_months %}
        {% set factor = moved_by(-1 if k in inverse_links else 1, moves ~ '.log_return') %}
        case
            when pairs.raw_{{ k }} is null then null
            {% if one in summed %}
                when pairs.first_month_{{ k }} > pairs.last_month_{{ k }}
                    then coalesce(pairs.earlier_{{ k }}, pairs.raw_{{ k }})
            {% endif %}
            {% if one.derive == 'growth' %}
                else coalesce((1 + pairs.earlier_{{ k }}) {{ factor }} - 1, pairs.raw_{{ k }})
            {% else %}
                else coalesce(pairs.earlier_{{ k }} {{ factor }}, pairs.raw_{{ k }})
            {% endif %}
        end as raw_moved_{{ k }},
    {% endfor %}
    pairs.row_key,
    pairs.month_index
from pairs
{% for one in summed %}
    left join moves_{{ one.key }} on pairs.row_key = moves_{{ one.key }}.row_key
{% endfor %}
{% for lag in lags %}
    left join firm_months as lagged_{{ lag }}
        on
            pairs.firm_key = lagged_{{ lag }}.firm_key
            and pairs.month_index - {{ lag }} = lagged_{{ lag }}.month_index
{% endfor %}
