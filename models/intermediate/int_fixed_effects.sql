{% set plan = study_plan() %}

with means as {{ inlined() }} (select * from {{ ref('int_firm_means') }}),

fits as {{ inlined() }} (
    select * from {{ ref('int_fits') }}
    -- Only forecasts use the firm constants of the two-way fit.
    where estimator in ('within', 'jackknife'{{ ", 'two_way'" if 'forecasts' in plan.extras }})
)

{% for specification in plan.specifications %}
    {{ 'union all' if not loop.first }}
    select
        fits.fit_key,
        means.firm_key,
        means.n_obs,
        means.outcome - {{ slopes_times('fits', 'means', specification.n_terms) }} as alpha
    from means
    inner join fits
        on
            means.specification_key = fits.specification_key
            and means.window_months = fits.window_months
            and means.end_index = fits.end_index
    where
        means.specification_key = {{ specification.key }}
        and means.window_months in ({{ plan.windows | join(', ') }})
{% endfor %}
