{{ config(meta={'scratch': true}) }}
{% set plan = study_plan() %}
{% set months_before = [] %}
{% for one in plan.specifications %}
    {% do months_before.extend(one.months_read) %}
{% endfor %}

with firm_months as {{ inlined() }} (
    select * from {{ ref('stg_firm_months') }}
),

sample_rows as (
    select * from {{ ref('stg_sample') }}
),

cross_sections as (
    select
        month_index,
        {% for one in plan.characteristics %}
            count(raw_{{ one.key }}) filter (where is_scored) as n_values_{{ one.key }},
        {% endfor %}
        count(*) as n_firm_months,
        count(outcome) filter (where is_scored) as n_scored_returns,
        count(*) filter (where is_scored) as n_firms
    from firm_months
    group by month_index
),

-- Returns whose firm was in the scored universe in every month that the specification reads.
eligible_returns as (
    select
        earning.month_index,
        {% for one in plan.specifications %}
            {% set read = one.months_read %}
            count(case
                when before_{{ read[0] }}.is_scored and before_{{ read[-1] }}.is_scored then 1
            end) as n_eligible_{{ one.key }},
        {% endfor %}
        count(*) as n_returns
    from firm_months as earning
    {% for months in months_before | unique %}
        left join firm_months as before_{{ months }}
            on
                earning.firm_key = before_{{ months }}.firm_key
                and earning.month_index - {{ months }} = before_{{ months }}.month_index
    {% endfor %}
    where earning.outcome is not null
    group by earning.month_index
),

observations as (
    select
        {% for one in plan.specifications %}
            count(case when specification_key = {{ one.key }} then 1 end)
                as n_observations_{{ one.key }},
        {% endfor %}
        month_index
    from sample_rows
    where outcome is not null
    group by month_index
)

select
    {% for one in plan.specifications %}
        coalesce(eligible_returns.n_eligible_{{ one.key }}, 0) as n_eligible_{{ one.key }},
        coalesce(observations.n_observations_{{ one.key }}, 0) as n_observations_{{ one.key }},
    {% endfor %}
    coalesce(eligible_returns.n_returns, 0) as n_returns,
    cross_sections.*
from cross_sections
left join eligible_returns on cross_sections.month_index = eligible_returns.month_index
left join observations on cross_sections.month_index = observations.month_index
