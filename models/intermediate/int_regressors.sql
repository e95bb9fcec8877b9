{{ config(materialized='view') }}
{% set plan = study_plan() %}

with sample_rows as {{ inlined() }} (select * from {{ ref('stg_sample') }}),

scores as {{ inlined() }} (select * from {{ ref('int_scores') }})

{% for specification in plan.specifications %}
    {% set keys = specification.characteristics %}
    {% set level = 'at_t' if specification.identity == 'first' else 'before_t' %}
    {% set regressors = [] %}
    {% for k in keys %}
        {% do regressors.append(level ~ '.score_' ~ k) %}
    {% endfor %}
    {% for k in keys if specification.changes %}
        {% do regressors.append('at_t.score_' ~ k ~ ' - before_t.score_' ~ k) %}
    {% endfor %}
    {#- Sorts use the month before the return, under either timing. #}
    {% set at_sort = 'at_t' if specification.lag == 1 else 'before_t' %}
    {{ 'union all' if not loop.first }}
    select
        {% for j in range(plan.n_terms) %}
            {% if j >= regressors | length %}
                cast(null as double) as x_{{ j + 1 }},
            {% elif specification.fills_zero %}
                coalesce({{ regressors[j] }}, 0) as x_{{ j + 1 }},
            {% else %}
                {{ regressors[j] }} as x_{{ j + 1 }},
            {% endif %}
        {% endfor %}
        {% for j in range(plan.n_sorts) %}
            {% if j < keys | length %}
                {{ at_sort }}.u_{{ keys[j] }} as u_{{ j + 1 }},
            {% else %}
                cast(null as double) as u_{{ j + 1 }},
            {% endif %}
        {% endfor %}
        {% for j in range(plan.n_sorts) if plan.has_dynamic_entry %}
            {#- An observed change implies both levels. #}
            {% set needed = regressors[j + keys | length if specification.changes else j] %}
            cast({{ needed if j < keys | length else 'null' }} is not null as int)
                as observed_{{ j + 1 }},
        {% endfor %}
        {% if plan.weight_key %}
            case
                when {{ at_sort }}.raw_{{ plan.weight_key }} > 0
                    then {{ at_sort }}.raw_{{ plan.weight_key }}
            end as stake,
        {% else %}
            1e0 as stake,
        {% endif %}
        sample_rows.specification_key,
        sample_rows.firm_key,
        sample_rows.month_index,
        sample_rows.has_return
    from sample_rows
    left join scores as at_t
        on
            sample_rows.firm_key = at_t.firm_key
            and sample_rows.month_index - {{ specification.lag }} = at_t.month_index
    left join scores as before_t
        on
            sample_rows.firm_key = before_t.firm_key
            and sample_rows.month_index - {{ specification.lag + 1 }} = before_t.month_index
    where sample_rows.specification_key = {{ specification.key }}
{% endfor %}
