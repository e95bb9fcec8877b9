{{ config(materialized='view') }}
{% set plan = study_plan() %}

-- A firm's fixed effect is its mean return less the slopes times its mean regressors (eq:fixef).
-- depends_on: {{ ref('int_fits') }}, {{ ref('int_firm_means') }}, {{ ref('int_windows') }}
{% for one in plan.specifications %}
    select
        {% for estimator in plan.constant_estimators %}
            {% if estimator in plan.fitted_constants %}
                means.outcome - {{ slopes_times(estimator ~ '_fits', 'means', one.n_terms) }}
            {% else %}
                cast(null as double)
            {% endif %}
                as alpha_{{ estimator }},
        {% endfor %}
        means.specification_key,
        means.window_months,
        means.end_index,
        means.month_plus_1,
        means.firm_key,
        means.n_obs,
        means.outcome as mean_return
    from {{ ref('int_firm_means') }} as means
    inner join {{ ref('int_windows') }} using (specification_key, window_months, end_index)
    {% for estimator in plan.fitted_constants %}
        left join {{ ref('int_fits') }} as {{ estimator }}_fits
            on
                means.specification_key = {{ estimator }}_fits.specification_key
                and means.window_months = {{ estimator }}_fits.window_months
                and means.end_index = {{ estimator }}_fits.end_index
                and {{ estimator }}_fits.estimator = '{{ estimator }}'
    {% endfor %}
    where
        means.specification_key = {{ one.key }}
        {% if plan.windows and not plan.has_whole_span %}
            -- This keeps the means of the windows' halves from being computed.
            and means.window_months in ({{ plan.windows | join(', ') }})
        {% endif %}
    {{ 'union all' if not loop.last }}
{% endfor %}
