{{ config(materialized='ephemeral') }}
{% set plan = study_plan() %}
{% set measured = plan.characteristics | selectattr('inputs') | list %}
{% set values = [] %}
{% for one in measured %}
    {% do values.append([one.key, if_finite(base_value(plan, one))]) %}
{% endfor %}
{% set no_values = [[0, 'cast(null as double)']] %}
{% set past = '(partition by characteristic_key, firm_key order by month_index)' %}

with prices as (
    select
        *,
        sum(coalesce(log_return, 0)) over firm_so_far as log_price,
        month_index - count(log_return) over firm_so_far as n_gaps
    from {{ ref('stg_panel_months') }}
    where firm_key % {{ sampling_step(ref('stg_aligned_months'), measured | length) }} = 0
    window firm_so_far as (partition by firm_key order by month_index)
),

cells as (
    select
        firm_key,
        month_index,
        n_gaps,
        log_price,
        log_price - coalesce(log_return, 0) as earlier_log_price,
        {{ stack_columns(['characteristic_key', 'value'], values or no_values) }}
    from prices
),

{% set since_previous %}
    lag(value) over {{ past }} as previous_value,
    n_gaps = lag(n_gaps) over {{ past }} as has_every_return,
    month_index - lag(month_index) over {{ past }} as n_months,
    round(log_price - lag(log_price) over {{ past }}, 10) as log_return,
    round(earlier_log_price - lag(earlier_log_price) over {{ past }}, 10) as earlier_log_return
{% endset %}
{% set cell_columns %}
    characteristic_key, firm_key, month_index, n_gaps, log_price, earlier_log_price, value
{% endset %}

-- A quarterly value is set beside its quarter's return.
steps as (
    select
        {{ cell_columns }},
        {{ since_previous }}
    from cells
    where value is not null
),

-- A value that is repeated until its next update shows its link only from update to update.
updates as (
    select
        {{ cell_columns }},
        {{ since_previous }}
    from steps
    where value != previous_value
)

{% for source in ['steps', 'updates'] %}
    select
        characteristic_key,
        month_index,
        {{ source == 'updates' }} as is_between_updates,
        value,
        previous_value,
        log_return,
        earlier_log_return
    from {{ source }}
    where has_every_return {{ 'and n_months > 1' if source == 'updates' }}
    {{ 'union all' if not loop.last }}
{% endfor %}
