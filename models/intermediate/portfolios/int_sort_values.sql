{{ config(materialized='ephemeral') }}
{% set plan = study_plan() %}
{% set score = 'sort_score' if plan.score_method == 'none' else 'score' %}

-- depends_on: {{ ref('stg_guard') }}, {{ ref('stg_firm_months') }}, {{ ref('int_scores') }}
{% for sort in plan.sorts %}
    {% set sorted_on = [] %}
    {% for one in sort.by %}
        {% do sorted_on.append(('scores.' ~ score if one.kind == 'score' else 'panel.raw') ~ '_' ~ one.key) %}
    {% endfor %}
    {{ 'union all' if not loop.first }}
    select
        {{ sort.key }} as sort_key,
        panel.firm_key,
        panel.month_index + 1 as month_index,
        {{ sorted_on[0] }} as first_value,
        {{ sorted_on[1] or '0e0' }} as second_value,
        {{ 'panel.in_subset_' ~ sort.key if sort.has_subset else 'true' }} as is_in_subset,
        {{ 'panel.raw_' ~ sort.weight_key if sort.weight_key else 'cast(null as double)' }}
            as weight
    from {{ ref('stg_firm_months') }} as panel
    {% if sort.by | selectattr('kind', 'eq', 'score') | list %}
        inner join {{ ref('int_scores') }} as scores
            on panel.firm_key = scores.firm_key and panel.month_index = scores.month_index
    {% endif %}
    where panel.is_scored {% for value in sorted_on %} and {{ value }} is not null {% endfor %}
{% else %}
    select
        0 as sort_key,
        0 as firm_key,
        0 as month_index,
        0e0 as first_value,
        0e0 as second_value,
        true as is_in_subset,
        0e0 as weight
    where false
{% endfor %}
