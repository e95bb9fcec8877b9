{{ config(materialized='view') }}
{% set plan = study_plan() %}

with windows as (select * from {{ ref('int_windows') }}),

lengths as (
    select
        specification_key,
        window_months
    from windows
    {% for half in ['earlier_months', 'later_months'] %}
        union distinct
        select
            specification_key,
            {{ half }} as window_months
        from windows
        where {{ half }} is not null
    {% endfor %}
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
        {% for column in plan.summed_columns %}
            {% for part in column.parts %}
                {{ '+' if not loop.first }} (closing.{{ part.name }} - opening.{{ part.name }})
            {% endfor %}
                as {{ column.name }},
        {% endfor %}
        {% if 'weight' not in plan.summed_columns | map(attribute='name') %}
            cast(closing.n_obs - opening.n_obs as double) as weight,
        {% endif %}
        closing.specification_key,
        closing.window_months,
        closing.month_index as end_index,
        closing.month_plus_1,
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
    {% for column in ['outcome'] + numbered('x', plan.n_terms) %}
        {{ column }} / weight as {{ column }},
    {% endfor %}
    specification_key,
    window_months,
    end_index,
    month_plus_1,
    firm_key,
    n_obs,
    weight
from window_sums
where n_obs > 0
