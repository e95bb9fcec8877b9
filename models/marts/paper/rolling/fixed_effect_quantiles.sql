select
    windows.specification,
    windows.window_months,
    windows.window_end,
    effects.estimator,
    effects.p10,
    effects.p25,
    effects.p50,
    effects.p75,
    effects.p90,
    effects.std_dev
from {{ ref('int_effect_statistics') }} as effects
inner join {{ ref('int_windows') }} as windows using (specification_key, window_months, end_index)
where effects.p50 is not null
