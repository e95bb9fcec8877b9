{% set plan = study_plan() %}
{% set predictive = plan.specifications | selectattr('lag') | map(attribute='key') | list %}
{% set is_on = 'forecasts' in plan.extras and predictive %}

with regressors as (select * from {{ ref('int_regressors') }}),

fits as (select * from {{ ref('int_fits') }}),

effects as (select * from {{ ref('int_fixed_effects') }}),

-- A shorter specification has no regressor in the last columns, and a slope of 0 there.
next_regressors as (
    select
        {% for column in numbered('x', plan.n_terms if is_on else 1) %}
            coalesce({{ column }}, 0) as {{ column }},
        {% endfor %}
        specification_key,
        firm_key,
        month_index,
        outcome
    from regressors
    where {{ 'specification_key in (' ~ predictive | join(', ') ~ ')' if is_on else 'false' }}
)

select
    fits.fit_key,
    next_regressors.firm_key,
    coalesce(fits.intercept, effects.alpha)
    + {{ slopes_times('fits', 'next_regressors', plan.n_terms if is_on else 1) }}
        as expected_return,
    next_regressors.outcome as realized_return
from next_regressors
inner join fits
    on
        next_regressors.specification_key = fits.specification_key
        and next_regressors.month_index - 1 = fits.end_index
left join effects on fits.fit_key = effects.fit_key and next_regressors.firm_key = effects.firm_key
where
    fits.status != 'too_few_observations'
    and coalesce(fits.intercept, effects.alpha) is not null
