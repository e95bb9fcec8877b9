{{ config(materialized='view') }}

-- The scored universe: the firm-months that have a row and pass the filters.
-- depends_on: {{ ref('stg_guard') }}, {{ ref('stg_moved_values') }}
select * from {{ ref('stg_firm_months') }}  -- noqa: AM04
{% if price_links() %}
    left join {{ ref('stg_moved_values') }} using (row_key)
{% endif %}
where is_scored
