{{ config(meta={'scratch': true}) }}
{% set plan = study_plan() %}

with usable_months as (
    select
        firm_key,
        month_index,
        {% for one in plan.specifications %}
            is_scored
            {% for key in one.characteristics if not one.fills_zero %}
                and raw_{{ key }} is not null
            {% endfor %}
                as is_usable_{{ one.key }},
        {% endfor %}
        outcome
    from {{ ref('stg_firm_months') }}
)

{% for one in plan.specifications %}
    {% set months_ahead = one.months_read[0] %}
    select
        {{ one.key }} as specification_key,
        latest.firm_key,
        latest.month_index + {{ months_ahead }} as month_index,
        earning.outcome
    from usable_months as latest
    {% if one.months_read | length == 2 %}
        inner join usable_months as earlier
            on
                latest.firm_key = earlier.firm_key
                and latest.month_index - 1 = earlier.month_index
                and earlier.is_usable_{{ one.key }}
    {% endif %}
    left join usable_months as earning
        on
            latest.firm_key = earning.firm_key
            and latest.month_index + {{ months_ahead }} = earning.month_index
    where latest.is_usable_{{ one.key }}
    {{ 'union all' if not loop.last }}
{% else %}
    select * from usable_months
{% endfor %}
