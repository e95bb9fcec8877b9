{{ config(materialized='view') }}
{% set plan = study_plan() %}

with running_sums as {{ inlined() }} (select * from {{ ref('int_running_sums') }}),

lengths as ({{ integers_as_rows(plan.lengths, 'window_months') }}),

-- A window's sum is the running sum at its end less the one before its start: no cost in length.
window_sums as (
    select
        {% for column in averaged_columns(plan) %}
            {% for name in summands_of([column], plan) %}
                {{ '+' if not loop.first }} (closing.{{ name }} - coalesce(opening.{{ name }}, 0))
            {% endfor %}
                as {{ column }},
        {% endfor %}
        closing.specification_key,
        lengths.window_months,
        closing.month_index as end_index,
        closing.firm_key,
        closing.n_obs - coalesce(opening.n_obs, 0) as n_obs
    from running_sums as closing
    cross join lengths
    left join running_sums as opening
        on
            closing.specification_key = opening.specification_key
            and closing.firm_key = opening.firm_key
            and closing.month_index - lengths.window_months = opening.month_index
)

select
    {% for column in averaged_columns(plan) %}
        {{ column }} / n_obs as {{ column }},
    {% endfor %}
    specification_key,
    window_months,
    end_index,
    firm_key,
    n_obs
from window_sums
where n_obs > 0
