{{ config(materialized='view') }}
{% set plan, stacked = study_plan(), [] %}
{% for name in plan.forecasters %}
    {% set realized = 'simple_return' if name in plan.simple_forecasters else 'outcome' %}
    {% do stacked.append(["'" ~ name ~ "'", 'expected_' ~ name, realized]) %}
{% else %}
    {% do stacked.append(['cast(null as string)', 'cast(null as double)', 'outcome']) %}
{% endfor %}

with forecasts as (
    select
        specification_key,
        window_months,
        end_index,
        firm_key,
        {{ stack_columns(['estimator', 'expected_return', 'realized_return'], stacked) }}
    from {{ ref('int_forecasts') }}
),

windows as (select * from {{ ref('int_windows') }}),

firms as (select * from {{ ref('int_firms') }})

select
    windows.specification,
    windows.window_months,
    forecasts.estimator,
    {{ month_end('windows.end_index + 1') }} as month,
    firms.firm_id,
    forecasts.expected_return,
    forecasts.realized_return
from forecasts
inner join windows using (specification_key, window_months, end_index)
inner join firms using (firm_key)
where forecasts.expected_return is not null
