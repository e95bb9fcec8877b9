with joins as (
    select * from {{ ref('stg_joins') }}
),

firms as (
    select * from {{ ref('stg_firms') }}
),

-- Rows that reach one firm in one month agree, or else the guard stops the build.
arrivals as (
    select
        source,
        firm_id,
        dated_month,
        min(own_id) as own_id
    from {{ ref('stg_linked_rows') }}
    group by source, firm_id, dated_month
),

-- A row dated d stands from d + lag_months, for stands_for_months or until the next row does.
spans as (
    select
        arrivals.*,
        arrivals.dated_month + joins.lag_months as first_month,
        least(
            arrivals.dated_month + joins.lag_months + joins.stands_for_months - 1,
            lead(arrivals.dated_month) over firm_history + joins.lag_months - 1,
            firms.last_month
        ) as last_month
    from arrivals
    inner join joins on arrivals.source = joins.source
    inner join firms on arrivals.firm_id = firms.firm_id
    window firm_history as (
        partition by arrivals.source, firms.firm_key order by arrivals.dated_month
    )
),

standing as (
    select
        source,
        firm_id,
        own_id,
        dated_month,
        {{ each_integer('first_month', 'last_month') }} as month_index
    from spans
    where first_month <= last_month
),

wanted as (
    select
        joins.source,
        months.firm_id,
        months.month_index,
        -- The returns' own file is not credited with the firm-months that only it holds.
        months.is_in_panel or not joins.brings_returns as counts_for_coverage
    from {{ ref('stg_aligned_months') }} as months
    inner join firms on months.firm_id = firms.firm_id and months.month_index <= firms.last_month
    cross join joins
)

select
    wanted.source,
    wanted.firm_id,
    wanted.month_index,
    wanted.counts_for_coverage,
    standing.own_id,
    standing.dated_month
from wanted
left join standing
    on
        wanted.source = standing.source
        and wanted.firm_id = standing.firm_id
        and wanted.month_index = standing.month_index
