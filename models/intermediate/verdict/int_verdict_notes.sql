{{ config(materialized='ephemeral') }}

select
    'survivors_only' as issue,
    cast(null as string) as column_name,
    'warning' as severity,
    cast(null as bigint) as n_rows,
    concat(
        cast(n_leaving as string), ' of ', cast(n_firms as string), ' firms leave in ',
        cast(n_months as string), ' months, so those that failed may be missing'
    ) as example,
    'kept; add the delisted firms, or every premium may be biased' as action
from {{ ref('int_survival') }}
where has_only_survivors
union all
select
    'few_informative_months' as issue,
    characteristic as column_name,
    'warning' as severity,
    cast(null as bigint) as n_rows,
    min(concat(
        'its ', effect, ' in ', specification, ' rests in effect on ',
        cast(cast(round(df + 1) as int) as string), ' of ', cast(n_sample_months as string),
        ' months'
    )) as example,
    'kept; its error and its p-value allow for that' as action
from {{ ref('int_verdicts') }}
where has_few_months
group by characteristic
