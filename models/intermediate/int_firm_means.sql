{{ config(materialized='view') }}
{% set plan = study_plan() %}
{% set columns = averaged_columns(plan) %}
{% set summands = summands_of(columns, plan) %}

with lengths as ({{ integers_as_rows(plan.lengths, 'window_months') }}),

-- As one chain of joins, Spark would put the lengths last, and pair all of a firm's months first.
closing as (
    select
        sums.*,
        lengths.window_months,
        sums.month_index - least(lengths.window_months, sums.n_months) as opening_index
    from {{ ref('int_running_sums') }} as sums
    cross join lengths
),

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
        closing.window_months,
        closing.month_index as end_index,
        closing.firm_key,
        closing.n_obs - opening.n_obs as n_obs
    from closing
    inner join {{ ref('int_running_sums') }} as opening
        on
            closing.specification_key = opening.specification_key
            and closing.firm_key = opening.firm_key
            and closing.opening_index = opening.month_index
)

select
    {% for column in columns %}
        {{ column }} / n_obs as {{ column }},
    {% endfor %}
    specification_key,
    window_months,
    end_index,
    firm_key,
    n_obs,
    cast(n_obs as double) as weight
from window_sums
where n_obs > 0
