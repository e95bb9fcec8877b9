with terms as (
    select
        specification,
        window_months,
        window_end,
        estimator,
        {{ each_element('terms') }} as fitted
    from {{ ref('int_fits') }}
)

select
    specification,
    window_months,
    window_end,
    estimator,
    {% for column in ['term', 'characteristic', 'estimate', 'std_error', 't_stat', 'p_value'] %}
        fitted.{{ column }}{{ ',' if not loop.last }}
    {% endfor %}
from terms
