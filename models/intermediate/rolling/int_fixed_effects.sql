{% set plan = study_plan() %}
{% set estimators = effect_estimators() + ['two_way'] %}
{#- Only forecasts use the firm constants of the two-way fit. #}
{% set fitted = (estimators if 'forecasts' in plan.extras else effect_estimators())
    | select('in', plan.estimators) | list %}

-- depends_on: {{ ref('int_fits') }}
with means as {{ inlined() }} (select * from {{ ref('int_firm_means') }}),

{% for estimator in fitted %}
    {{ estimator }}_fits as {{ inlined() }} (
        select * from {{ ref('int_fits') }}
        where estimator = '{{ estimator }}'
    ),
{% endfor %}

windows as (select * from {{ ref('int_windows') }})

{% for specification in plan.specifications %}
    {{ 'union all' if not loop.first }}
    select
        {% for estimator in estimators %}
            {% if estimator in fitted %}
                -- The firm's mean return less the slopes times its mean regressors.
                means.outcome
                - {{ slopes_times(estimator ~ '_fits', 'means', specification.n_terms) }}
            {% else %}
                cast(null as double)
            {% endif %}
                as alpha_{{ estimator }},
        {% endfor %}
        means.specification_key,
        means.window_months,
        means.end_index,
        means.firm_key,
        means.n_obs,
        means.outcome as mean_return
    from means
    inner join windows using (specification_key, window_months, end_index)
    {% for estimator in fitted %}
        left join {{ estimator }}_fits using (specification_key, window_months, end_index)
    {% endfor %}
    where
        means.specification_key = {{ specification.key }}
        {% if not plan.has_whole_span %}
            -- This keeps the means of the jackknife's halves from being computed.
            and means.window_months in ({{ plan.windows | join(', ') }})
        {% endif %}
{% endfor %}
