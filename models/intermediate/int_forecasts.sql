{% set plan = study_plan() %}
{% set predictive = plan.specifications | selectattr('lag') | list
    if 'forecasts' in plan.extras else [] %}
{% set n_terms = plan.n_terms if predictive else 1 %}

with regressors as (select * from {{ ref('int_regressors') }}),

fits as (select * from {{ ref('int_fits') }}),

effects as (select * from {{ ref('int_fixed_effects') }}),

-- A shorter specification has no regressor in the last columns, and a slope of 0 there.
next_regressors as (
    select
        {% for column in numbered('x', n_terms) %}
            coalesce({{ column }}, 0) as {{ column }},
        {% endfor %}
        specification_key,
        firm_key,
        month_index - 1 as end_index,
        outcome
    from regressors
    where {{ among_specifications(predictive) }}
),

forecasts as (
    select
        specification_key,
        window_months,
        end_index,
        firm_key,
        fits.estimator,
        case fits.estimator
            {% for estimator in effect_estimators() + ['two_way'] %}
                when '{{ estimator }}' then effects.alpha_{{ estimator }}
            {% endfor %}
            else fits.intercept
        end + {{ slopes_times('fits', 'next_regressors', n_terms) }} as expected_return,
        next_regressors.outcome as realized_return
    from next_regressors
    inner join fits using (specification_key, end_index)
    left join effects using (specification_key, window_months, end_index, firm_key)
    where fits.status != 'too_few_observations'
)

select * from forecasts
where expected_return is not null
