{{ config(materialized='view') }}
{% set plan = study_plan() %}
{% set columns = averaged_columns(plan) %}
{% set total = 'weight' if plan.has_weights else 'n_obs' %}

with windows as (select * from {{ ref('int_windows') }}),

lengths as (
    select specification_key, window_months from windows
    union distinct
    select specification_key, earlier_months from windows where earlier_months is not null
    union distinct
    select specification_key, later_months from windows where later_months is not null
),

-- As one chain of joins, Spark would put the lengths last, and pair all of a firm's months first.
closing as (
    select
        sums.*,
        lengths.window_months,
        greatest(sums.month_index - lengths.window_months, sums.start_index) as opening_index
    from {{ ref('int_running_sums') }} as sums
    inner join lengths on sums.specification_key = lengths.specification_key
),

-- A window's sum is the running sum at its end less the one before its start: no cost in length.
-- With `closing` on the right, DuckDB narrows the other scan to the months that it needs.
window_sums as (
    select
        {% for column in columns + (['weight'] if plan.has_weights else []) %}
            {% for part in parts_of(column, plan) %}
                {{ '+' if not loop.first }} (closing.{{ part }} - opening.{{ part }})
            {% endfor %}
                as {{ column }},
        {% endfor %}
        closing.specification_key,
        closing.window_months,
        closing.month_index as end_index,
        closing.firm_key,
        closing.n_obs - opening.n_obs as n_obs
    from {{ ref('int_running_sums') }} as opening
    inner join closing
        on
            opening.specification_key = closing.specification_key
            and opening.firm_key = closing.firm_key
            and opening.month_index = closing.opening_index
)

-- The barred means of the paper's equation for the fixed effects (eq:fixef).
select
    {% for column in columns %}
        {{ column }} / {{ total }} as {{ column }},
    {% endfor %}
    specification_key,
    window_months,
    end_index,
    firm_key,
    n_obs,
    cast({{ total }} as double) as weight
from window_sums
where n_obs > 0
