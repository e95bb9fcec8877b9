with verdicts as (
    select * from {{ ref('stg_guard') }}
)

select
    suite,
    check_name,
    description,
    passed,
    observed
from verdicts
