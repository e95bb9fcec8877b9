{{ config(materialized='view') }}
{% set columns = averaged_columns(study_plan()) %}
{% set rows = [] %}
{% for column in columns %}
    {% do rows.append([loop.index0, 'observations.' ~ column ~ ' - means.' ~ column]) %}
{% endfor %}

-- The double-dotted variables of the paper's within estimator (eq:lsdv), by their definition. The
-- fits take their means from running sums, and a test in tests/dbt holds the two together.
with means as (
    select
        {% for column in columns %}
            sum(weight * {{ column }}) / sum(weight) as {{ column }},
        {% endfor %}
        specification,
        window_months,
        window_end,
        firm_id
    from {{ ref('int_window_members') }}
    inner join {{ ref('int_observations') }} using (specification_key, firm_key, month_index)
    group by specification, window_months, window_end, firm_id
),

demeaned as (
    select
        specification_key,
        specification,
        window_months,
        window_end,
        firm_id,
        members.month,
        observations.weight,
        {{ stack_columns(['term_key', 'deviation'], rows) }}
    from {{ ref('int_window_members') }} as members
    inner join {{ ref('int_observations') }} as observations
        using (specification_key, firm_key, month_index)
    inner join means using (specification, window_months, window_end, firm_id)
)

select
    demeaned.specification,
    demeaned.window_months,
    demeaned.window_end,
    demeaned.firm_id,
    demeaned.month,
    terms.term,
    terms.characteristic,
    demeaned.deviation as value,
    demeaned.weight
from demeaned
inner join {{ ref('int_terms') }} as terms using (specification_key, term_key)
