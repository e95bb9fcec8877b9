{% set plan = study_plan() %}

-- depends_on: {{ ref('int_fits') }}
with means as {{ inlined() }} (
    select * from {{ ref('int_firm_means') }}
    {% if plan.windows and not plan.has_whole_span %}
        -- This keeps the means of the windows' halves from being computed.
        where window_months in ({{ plan.windows | join(', ') }})
    {% endif %}
),

{% for estimator in plan.fitted_constants %}
    {{ estimator }}_fits as {{ inlined() }} (
        select * from {{ ref('int_fits') }}
        where estimator = '{{ estimator }}'
    ),
{% endfor %}

windows as (select * from {{ ref('int_windows') }})

-- A firm's fixed effect is its mean return less the slopes times its mean regressors (eq:fixef).
{% for one in plan.specifications %}
    {{ 'union all' if not loop.first }}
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
        means.firm_key,
        means.n_obs,
        means.outcome as mean_return
    from means
    inner join windows using (specification_key, window_months, end_index)
    {% for estimator in plan.fitted_constants %}
        left join {{ estimator }}_fits using (specification_key, window_months, end_index)
    {% endfor %}
    where means.specification_key = {{ one.key }}
{% endfor %}
