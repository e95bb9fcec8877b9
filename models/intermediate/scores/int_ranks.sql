{{ config(materialized='view') }}
{% set plan = study_plan() %}
{% set links = price_links() %}

-- The rank u of each value among the month's firms, between 0 and 1: the empirical distribution
-- function of the paper's section "Data".
-- A sort drags along all the columns of its query, so each batch ranks only a few.
-- depends_on: {{ ref('int_moved_values') }}
{% for batch in plan.rank_batches %}
    {% set keys = with_moved(batch.characteristics, links) %}
    {{ 'with' if loop.first else ',' }} sizes_{{ loop.index }} as (
        select
            {% for k in keys %}
                -- A moved value is missing where the real one is.
                count(raw_{{ k | replace('moved_', '') }}) as n_values_{{ k }},
            {% endfor %}
            count(*) as n_firms,
            {{ batch.peers }}
        from {{ ref('int_universe') }}
        group by {{ batch.peers }}
    ),

    -- Tied firms hold the places from `lowest` to `share` times the number of firms, which is
    -- quicker to find than by counting. Missing values come after all others.
    places_{{ loop.index }} as (
        select
            {% for k in keys %}
                rank() over (partition by {{ batch.peers }} order by raw_{{ k }} nulls last)
                    as lowest_{{ k }},
                cume_dist() over (partition by {{ batch.peers }} order by raw_{{ k }} nulls last)
                    as share_{{ k }},
            {% endfor %}
            {{ batch.peers }},
            row_key
        from {{ ref('int_universe') }}
        {% if keys != batch.characteristics %}
            left join {{ ref('int_moved_values') }} using (row_key, month_index)
        {% endif %}
    ),

    ranks_{{ loop.index }} as (
        select
            {% for k in keys %}
                case
                    when lowest_{{ k }} <= n_values_{{ k }}
                        {% if plan.score_method == 'ecdf' %}
                            then round(share_{{ k }} * sizes.n_firms)
                        {% else %}
                            then (lowest_{{ k }} + round(share_{{ k }} * sizes.n_firms) - 1) / 2
                        {% endif %}
                end / n_values_{{ k }} as u_{{ k }},
            {% endfor %}
            places_{{ loop.index }}.month_index,
            places_{{ loop.index }}.row_key
        from places_{{ loop.index }}
        -- A firm without a group finds no size, and so gets no rank.
        left join sizes_{{ loop.index }} as sizes using ({{ batch.peers }})
    )
{% endfor %}

select
    {% for k in with_moved(plan.characteristic_keys, links) %}
        {% if k in plan.characteristic_keys or plan.score_method == 'none' %}
            raw_{{ k }},
        {% endif %}
        u_{{ k }},
    {% endfor %}
    universe.firm_key,
    universe.month_index,
    universe.log_return
from {{ ref('int_universe') }} as universe
{% if links and plan.score_method == 'none' %}
    left join {{ ref('int_moved_values') }} using (row_key, month_index)
{% endif %}
{% for batch in plan.rank_batches %}
    -- The month is joined too, for a filter on it to reach every batch.
    inner join ranks_{{ loop.index }} using (row_key, month_index)
{% endfor %}
