{{ config(materialized='view') }}
{% set plan = study_plan() %}
{#- By months after the latest scores, the firm's other rows that any specification reads. #}
{% set names = {-1: 'earlier', 0: 'latest', 1: 'next_month', 2: 'month_after_next'} %}
{% set offsets = [] %}

{% for one in plan.specifications %}
    {% do offsets.append(one.months_read[0]) %}
    {% do offsets.append(-1) if one.months_read[1:] %}
    {% do offsets.append(one.months_read[0] - 1) if one.weight_key or 'passes_filters_' ~ one.key in plan.flags %}
{% endfor %}
with months as (
    select
        {% for one in plan.specifications %}
            {% set flag = 'passes_filters_' ~ one.key %}
            is_scored
            {% for key in one.characteristics if not one.fills_zero %}
                and raw_{{ key }} is not null
                {% if key in plan.ranked_within %}
                    and group_{{ key }} is not null
                {% endif %}
            {% endfor %}
                as is_usable_{{ one.key }},
            {% if one.weight_key %}
                case when is_scored then raw_{{ one.weight_key }} end as raw_weight_{{ one.key }},
            {% endif %}
            {{ flag ~ ',' if flag in plan.flags }}
        {% endfor %}
        firm_key,
        month_index,
        simple_return,
        outcome
    from {{ ref('int_firm_months') }}
),

-- The specifications share these joins, so each has columns of its own at first.
side_by_side as (
    select
        {% for one in plan.specifications %}
            {% set k, earning = one.key, names[one.months_read[0]] %}
            {#- Weights and filters are known before the return, under either timing. #}
            {% set before = names[one.months_read[0] - 1] %}
            latest.is_usable_{{ k }} {{ 'and earlier.is_usable_' ~ k if one.months_read[1:] }}
                as is_complete_{{ k }},
            {{ before ~ '.raw_weight_' ~ k if one.weight_key else '1e0' }} as raw_weight_{{ k }},
            {{ before ~ '.passes_filters_' ~ k if 'passes_filters_' ~ k in plan.flags else 'true' }}
                as passes_filters_{{ k }},
            {{ earning }}.simple_return as simple_return_{{ k }},
            {{ earning }}.outcome as outcome_{{ k }},
        {% endfor %}
        latest.firm_key,
        latest.month_index
    from months as latest
    {% for offset in offsets | unique if offset %}
        left join months as {{ names[offset] }}
            on
                latest.firm_key = {{ names[offset] }}.firm_key
                and latest.month_index + {{ offset }} = {{ names[offset] }}.month_index
    {% endfor %}
)

{% for one in plan.specifications %}
    {% set k, return_month = one.key, 'month_index + ' ~ one.months_read[0] %}
    select
        {{ k }} as specification_key,
        firm_key,
        {{ return_month }} as month_index,
        raw_weight_{{ k }} as raw_weight,
        coalesce(passes_filters_{{ k }}, false) as passes_filters,
        {{ 'side_by_side.%s >= %d and' % (return_month, one.first_month) if one.first_month }}
        {{ 'side_by_side.%s <= %d and' % (return_month, one.last_month) if one.last_month }}
        true as is_in_period,
        simple_return_{{ k }} as simple_return,
        outcome_{{ k }} as outcome
    from side_by_side
    where is_complete_{{ k }}
    {{ 'union all' if not loop.last }}
{% else %}
    select * from months
{% endfor %}
