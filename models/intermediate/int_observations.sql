
select * from {{ ref('int_regressors') }}  -- noqa: AM04
where outcome is not null
