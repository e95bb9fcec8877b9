with spans as (
    select
        firm_id,
        max(month_index) as last_month,
        max(month_index) - min(month_index) + 1 as n_months
    from {{ ref('stg_aligned_months') }}
    group by firm_id
)

-- Numbering the firms' spans end to end gives rows a dense key, which joins fastest.
select
    firm_id,
    cast(row_number() over (order by firm_id) as int) as firm_key,
    cast(sum(n_months) over (order by firm_id) - last_month as int) as row_offset
from spans
