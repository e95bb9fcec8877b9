{{ config(materialized='view') }}

-- The scored universe: the firm-months that have a row and pass the filters.
-- depends_on: {{ ref('int_guard') }}
select * from {{ ref('int_firm_months') }}  -- noqa: AM04
where is_scored
