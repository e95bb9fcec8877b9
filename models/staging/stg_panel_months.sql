-- depends_on: {{ ref('stg_rows') }}, {{ ref('stg_repeats') }}
{{ config(materialized='view') }}
{% set plan = study_plan() %}
{% set layout = panel_layout(plan) %}
{% set cell_sets = layout.cell_sets | selectattr('columns') | list %}

with months as (
    select
        aligned.*,
        firms.firm_key,
        firms.row_offset + aligned.month_index as row_key
    from {{ ref('stg_aligned_months') }} as aligned
    inner join {{ ref('stg_firms') }} as firms on aligned.firm_id = firms.firm_id
)

{% for set in cell_sets %},
    {{ set.name }} as (
        select
            firm_id,
            {%- for column in set.columns %}
                {{ last_present(column, 'period') if layout.is_daily else column }} as {{ column }},
            {%- endfor %}
            month_index - {{ set.shift }} as known_in
        from ({{ distinct_rows(plan, set.columns) }}) as given
        {% if plan.has_returns_panel %}
            where source = {{ set.source }}
        {% endif %}
        {% if layout.is_daily %}
            group by firm_id, month_index
        {% endif %}
    )
{% endfor %}

select
    {%- for column in named_cells(plan) %}
        {{ column }},
    {%- endfor %}
    months.*
{% for set in cell_sets %}
    {% if loop.first %}
        -- The wide side streams past the narrow one, and is never copied.
        from {{ set.name }}
        right join months  -- noqa: CV08
    {% else %}
        left join {{ set.name }}
    {% endif %}
        on
            months.firm_id = {{ set.name }}.firm_id  -- noqa: ST09
            and months.month_index = {{ set.name }}.known_in  -- noqa: ST09
{% else %}
    from months
{% endfor %}
