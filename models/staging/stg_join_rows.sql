{{ config(materialized='ephemeral') }}
{% set plan = study_plan() %}
{% set layout = panel_layout(plan) %}
{% set has_days = layout.has_daily_join %}

with given as (
    {{ distinct_rows(plan, layout.joined_cells + ['failed_filter']) }}
),

periods as (
    select
        *,
        coalesce(failed_filter, 0) as filter_result,
        {{ any_present(['return_value', 'delisting_return'] + layout.joined_values) }} as is_filled
    from given
    where source > 0
)

select
    {% for cell in layout.joined_cells %}
        {{ last_present(cell, 'period') if has_days else cell }} as {{ cell }},
    {% endfor %}
    {% if has_days %}
        max(observed_on) as observed_on,
        max_by(source_row, period) as source_row,
        {{ last_filter_result('true') }} as filter_result,
    {% else %}
        observed_on,
        source_row,
        filter_result,
    {% endif %}
    source,
    firm_id as own_id,
    month_index as dated_month
from periods
{{ 'group by source, firm_id, month_index' if has_days }}
