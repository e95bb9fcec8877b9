-- depends_on: {{ ref('int_price_drifts') }}, {{ ref('int_return_histories') }}
{{ config(materialized='ephemeral') }}
{% set plan = study_plan() %}
{% set grown = plan.grown_cells | map(attribute='cell') | list %}
{#- The months that joined values are dated in. A placebo needs its drift as of each. #}
{% set dates = columns_of(['dated_month'], plan.joined_parts | map(attribute='source') | list)
    + columns_of(grown, ['year_before_month']) %}
{% set reads_histories = plan.is_placebo
    or plan.characteristics | selectattr('derive', 'in', ['momentum', 'volatility']) | list %}

select
    {%- for column in plan.named_cells | list + dates + columns_of(grown, ['year_before']) %}
        months.{{ column }},
    {%- endfor %}
    {%- for month in dates if plan.is_placebo %}
        coalesce(at_{{ month }}.price_drift, 0) as drift_{{ month }},
    {%- endfor %}
    months.firm_id,
    months.firm_key,
    months.month_index,
    months.row_key,
    months.is_in_panel,
    months.failed_filter,
    months.is_total_loss,
    {% if reads_histories %}
        histories.price_drift,
        histories.momentum,
        histories.volatility,
    {% endif %}
    {{ 'histories' if reads_histories else 'months' }}.log_return
from {{ ref('int_panel_months') }} as months
{% if reads_histories %}
    inner join {{ ref('int_return_histories') }} as histories on months.row_key = histories.row_key
{% endif %}
{% for month in dates if plan.is_placebo %}
    left join {{ ref('int_price_drifts') }} as at_{{ month }}
        on months.firm_id = at_{{ month }}.firm_id and months.{{ month }} = at_{{ month }}.month_index
{% endfor %}
