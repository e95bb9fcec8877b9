{% set plan = study_plan() %}
{% set keys = plan.characteristics | map(attribute='key') | list %}

-- depends_on: {{ ref('stg_guard') }}
with quantiles as (
    {{ normal_quantiles(ref('int_ranks'), keys) }}
)

-- c(t) of the paper's section "Data": Gaussian in each month, and winsorized at 3.
select
    {% for k in keys %}
        raw_{{ k }},
        {% if plan.score_method == 'none' %}
            case when u_{{ k }} is not null then raw_{{ k }} end as score_{{ k }},
        {% elif plan.score_method == 'uniform' %}
            u_{{ k }} - 0.5e0 as score_{{ k }},
        {% else %}
            case
                when quantile_{{ k }} > 3 then 3
                when quantile_{{ k }} < -3 then -3
                else quantile_{{ k }}
            end as score_{{ k }},
        {% endif %}
        {% if not plan.sorts_on_scores %}
            quantile_{{ k }} as sort_score_{{ k }},
        {% endif %}
    {% endfor %}
    firm_key,
    month_index,
    -- Stored, because a filter on the month crosses a join only where it joins plain columns.
    month_index + 1 as month_plus_1,
    month_index + 2 as month_plus_2
from quantiles
