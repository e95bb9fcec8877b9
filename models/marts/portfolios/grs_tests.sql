select
    sort,
    weighting,
    model,
    n_months,
    f_stat,
    p_value
from {{ ref('int_factor_fits') }}
where portfolio is null
