{% set is_chosen = a_few_windows("estimator = 'within' and df_resid > 0") %}

-- By the paper's eq:lsdv, the within residuals are orthogonal to each demeaned regressor. The
-- slopes come from running sums and the rows from the plain definition, so this ties the two.
with demeaned as (select * from {{ ref('demeaned_observations') }} where {{ is_chosen }}),

members as (select * from {{ ref('window_members') }} where {{ is_chosen }}),

fits as (select * from {{ ref('window_fits') }} where estimator = 'within' and {{ is_chosen }}),

slopes as (select * from {{ ref('coefficients') }} where estimator = 'within' and {{ is_chosen }}),

cells as (
    select
        demeaned.*,
        estimate,
        value * case when term = 'return' then 1 else -estimate end as part
    from demeaned
    left join slopes using (specification, window_months, window_end, term, characteristic)
),

residuals as (
    select
        specification,
        window_months,
        window_end,
        firm_id,
        month,
        sum(part) as residual,
        sum(abs(part)) as size
    from cells
    group by specification, window_months, window_end, firm_id, month
),

gaps as (
    select
        specification,
        window_months,
        window_end,
        term || ' of ' || characteristic as subject,
        sum(weight * value * residual) / nullif(sum(weight * abs(value) * size), 0) as gap
    from cells
    inner join residuals using (specification, window_months, window_end, firm_id, month)
    where estimate is not null
    group by specification, window_months, window_end, term, characteristic
),

-- The members, the demeaned rows and the rows that the fit counted are the same.
counts as (
    select
        specification,
        window_months,
        window_end,
        count(*) as n_rows,
        count(case when members.month = residuals.month then 1 end) as n_in_both
    from members
    full join residuals using (specification, window_months, window_end, firm_id, month)
    group by specification, window_months, window_end
)

select * from gaps
where abs(gap) > 1e-8
union all
select
    specification,
    window_months,
    window_end,
    'members' as subject,
    coalesce(n_in_both, 0) - n_obs as gap
from fits
left join counts using (specification, window_months, window_end)
where coalesce(n_in_both, 0) != n_obs or n_rows != n_obs
