-- The paper's eq:lsdv says that the within residuals are orthogonal to each demeaned regressor.
-- The slopes come from running sums and the rows from the plain definition, so this ties the two.
with slopes as (
    select
        *,
        max(window_end) over (partition by specification, window_months) as last_end
    from {{ ref('coefficients') }}
    where estimator = 'within'
),

cells as (
    select
        demeaned.*,
        slopes.estimate,
        case when demeaned.term = 'return' then demeaned.value else 0 end as outcome
    from {{ ref('demeaned_observations') }} as demeaned
    left join slopes using (specification, window_months, window_end, term, characteristic)
    where (demeaned.specification, demeaned.window_end) in (select specification, last_end from slopes)
),

residuals as (
    select
        *,
        sum(outcome) over one_row as row_return,
        sum(outcome - coalesce(estimate, 0) * value) over one_row as residual
    from cells
    window one_row as (partition by specification, window_months, firm_id, month)
)

select
    specification,
    window_months,
    term,
    characteristic,
    sum(weight * value * residual) as gap
from residuals
where estimate is not null
group by specification, window_months, term, characteristic
having
    abs(sum(weight * value * residual))
    > 1e-8 * sqrt(sum(weight * value * value) * sum(weight * row_return * row_return))
