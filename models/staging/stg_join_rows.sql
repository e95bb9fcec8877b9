{{ config(materialized='ephemeral') }}
{% set plan = study_plan() %}
{% set layout = panel_layout(plan) %}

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
    source,
    firm_id as own_id,
    month_index as dated_month,
{% if layout.has_daily_join %}
        {% for cell in layout.joined_cells %}
            {{ last_present(cell, 'period') }} as {{ cell }},
        {% endfor %}
        max(observed_on) as observed_on,
        max_by(source_row, period) as source_row,
        {{ last_filter_result('true') }} as filter_result
    from periods
    group by source, firm_id, month_index
{% else %}
        {% for cell in layout.joined_cells %}
            {{ cell }},
        {% endfor %}
        observed_on,
        source_row,
        filter_result
    from periods
{% endif %}
