{{ config(materialized='view') }}
{% set plan = study_plan() %}
{% set sorted_on = 'score' if plan.sorts_on_scores else 'quantile' %}

-- depends_on: {{ ref('int_sample') }}, {{ ref('int_scores') }}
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
    {#- Every row of the sample has scores in the latest month that its specification reads. #}
    {% set lags = {'at_t': specification.lag, 'before_t': specification.lag + 1} %}
    {% set certain, other = lags | sort(reverse=months_read(specification)[0] > lags.at_t) %}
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
                {{ at_sort }}.{{ sorted_on }}_{{ keys[j] }} as sort_score_{{ j + 1 }},
            {% else %}
                cast(null as double) as sort_score_{{ j + 1 }},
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
                else 0
            end as leg_weight,
        {% else %}
            1e0 as leg_weight,
        {% endif %}
        1e0 as weight,
        sample_rows.specification_key,
        sample_rows.firm_key,
        sample_rows.month_index,
        sample_rows.outcome
    from {{ ref('int_scores') }} as {{ certain }}
    inner join {{ ref('int_sample') }} as sample_rows
        on
            {{ certain }}.firm_key = sample_rows.firm_key
            and {{ certain }}.month_index + {{ lags[certain] }} = sample_rows.month_index
    left join {{ ref('int_scores') }} as {{ other }}
        on
            sample_rows.firm_key = {{ other }}.firm_key
            and sample_rows.month_index - {{ lags[other] }} = {{ other }}.month_index
    where sample_rows.specification_key = {{ specification.key }}
{% endfor %}
