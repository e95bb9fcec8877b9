{{ config(materialized='view') }}
{% set plan = study_plan() %}
{% set forecasters = plan.forecasters or [] %}
{% set predictive = plan.specifications | selectattr('lag') | selectattr('n_terms') | list
    if forecasters else [] %}
{% set n_terms = plan.n_terms if predictive else 0 %}

-- A view, since a forecast is one sum away from the regressors and the fixed effects.
-- depends_on: {{ ref('int_fits') }}, {{ ref('int_lasso_fits') }}
with next_regressors as (
    select
        -- A shorter specification has no regressor in the last columns, and a slope of 0 there.
        {% for column in numbered('x', n_terms) %}
            coalesce({{ column }}, 0) as {{ column }},
        {% endfor %}
        specification_key,
        regressors.firm_key,
        regressors.month_index,
        regressors.month_index - 1 as end_index,
        regressors.outcome,
        regressors.simple_return,
        regressors.weight
    from {{ ref('int_regressors') }} as regressors
    inner join {{ ref('int_last_scores') }} as last_scores using (specification_key)
    where
        {{ among_specifications(predictive) }}
        -- Scores that are not known yet must not be taken for zeros.
        and (
            regressors.month_index <= last_scores.last_scored + 1
            or not {{ among_specifications(predictive | selectattr('fills_zero') | list) }}
        )
),

{% for name in forecasters if name != 'lasso' %}
    {{ name }}_fits as (
        select * from {{ ref('int_fits') }}
        where estimator = '{{ name }}' and status != 'too_few_observations'
    ),
{% endfor %}

effects as (
    select
        *,
        month_plus_1 as month_index
    from {{ ref('int_fixed_effects') }}
),

signals as (
    select
        {% for name in forecasters %}
            {{ slopes_times(name ~ '_fits', 'next_regressors', n_terms) }} as signal_{{ name }},
            {% if name in plan.constant_estimators %}
                effects.alpha_{{ name }}
            {% else %}
                {{ name }}_fits.{{ 'mean_return' if name == 'lasso' else 'intercept' }}
            {% endif %}
                as constant_{{ name }},
        {% endfor %}
        specification_key,
        window_months,
        next_regressors.end_index,
        firm_key,
        next_regressors.month_index,
        next_regressors.outcome,
        next_regressors.simple_return,
        next_regressors.weight
    from next_regressors
    inner join {{ ref('int_windows') }} using (specification_key, end_index)
    {% for name in forecasters %}
        left join {{ ref('int_lasso_fits') ~ ' as' if name == 'lasso' }} {{ name }}_fits
            using (specification_key, window_months, end_index)
    {% endfor %}
    {% if forecasters %}
        left join effects using (specification_key, window_months, month_index, firm_key)
    {% endif %}
)

select
    {% for name in forecasters %}
        constant_{{ name }} + signal_{{ name }}
        {% if name == 'lasso' %}
            -- The month's mean is over all firms that get a forecast, with a return or without.
            - sum(weight * signal_lasso) over firms / sum(weight) over firms
        {% endif %}
            as expected_{{ name }},
    {% endfor %}
    specification_key,
    window_months,
    end_index,
    month_index,
    firm_key,
    outcome,
    simple_return
from signals
{% if 'lasso' in forecasters %}
    window firms as (partition by specification_key, window_months, end_index, month_index)
{% endif %}
