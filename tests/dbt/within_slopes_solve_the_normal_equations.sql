-- By the paper's eq:lsdv, the within residuals are orthogonal to each demeaned regressor. The
-- slopes come from running sums and the rows from the plain definition, so this ties the two.
with gaps as (
    with cells as (
        select
            demeaned.*,
            estimate,
            value * case when term = 'return' then 1 else -estimate end as part
        from {{ ref('demeaned_observations') }} as demeaned
        left join (select * from {{ ref('coefficients') }} where estimator = 'within') as slopes
            using (specification, window_months, window_end, term, characteristic)
        where (specification, window_end) in (
            select specification, max(window_end) from {{ ref('coefficients') }} group by specification
        )
    ),

    residuals as (
        select
            *,
            sum(part) over one_row as residual,
            sum(abs(part)) over one_row as size
        from cells
        window one_row as (partition by specification, window_months, firm_id, month)
    )

    select
        specification,
        window_months,
        term,
        characteristic,
        sum(weight * value * residual) / nullif(sum(weight * abs(value) * size), 0) as gap
    from residuals
    where estimate is not null
    group by specification, window_months, term, characteristic
    order by specification, window_months, term, characteristic
)

select * from gaps
where abs(gap) > 1e-8
