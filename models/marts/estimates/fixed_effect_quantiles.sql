{% set percents = [10, 25, 50, 75, 90] %}

with effects as (select * from {{ ref('int_fixed_effects') }}),

fits as (select * from {{ ref('int_fits') }}),

distributions as (
    select
        fit_key,
        {{ quantiles('alpha', [0.1, 0.25, 0.5, 0.75, 0.9]) }} as cuts,
        stddev_samp(alpha) as std_dev
    from effects
    group by fit_key
)

select
    fits.specification,
    fits.window_months,
    fits.window_end,
    fits.estimator,
    {% for percent in percents %}
        {{ nth_element('distributions.cuts', loop.index) }} as p{{ percent }},
    {% endfor %}
    distributions.std_dev
from distributions
inner join fits on distributions.fit_key = fits.fit_key
where fits.estimator in ('within', 'jackknife')
