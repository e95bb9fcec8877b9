{% set plan = study_plan() %}
{% set sorts = range(1, plan.n_sorts + 1) | list %}

with regressors as {{ inlined() }} (
    select * from {{ ref('int_regressors') }}
    where has_return
),

firm_months as (select * from {{ ref('stg_firm_months') }}),

legs as (
    select
        {% for j in sorts %}
            sum(case when {{ in_high_leg('u_' ~ j, plan) }} then stake end) as high_{{ j }},
            sum(case when {{ in_low_leg('u_' ~ j, plan) }} then stake end) as low_{{ j }},
        {% endfor %}
        specification_key,
        month_index
    from regressors
    group by specification_key, month_index
)

select
    regressors.specification_key,
    regressors.firm_key,
    regressors.month_index,
    {% for j in range(1, plan.n_terms + 1) %}
        regressors.x_{{ j }},
    {% endfor %}
    {% for j in sorts %}
        regressors.u_{{ j }},
        {% if plan.has_dynamic_entry %}
            regressors.observed_{{ j }},
        {% endif %}
        -- Weights sum to 1 in the high leg and -1 in the low one, or are all 0 if a leg is empty.
        case
            when legs.high_{{ j }} + legs.low_{{ j }} + regressors.stake is null then 0
            when {{ in_high_leg('regressors.u_' ~ j, plan) }}
                then regressors.stake / legs.high_{{ j }}
            when {{ in_low_leg('regressors.u_' ~ j, plan) }}
                then -regressors.stake / legs.low_{{ j }}
            else 0
        end as weight_{{ j }},
    {% endfor %}
    firm_months.outcome
from regressors
left join firm_months
    on
        regressors.firm_key = firm_months.firm_key
        and regressors.month_index = firm_months.month_index
left join legs
    on
        regressors.specification_key = legs.specification_key
        and regressors.month_index = legs.month_index
