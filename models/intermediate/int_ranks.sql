{{ config(materialized='ephemeral') }}
{% set plan = study_plan() %}
{% set keys = plan.characteristics | map(attribute='key') | list %}
{#- Each sort drags along all its query's columns, so narrow queries are far cheaper. #}
{% set grouped = plan.ranked_within or [] %}
{% set batches = keys | reject('in', grouped) | batch(2) | list + grouped | batch(1) | list %}

with universe as {{ inlined() }} (
    select * from {{ ref('stg_firm_months') }}
    where is_scored
){{ ',' if batches }}

{% for batch in batches %}
    {% set peers = 'month_index' ~ (', group_' ~ batch[0] if batch[0] in grouped) %}
    sizes_{{ loop.index }} as (
        select
            {% for k in batch %}
                count(raw_{{ k }}) as n_values_{{ k }},
            {% endfor %}
            count(*) as n_firms,
            {{ peers }}
        from universe
        group by {{ peers }}
    ),

    -- Missing values sort last, so they move no other firm's rank.
    ties_{{ loop.index }} as (
        select
            {% for k in batch %}
                rank() over by_value_{{ k }} as lowest_{{ k }},
                cume_dist() over by_value_{{ k }} as highest_share_{{ k }},
            {% endfor %}
            row_key,
            {{ peers }}
        from universe
        window
            {% for k in batch %}
                by_value_{{ k }} as (partition by {{ peers }} order by raw_{{ k }} nulls last)
                {{- ',' if not loop.last }}
            {% endfor %}
    ),

    -- The empirical distribution function of the paper's section "Data". Tied firms share the
    -- middle of their ranks, (average rank - 1/2) / n, or under `ecdf` the highest, over n.
    ranks_{{ loop.index }} as (
        select
            {% for k in batch %}
                case
                    when lowest_{{ k }} <= n_values_{{ k }}
                        {% if plan.score_method == 'ecdf' %}
                            then round(highest_share_{{ k }} * n_firms)
                        {% else %}
                            then (lowest_{{ k }} + round(highest_share_{{ k }} * n_firms) - 1) / 2
                        {% endif %}
                end / n_values_{{ k }} as u_{{ k }},
            {% endfor %}
            row_key
        from ties_{{ loop.index }}
        -- A firm without a group finds no size, and so gets no rank.
        left join sizes_{{ loop.index }} using ({{ peers }})
    ){{ ',' if not loop.last }}
{% endfor %}

select
    {% for k in keys %}
        raw_{{ k }},
        u_{{ k }},
    {% endfor %}
    firm_key,
    month_index
from universe
{% for batch in batches %}
    inner join ranks_{{ loop.index }} using (row_key)
{% endfor %}
