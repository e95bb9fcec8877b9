{% set plan = study_plan() %}

with sample_rows as (select * from {{ ref('int_sample') }}),

terms as (select * from {{ ref('int_terms') }}),

spans as (
    select
        specification_key,
        min(month_index) as first_month,
        max(month_index) as last_month
    from sample_rows
    where outcome is not null
    group by specification_key
),

lengths as ({{ integers_as_rows(plan.windows, 'window_months') }}),

window_ends as (
    select
        spans.specification_key,
        lengths.window_months,
        {{ each_integer('spans.first_month + lengths.window_months - 1', 'spans.last_month') }}
            as end_index
    from spans
    inner join lengths on spans.first_month + lengths.window_months - 1 <= spans.last_month
)

select
    window_ends.specification_key,
    terms.specification,
    window_ends.window_months,
    window_ends.end_index,
    {{ month_end('window_ends.end_index') }} as window_end
from window_ends
inner join terms on window_ends.specification_key = terms.specification_key
where terms.term = 'return'
