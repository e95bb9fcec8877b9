{% set plan = study_plan() %}

with sample_rows as (select * from {{ ref('int_sample') }}),

terms as (select * from {{ ref('int_terms') }}),

months as (
    select
        specification_key,
        month_index,
        count(*) as n_firms
    from sample_rows
    where
        outcome is not null
        and {{ among_specifications(plan.specifications | selectattr('n_terms') | list) }}
    group by specification_key, month_index
),

spans as (
    select
        specification_key,
        min(month_index) as first_month,
        max(month_index) as last_month,
        max(n_firms) as most_firms
    from months
    group by specification_key
),

lengths as (
    -- The length `all` is the specification's whole span.
    select
        *,
        last_month - first_month + 1 as window_months
    from spans
    where {{ 'last_month > first_month' if plan.has_whole_span else 'false' }}
    {% for length in plan.windows %}
        union distinct
        select
            *,
            {{ length }} as window_months
        from spans
    {% endfor %}
),

window_ends as (
    select
        specification_key,
        window_months,
        most_firms,
        -- The later half is the shorter one. There are halves only where an estimator reads them.
        case
            when window_months >= {{ plan.halved_from or 'null' }}
                then cast(floor(window_months / 2) as int)
        end as later_months,
        {{ each_integer('first_month + window_months - 1', 'last_month') }} as end_index
    from lengths
    where first_month + window_months - 1 <= last_month
)

select
    window_ends.specification_key,
    terms.specification,
    window_ends.window_months,
    window_ends.end_index,
    window_ends.window_months - window_ends.later_months as earlier_months,
    window_ends.later_months,
    window_ends.most_firms,
    {{ month_end('window_ends.end_index') }} as window_end
from window_ends
inner join terms on window_ends.specification_key = terms.specification_key
where terms.term = 'return'
