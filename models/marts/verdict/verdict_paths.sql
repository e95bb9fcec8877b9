with tests as (
    select
        specification,
        effect,
        characteristic,
        {{ each_element('paths') }} as repetition
    from {{ ref('int_verdicts') }}
)

select
    specification,
    effect,
    characteristic,
    repetition.firms,
    repetition.weighting,
    repetition.returns,
    repetition.period,
    repetition.estimate,
    repetition.std_error,
    repetition.df,
    repetition.low,
    repetition.high,
    repetition.p_value,
    repetition.n_months,
    repetition.is_main
from tests
