{{ config(materialized='view') }}
{% set plan = study_plan() %}
{% set sorted_on = 'score' if plan.sorts_on_scores else 'sort_score' %}
{#- The sorts mostly use the very regressors, and then need no columns of their own. #}
{% set sorted_apart = plan.specifications | rejectattr('sorts_on_levels') | list %}

-- The paper's lemma on returns sets r(t+1) against c(t) and Δc(t) (eq:simple, the first identity),
-- or c(t-1) and Δc(t) (eq:simpl2). Sorts use the month before the return, under either timing.
-- depends_on: {{ ref('int_sample') }}, {{ ref('int_scores') }}, {{ ref('int_score_changes') }}
{% for one in plan.specifications %}
    {% set keys, lag = one.characteristics, one.months_read[0] %}
    {% set level = 'previous' if one.identity == 'second' and one.months_read[1:] else 'score' %}
    {% set terms = [level, 'change'] if one.changes else [level] %}
    {% set at_sort = 'latest' if lag == 1 else 'at_sort' %}
    {{ 'union all' if not loop.first }}
    select
        {% for column in columns_of(terms, keys) %}
            {{ zero_if(one.fills_zero, 'latest.' ~ column) }} as x_{{ loop.index }},
        {% endfor %}
        {{ padding('x', one.n_terms, plan.n_terms) }}
        {% for k in keys if sorted_apart %}
            {{ at_sort }}.{{ sorted_on }}_{{ k }} as sort_score_{{ loop.index }},
        {% endfor %}
        {{ padding('sort_score', keys | length, plan.n_sorts) if sorted_apart }}
        {% if plan.has_dynamic_entry %}
            {#- An observed change implies both levels. #}
            {% for k in keys %}
                cast(latest.{{ terms[-1] }}_{{ k }} is not null as int)
                    as observed_{{ loop.index }},
            {% endfor %}
            {{ padding('observed', keys | length, plan.n_sorts, 'int') }}
        {% endif %}
        {% if plan.weight_key %}
            greatest({{ at_sort }}.raw_{{ plan.weight_key }}, 0) as leg_weight,
        {% else %}
            1e0 as leg_weight,
        {% endif %}
        sample_rows.weight,
        sample_rows.specification_key,
        sample_rows.firm_key,
        sample_rows.month_index,
        sample_rows.outcome
    from {{ ref('int_score_changes') }} as latest
    inner join {{ ref('int_sample') }} as sample_rows
        on
            latest.firm_key = sample_rows.firm_key
            and latest.month_{{ 'plus_' ~ lag if lag else 'index' }} = sample_rows.month_index
    {% if at_sort != 'latest' %}
        left join {{ ref('int_scores') }} as at_sort
            on
                sample_rows.firm_key = at_sort.firm_key
                and sample_rows.month_index = at_sort.month_plus_1
    {% endif %}
    where sample_rows.specification_key = {{ one.key }}
{% endfor %}
