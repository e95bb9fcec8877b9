{{ config(materialized='view') }}
{% set plan = study_plan() %}
{% set columns = averaged_columns(plan) %}
{% set summands = summands_of(columns, plan) %}

with lengths as ({{ integers_as_rows(plan.lengths, 'window_months') }}),

-- A window's sum is the running sum at its end less the one before its start: no cost in length.
window_sums as (
    select
        {% for column in columns %}
            {% for name in [column ~ '_whole', column] if name in summands %}
                {{ '+' if not loop.first }} (closing.{{ name }} - opening.{{ name }})
            {% endfor %}
                as {{ column }},
        {% endfor %}
        closing.specification_key,
        lengths.window_months,
        closing.month_index as end_index,
        closing.firm_key,
        closing.n_obs - opening.n_obs as n_obs
    from {{ ref('int_running_sums') }} as closing
    cross join lengths
    inner join {{ ref('int_running_sums') }} as opening
        on
            closing.specification_key = opening.specification_key
            and closing.firm_key = opening.firm_key
            and closing.month_index - least(lengths.window_months, closing.n_months)
            = opening.month_index
)

select
    {% for column in columns %}
        {{ column }} / n_obs as {{ column }},
    {% endfor %}
    specification_key,
    window_months,
    end_index,
    firm_key,
    n_obs
from window_sums
where n_obs > 0
